#include "modules/common/support.h"

#include "base/utf8.h"
#include "runtime/engine_hooks.h"

#include <stdarg.h>

int tjs_content_copy(JSContext *ctx, TJSContent *content, const void *data, size_t size) {
    content->data = js_malloc(ctx, size + 1);
    if (!content->data) {
        return -1;
    }
    if (size > 0) {
        memcpy(content->data, data, size);
    }
    content->data[size] = '\0';
    content->size = size;
    return 0;
}

void tjs_content_free(JSContext *ctx, TJSContent *content) {
    js_free(ctx, content->data);
    *content = (TJSContent){0};
}

/* Takes `error` and `text`, and throws the one with the other as a property. NULL text has already thrown. */
static void throw_with_property(JSContext *ctx, JSValue error, const char *property, char *text) {
    JSValue value = text ? JS_NewString(ctx, text) : JS_EXCEPTION;
    js_free(ctx, text);
    if (JS_IsException(value) ||
        JS_DefinePropertyValueStr(ctx, error, property, value, JS_PROP_WRITABLE | JS_PROP_CONFIGURABLE) < 0) {
        JS_FreeValue(ctx, error);
        return;
    }
    JS_Throw(ctx, error);
}

int tjs_fail(JSContext *ctx, const char *format, ...) {
    JSValue error = JS_NewTypeError(ctx, "%s", "");
    if (JS_IsException(error)) {
        return -1;
    }
    va_list arguments;
    va_start(arguments, format);
    throw_with_property(ctx, error, "message", tjs_vsprintf(ctx, format, arguments));
    va_end(arguments);
    return -1;
}

/* NULL, with nothing thrown, when there is none. */
static const char *get_message(JSContext *ctx, JSValueConst error) {
    JSValue value = JS_IsError(error) ? JS_GetPropertyStr(ctx, error, "message") : JS_UNDEFINED;
    const char *message = JS_IsString(value) ? JS_ToCString(ctx, value) : NULL;
    JS_FreeValue(ctx, value);
    JS_FreeValue(ctx, JS_GetException(ctx));
    return message;
}

bool tjs_is_limit_error_pending(JSContext *ctx) {
    JSValue error = JS_GetException(ctx);
    /* The engine throws null when it has no memory for an error either. */
    bool is_limit =
        JS_IsNull(error) || JS_IsUncatchableError(error) || tjs_engine_error_limit(ctx, error) != TJS_ENGINE_LIMIT_NONE;
    JS_Throw(ctx, error);
    return is_limit;
}

int tjs_ignore_error(JSContext *ctx) {
    if (tjs_is_limit_error_pending(ctx)) {
        return -1;
    }
    JS_FreeValue(ctx, JS_GetException(ctx));
    return 0;
}

static void reword(JSContext *ctx, bool is_prefix, const char *format, va_list arguments) {
    if (tjs_is_limit_error_pending(ctx)) {
        return;
    }
    JSValue error = JS_GetException(ctx);
    const char *message = get_message(ctx, error);
    if (!message) {
        JS_Throw(ctx, error);
        return;
    }
    char *addition = tjs_vsprintf(ctx, format, arguments);
    char *reworded = NULL;
    if (addition) {
        reworded =
            is_prefix ? tjs_sprintf(ctx, "%s: %s", addition, message) : tjs_sprintf(ctx, "%s. %s", message, addition);
    }
    throw_with_property(ctx, error, "message", reworded);
    js_free(ctx, addition);
    JS_FreeCString(ctx, message);
}

int tjs_explain(JSContext *ctx, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    reword(ctx, true, format, arguments);
    va_end(arguments);
    return -1;
}

void tjs_add_advice(JSContext *ctx, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    reword(ctx, false, format, arguments);
    va_end(arguments);
}

TJSPlace tjs_find_place(const char *text, size_t offset) {
    TJSPlace place = {1, 1};
    for (size_t i = 0; i < offset; i++) {
        if (text[i] == '\n') {
            place = (TJSPlace){place.line + 1, 1};
        } else if (!tjs_utf8_is_continuation(text[i])) {
            place.column++;
        }
    }
    return place;
}

/* JS_UNDEFINED, with the exception still pending, unless that is an ordinary error. */
static JSValue take_ordinary_error(JSContext *ctx) {
    if (tjs_is_limit_error_pending(ctx)) {
        return JS_UNDEFINED;
    }
    JSValue error = JS_GetException(ctx);
    if (!JS_IsError(error)) {
        JS_Throw(ctx, error);
        return JS_UNDEFINED;
    }
    return error;
}

void tjs_rename_error(JSContext *ctx, const char *name) {
    JSValue error = take_ordinary_error(ctx);
    if (!JS_IsUndefined(error)) {
        throw_with_property(ctx, error, "name", js_strdup(ctx, name));
    }
}

void tjs_place_error(JSContext *ctx, const char *name, TJSPlace place) {
    JSValue error = take_ordinary_error(ctx);
    if (!JS_IsUndefined(error)) {
        throw_with_property(ctx, error, "stack",
                            tjs_sprintf(ctx, "    at %s:%zu:%zu\n", name, place.line, place.column));
    }
}

int tjs_check_options_version(JSContext *ctx, const char *struct_name, int version, int newest) {
    if (version < 0 || version > newest) {
        return tjs_fail(ctx, "%s has version %d, but this library knows versions up to %d", struct_name, version,
                        newest);
    }
    return 0;
}
