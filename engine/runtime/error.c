/* Turns a thrown value into a TJSError. */
#include "base/format.h"
#include "runtime/engine_hooks.h"
#include "runtime/frames.h"
#include "runtime/state.h"

#include <stdlib.h>
#include <string.h>

/* Reading a thrown object may run its getters, which must not hang the host. */
#define GETTER_TIMEOUT_MS 250
#define MOST_CAUSES 16

static const TJSError out_of_memory = {
    .name = "InternalError",
    .message = "out of memory",
    .filename = "",
    .stack = "",
    .kind = TJS_ERROR_MEMORY,
};

/* Frees `value`. NULL, with no exception left, if it cannot be made text. */
static char *take_text(JSContext *ctx, JSValue value) {
    const char *text = JS_IsException(value) ? NULL : JS_ToCString(ctx, value);
    char *copy = text ? strdup(text) : NULL;
    JS_FreeCString(ctx, text);
    JS_FreeValue(ctx, value);
    tjs_resume_exception(ctx, JS_UNINITIALIZED);
    return copy;
}

static char *read_string(JSContext *ctx, JSValueConst object, const char *name) {
    JSValue value = JS_IsObject(object) ? JS_GetPropertyStr(ctx, object, name) : JS_UNDEFINED;
    if (!JS_IsString(value)) {
        JS_FreeValue(ctx, value);
        value = JS_EXCEPTION;
    }
    return take_text(ctx, value);
}

static char *describe_non_error(JSContext *ctx, JSValueConst value) {
    if (JS_IsSymbol(value)) {
        char *description = take_text(ctx, JS_GetPropertyStr(ctx, value, "description"));
        char *text = description ? tjs_format("Symbol(%s)", description) : NULL;
        free(description);
        return text;
    }
    char *text = take_text(ctx, JS_DupValue(ctx, value));
    if (JS_IsObject(value) && (!text || strcmp(text, "[object Object]") == 0)) {
        char *json = take_text(ctx, JS_JSONStringify(ctx, value, JS_UNDEFINED, JS_UNDEFINED));
        if (json) {
            free(text);
            return json;
        }
    }
    return text ? text : strdup("a value that cannot be shown as text");
}

static TJSErrorKind classify(JSContext *ctx, const TJSError *error, JSValueConst value) {
    if (JS_IsUncatchableError(value)) {
        return strcmp(error->name, TJS_TIMEOUT_ERROR_NAME) == 0 ? TJS_ERROR_TIMEOUT : TJS_ERROR_INTERRUPTED;
    }
    TJSEngineLimit limit = tjs_engine_error_limit(ctx, value);
    if (limit != TJS_ENGINE_LIMIT_NONE) {
        return limit == TJS_ENGINE_LIMIT_STACK ? TJS_ERROR_STACK : TJS_ERROR_MEMORY;
    }
    if (strcmp(error->name, TJS_PERMISSION_ERROR_NAME) == 0) {
        return TJS_ERROR_PERMISSION;
    }
    return strcmp(error->name, "SyntaxError") == 0 ? TJS_ERROR_SYNTAX : TJS_ERROR_THROWN;
}

/* Not native, not the runtime's own TypeScript, and not a string given to eval() or JSON.parse(). */
static bool is_users_frame(const TJSStackFrame *frame) {
    return frame->line_num > 0 && strncmp(frame->filename, "tjs:", 4) != 0 && strcmp(frame->filename, "<input>") != 0;
}

static void locate(TJSError *error, const TJSOrigin *origin) {
    TJSStackFrame place = {.filename = ""};
    if (origin) {
        place = (TJSStackFrame){.filename = origin->filename, .line_num = origin->line_num, .col_num = origin->col_num};
    }
    for (size_t i = 0; i < error->frame_count; i++) {
        if (is_users_frame(&error->frames[i])) {
            place = error->frames[i];
            break;
        }
    }
    error->filename = strdup(place.filename);
    error->line_num = place.line_num;
    error->col_num = place.col_num;
}

static void read_name_and_message(JSContext *ctx, JSValueConst value, TJSError *error) {
    char *name = read_string(ctx, value, "name");
    char *message = read_string(ctx, value, "message");
    /* A DOMException, or an error of a script's own making, need not be an Error to the engine. */
    if (JS_IsError(value) || (name && message)) {
        error->name = name ? name : strdup("Error");
        error->message = message ? message : strdup("");
        return;
    }
    free(name);
    free(message);
    error->name = strdup("");
    error->message = describe_non_error(ctx, value);
}

/* NULL when memory runs out. */
static TJSError *describe(JSContext *ctx, JSValueConst value, const TJSOrigin *origin) {
    TJSError *error = calloc(1, sizeof *error);
    if (!error) {
        return NULL;
    }
    read_name_and_message(ctx, value, error);
    char *stack = read_string(ctx, value, "stack");
    error->stack = stack ? stack : strdup("");
    error->frames = tjs_parse_frames(stack ? stack : "", &error->frame_count);
    locate(error, origin);
    if (!error->name || !error->message || !error->stack || !error->filename) {
        TJS_FreeError(error);
        return NULL;
    }
    error->kind = classify(ctx, error, value);
    return error;
}

static bool is_among(JSContext *ctx, JSValueConst value, const JSValue *values, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (JS_IsStrictEqual(ctx, value, values[i])) {
            return true;
        }
    }
    return false;
}

static void describe_causes(JSContext *ctx, JSValueConst value, TJSError *error) {
    JSValue chain[MOST_CAUSES + 1] = {JS_DupValue(ctx, value)};
    size_t count = 1;
    while (error && *error->name && count <= MOST_CAUSES) {
        JSValue cause = JS_GetPropertyStr(ctx, chain[count - 1], "cause");
        if (JS_IsException(cause) || JS_IsUndefined(cause) || is_among(ctx, cause, chain, count)) {
            JS_FreeValue(ctx, cause);
            break;
        }
        chain[count++] = cause;
        TJSError *described = describe(ctx, cause, NULL);
        error->cause = described;
        error = described;
    }
    while (count > 0) {
        JS_FreeValue(ctx, chain[--count]);
    }
}

TJSError *tjs_error_new(TJSRuntime *runtime, JSValueConst value, const TJSOrigin *origin) {
    JSContext *ctx = runtime->ctx;
    /* With no room left for an error, the engine throws null. Ask now, because entering may clear `was_refused`. */
    if ((JS_IsNull(value) && runtime->memory.was_refused) ||
        tjs_engine_error_limit(ctx, value) == TJS_ENGINE_LIMIT_MEMORY_FOR_MESSAGE) {
        return (TJSError *)&out_of_memory;
    }
    JSValue pending = tjs_suspend_exception(ctx);
    TJSEntry entry;
    tjs_enter_shielded(runtime, &entry, GETTER_TIMEOUT_MS);
    TJSError *error = describe(ctx, value, origin);
    describe_causes(ctx, value, error);
    tjs_leave(runtime, &entry, JS_UNDEFINED);
    tjs_resume_exception(ctx, pending);
    return error ? error : (TJSError *)&out_of_memory;
}

TJSError *TJS_NewError(TJSRuntime *runtime, JSValueConst value) {
    return tjs_error_new(runtime, value, NULL);
}

TJSError *TJS_CopyError(const TJSError *error) {
    TJSError *copy = malloc(sizeof *copy);
    if (!copy) {
        return (TJSError *)&out_of_memory;
    }
    *copy = *error;
    copy->name = strdup(error->name);
    copy->message = strdup(error->message);
    copy->filename = strdup(error->filename);
    copy->stack = strdup(error->stack);
    copy->frames = tjs_parse_frames(error->stack, &copy->frame_count);
    copy->cause = error->cause ? TJS_CopyError(error->cause) : NULL;
    if (!copy->name || !copy->message || !copy->stack || !copy->filename) {
        TJS_FreeError(copy);
        return (TJSError *)&out_of_memory;
    }
    return copy;
}

void TJS_FreeError(TJSError *error) {
    while (error && error != &out_of_memory) {
        TJSError *cause = (TJSError *)error->cause;
        free((void *)error->name);
        free((void *)error->message);
        free((void *)error->filename);
        free((void *)error->stack);
        free((void *)error->frames);
        free(error);
        error = cause;
    }
}
