/*
 * How a wrapped snippet gets its scope objects, with the engine's public API alone.
 *
 * The wrapper is one `with` statement for each scope. Any variable that named the second scope would be looked up in
 * the first, where a host's getter or proxy could see or answer it. So the wrapper reads a property of a literal.
 */
#include "runtime/state.h"

/* The frames of the getter and of the script that called it. */
#define FRAMES_TO_SCRIPT 2

static JSValue keep_script_function(JSContext *ctx, JSValueConst this_obj, int argc, JSValueConst *argv) {
    (void)this_obj;
    (void)argc;
    JSValue *captured = TJS_GetRuntime(ctx)->scopes.captured;
    JSValue call_site = JS_GetPropertyUint32(ctx, argv[1], FRAMES_TO_SCRIPT - 1);
    JSValue get_function = JS_GetPropertyStr(ctx, call_site, "getFunction");
    if (captured && JS_IsUndefined(*captured)) {
        *captured = JS_Call(ctx, get_function, call_site, 0, NULL);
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

/* The engine shows a script's function in one place only: the call sites that Error.prepareStackTrace is given. */
static void capture_caller(JSContext *ctx, JSValueConst error_constructor) {
    JSValue hook = JS_NewCFunction(ctx, keep_script_function, "", 2);
    JSValue old_hook = exchange_property(ctx, error_constructor, "prepareStackTrace", hook);
    JSValue old_limit =
        exchange_property(ctx, error_constructor, "stackTraceLimit", JS_NewInt32(ctx, FRAMES_TO_SCRIPT));
    JS_FreeValue(ctx, JS_NewError(ctx));
    JS_FreeValue(ctx, exchange_property(ctx, error_constructor, "stackTraceLimit", old_limit));
    JS_FreeValue(ctx, exchange_property(ctx, error_constructor, "prepareStackTrace", old_hook));
}

static JSValue get_next_scope(JSContext *ctx, JSValueConst this_obj, int argc, JSValueConst *argv) {
    (void)this_obj;
    (void)argc;
    (void)argv;
    TJSScopes *scopes = &TJS_GetRuntime(ctx)->scopes;
    if (scopes->captured) {
        capture_caller(ctx, scopes->error_constructor);
        return JS_Throw(ctx, JS_UNDEFINED); /* before any of the snippet runs */
    }
    return scopes->remaining > 0 ? JS_DupValue(ctx, scopes->objects[--scopes->remaining]) : JS_TRUE;
}

JSValue tjs_script_as_function(TJSRuntime *runtime, JSValueConst script) {
    JSContext *ctx = runtime->ctx;
    JSValue function = JS_UNDEFINED;
    JSValue pending = tjs_suspend_exception(ctx);
    runtime->scopes.captured = &function;
    JS_FreeValue(ctx, JS_EvalFunction(ctx, JS_DupValue(ctx, script)));
    runtime->scopes.captured = NULL;
    tjs_resume_exception(ctx, pending);
    if (!JS_IsFunction(ctx, function)) {
        JS_FreeValue(ctx, function);
        return JS_UNDEFINED;
    }
    return function;
}

int tjs_scopes_install(TJSRuntime *runtime) {
    JSContext *ctx = runtime->ctx;
    JSValue global = JS_GetGlobalObject(ctx);
    runtime->scopes.error_constructor = JS_GetPropertyStr(ctx, global, "Error");
    JS_FreeValue(ctx, global);

    JSValue getter = JS_NewCFunction(ctx, get_next_scope, "", 0);
    JSAtom name = JS_IsException(getter) ? JS_ATOM_NULL : JS_NewAtom(ctx, TJS_SCOPE_PROPERTY);
    if (name == JS_ATOM_NULL) {
        JS_FreeValue(ctx, getter);
        return -1;
    }
    JSValue prototype = JS_GetPrototype(ctx, JS_TRUE);
    int status = JS_DefinePropertyGetSet(ctx, prototype, name, getter, JS_UNDEFINED, 0);
    JS_FreeValue(ctx, prototype);
    JS_FreeAtom(ctx, name);
    return status;
}
