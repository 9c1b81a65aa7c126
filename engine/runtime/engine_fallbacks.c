/*
 * The functions of engine_hooks.h for an engine that has none of our patches.
 *
 * This is the one place where the library reads the engine's English messages, or borrows Error.prepareStackTrace. It
 * is not compiled for a patched engine.
 */
#include "base/text.h"
#include "runtime/engine_hooks.h"
#include "runtime/state.h"

#include <stdlib.h>
#include <string.h>

/* ---- The first column: pad the line with spaces ---- */

JSValue tjs_engine_eval_indented(JSContext *ctx, JSValueConst this_obj, const char *input, size_t input_len,
                                 JSEvalOptions *options, const char *line, int col_num) {
    JSEvalOptions shifted = *options;
    TJSText padded = {0};
    size_t length_before = (size_t)(line - input);
    tjs_text_append(&padded, input, length_before);
    /* The columns of the engine's first line are one too low, so start on a later one. To it, line 0 means line 1. */
    if (length_before == 0) {
        int breaks = shifted.line_num == 1 ? 2 : 1;
        tjs_text_repeat(&padded, '\n', (size_t)breaks);
        shifted.line_num -= breaks;
    }
    tjs_text_repeat(&padded, ' ', (size_t)col_num - 1);
    tjs_text_append(&padded, line, input_len - length_before);
    size_t length = padded.length;
    char *text = tjs_text_finish(&padded);
    JSValue result = text ? JS_EvalThis2(ctx, this_obj, text, length, &shifted) : JS_ThrowOutOfMemory(ctx);
    free(text);
    return result;
}

/* ---- A script's function: only the call sites that Error.prepareStackTrace is given show it ---- */

/* The frames of the scope's getter and of the script that called it. */
#define FRAMES_TO_SCRIPT 2

typedef struct Capture {
    TJSScopeProbe probe;
    JSValue function;
} Capture;

static JSValue keep_script_function(JSContext *ctx, JSValueConst this_obj, int argc, JSValueConst *argv) {
    (void)this_obj;
    (void)argc;
    TJSScopeProbe *probe = TJS_GetRuntime(ctx)->scopes.probe;
    Capture *capture = probe ? TJS_CONTAINER_OF(probe, Capture, probe) : NULL;
    JSValue call_site = JS_GetPropertyUint32(ctx, argv[1], FRAMES_TO_SCRIPT - 1);
    JSValue get_function = JS_GetPropertyStr(ctx, call_site, "getFunction");
    if (capture && JS_IsUndefined(capture->function)) {
        capture->function = JS_Call(ctx, get_function, call_site, 0, NULL);
    }
    JS_FreeValue(ctx, get_function);
    JS_FreeValue(ctx, call_site);
    return JS_UNDEFINED;
}

/* Returns the old value. */
static JSValue exchange_property(JSContext *ctx, JSValueConst object, const char *name, JSValue value) {
    JSValue old_value = JS_GetPropertyStr(ctx, object, name);
    if (JS_IsException(old_value) || JS_IsException(value)) {
        JS_FreeValue(ctx, value);
    } else {
        JS_SetPropertyStr(ctx, object, name, value);
    }
    return old_value;
}

static JSValue capture_caller(JSContext *ctx, TJSScopeProbe *probe) {
    (void)probe;
    JSValueConst error_constructor = TJS_GetRuntime(ctx)->scopes.error_constructor;
    JSValue hook = JS_NewCFunction(ctx, keep_script_function, "", 2);
    JSValue old_hook = exchange_property(ctx, error_constructor, "prepareStackTrace", hook);
    JSValue old_limit =
        exchange_property(ctx, error_constructor, "stackTraceLimit", JS_NewInt32(ctx, FRAMES_TO_SCRIPT));
    JS_FreeValue(ctx, JS_NewError(ctx));
    JS_FreeValue(ctx, exchange_property(ctx, error_constructor, "stackTraceLimit", old_limit));
    JS_FreeValue(ctx, exchange_property(ctx, error_constructor, "prepareStackTrace", old_hook));
    return JS_Throw(ctx, JS_UNDEFINED); /* before any of the snippet runs */
}

JSValue tjs_engine_script_function(JSContext *ctx, JSValueConst script) {
    TJSScopes *scopes = &TJS_GetRuntime(ctx)->scopes;
    Capture capture = {{capture_caller}, JS_UNDEFINED};
    JSValue pending = tjs_suspend_exception(ctx);
    scopes->probe = &capture.probe;
    JS_FreeValue(ctx, JS_EvalFunction(ctx, JS_DupValue(ctx, script)));
    scopes->probe = NULL;
    tjs_resume_exception(ctx, pending);
    if (!JS_IsFunction(ctx, capture.function)) {
        JS_FreeValue(ctx, capture.function);
        return JS_UNDEFINED;
    }
    return capture.function;
}

/* ---- Limits and link errors: read the message ---- */

/* An own data property, so that no getter runs. For JS_FreeCString(). NULL if it is no string or memory runs out. */
static const char *read_own_string(JSContext *ctx, JSValueConst object, const char *name) {
    JSAtom atom = JS_NewAtom(ctx, name);
    JSPropertyDescriptor property;
    const char *text = NULL;
    if (atom != JS_ATOM_NULL && JS_GetOwnProperty(ctx, &property, object, atom) > 0) {
        text = JS_IsString(property.value) ? JS_ToCString(ctx, property.value) : NULL;
        JS_FreeValue(ctx, property.value);
        JS_FreeValue(ctx, property.getter);
        JS_FreeValue(ctx, property.setter);
    }
    JS_FreeAtom(ctx, atom);
    return text;
}

static TJSEngineLimit find_limit(const char *name, const char *message) {
    static const struct {
        const char *name;
        const char *message;
        TJSEngineLimit limit;
    } known[] = {
        {"InternalError", "out of memory", TJS_ENGINE_LIMIT_MEMORY},
        {"InternalError", "out of memory in regexp execution", TJS_ENGINE_LIMIT_MEMORY},
        {"InternalError", "stack overflow", TJS_ENGINE_LIMIT_STACK},
        {"InternalError", "", TJS_ENGINE_LIMIT_MEMORY_FOR_MESSAGE},
        {"RangeError", "Maximum call stack size exceeded", TJS_ENGINE_LIMIT_STACK},
        /* The regular expression compiler reports its limits as syntax errors. */
        {"SyntaxError", "out of memory", TJS_ENGINE_LIMIT_MEMORY},
        {"SyntaxError", "stack overflow", TJS_ENGINE_LIMIT_STACK},
    };
    for (size_t i = 0; i < sizeof known / sizeof *known; i++) {
        if (strcmp(name, known[i].name) == 0 && strcmp(message, known[i].message) == 0) {
            return known[i].limit;
        }
    }
    return strcmp(message, "Invalid error message") == 0 ? TJS_ENGINE_LIMIT_MEMORY_FOR_MESSAGE : TJS_ENGINE_LIMIT_NONE;
}

int tjs_engine_error_limit(JSContext *ctx, JSValueConst error) {
    if (!JS_IsError(error)) {
        return TJS_ENGINE_LIMIT_NONE;
    }
    JSValue pending = tjs_suspend_exception(ctx);
    JSValue prototype = JS_GetPrototype(ctx, error);
    const char *name =
        JS_IsObject(prototype) && !JS_IsProxy(prototype) ? read_own_string(ctx, prototype, "name") : NULL;
    const char *message = read_own_string(ctx, error, "message");
    TJSEngineLimit limit = find_limit(name ? name : "", message ? message : "");
    /* A script's own error may look like one that lost its message. */
    if (limit == TJS_ENGINE_LIMIT_MEMORY_FOR_MESSAGE && !TJS_GetRuntime(ctx)->memory.was_refused) {
        limit = TJS_ENGINE_LIMIT_NONE;
    }
    JS_FreeCString(ctx, message);
    JS_FreeCString(ctx, name);
    JS_FreeValue(ctx, prototype);
    tjs_resume_exception(ctx, pending);
    return limit;
}

/* Each of the engine's link errors has these words. */
#define BEFORE_EXPORT "export '"
#define BEFORE_MODULE "' in module '"

static void read_link_error(JSContext *ctx, const char *message, JSAtom *exporter, JSAtom *export_name) {
    const char *name = strstr(message, BEFORE_EXPORT);
    const char *name_end = name ? strstr(name + strlen(BEFORE_EXPORT), BEFORE_MODULE) : NULL;
    const char *module_end = name_end ? strrchr(name_end + strlen(BEFORE_MODULE), '\'') : NULL;
    if (module_end) {
        const char *module = name_end + strlen(BEFORE_MODULE);
        name += strlen(BEFORE_EXPORT);
        *export_name = JS_NewAtomLen(ctx, name, (size_t)(name_end - name));
        *exporter = JS_NewAtomLen(ctx, module, (size_t)(module_end - module));
    }
}

JSValue tjs_engine_eval_module(JSContext *ctx, JSValue module, JSAtom *importer, JSAtom *exporter,
                               JSAtom *export_name) {
    *importer = *exporter = *export_name = JS_ATOM_NULL;
    JSValue promise = JS_EvalFunction(ctx, module);
    if (!JS_IsException(promise)) {
        return promise;
    }
    JSValue error = JS_GetException(ctx);
    const char *message = JS_IsError(error) ? read_own_string(ctx, error, "message") : NULL;
    if (message) {
        read_link_error(ctx, message, exporter, export_name);
    }
    JS_FreeCString(ctx, message);
    return JS_Throw(ctx, error);
}
