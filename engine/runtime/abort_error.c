/* The errors that the runtime itself raises. */
#include "base/text.h"
#include "runtime/state.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

static void define_text(JSContext *ctx, JSValueConst object, const char *name, const char *text) {
    JSValue value = JS_NewString(ctx, text);
    if (!JS_IsException(value)) {
        JS_DefinePropertyValueStr(ctx, object, name, value, JS_PROP_WRITABLE | JS_PROP_CONFIGURABLE);
    }
}

JSValue tjs_new_named_error(JSContext *ctx, const char *name, const char *message) {
    JSValue error = JS_NewError(ctx);
    if (!JS_IsException(error)) {
        define_text(ctx, error, "name", name);
        define_text(ctx, error, "message", message);
    }
    return error;
}

bool tjs_is_script_running(JSContext *ctx) {
    /* The innermost frames may be native, such as a getter or the built-in that polls for interrupts. */
    for (int level = 0; level < 4; level++) {
        JSAtom name = JS_GetScriptOrModuleName(ctx, level);
        if (name != JS_ATOM_NULL) {
            JS_FreeAtom(ctx, name);
            return true;
        }
    }
    return false;
}

/* A snippet that was only waiting has no frames, so its own position stands in for them. */
static void define_stack(JSContext *ctx, JSValueConst error, const TJSOrigin *origin) {
    TJSText text = {0};
    tjs_text_printf(&text, "    at <eval> (%s:%d:%d)\n", origin->filename, origin->line_num, origin->col_num);
    char *stack = tjs_text_finish(&text);
    if (stack) {
        define_text(ctx, error, "stack", stack);
    }
    free(stack);
}

static JSValue new_uncatchable(TJSRuntime *runtime, const TJSOrigin *origin, const char *name, const char *message) {
    JSContext *ctx = runtime->ctx;
    JSValue pending = tjs_suspend_exception(ctx);
    tjs_memory_make_room(&runtime->memory);
    JSValue error = tjs_new_named_error(ctx, name, message);
    if (JS_IsException(error)) {
        error = JS_NULL; /* what the engine throws when it cannot even make an error */
    } else {
        JS_SetUncatchableError(ctx, error);
        if (origin && origin->line_num != 0 && !tjs_is_script_running(ctx)) {
            define_stack(ctx, error, origin);
        }
    }
    tjs_resume_exception(ctx, pending);
    return error;
}

JSValue tjs_new_timeout_error(TJSRuntime *runtime, const TJSOrigin *origin, uint64_t timeout_ms) {
    char message[64];
    snprintf(message, sizeof message, "the time limit of %" PRIu64 " ms has passed", timeout_ms);
    return new_uncatchable(runtime, origin, TJS_TIMEOUT_ERROR_NAME, message);
}

JSValue tjs_new_interrupt_error(TJSRuntime *runtime, const TJSOrigin *origin, const char *message) {
    return new_uncatchable(runtime, origin, TJS_INTERRUPT_ERROR_NAME, message);
}
