/*
 * How a wrapped snippet gets its scope objects, with the engine's public API alone.
 *
 * The wrapper is one `with` statement for each scope. Any variable that named the second scope would be looked up in
 * the first, where a host's getter or proxy could see or answer it. So the wrapper reads a property of a literal.
 */
#include "runtime/state.h"

static JSValue get_next_scope(JSContext *ctx, JSValueConst this_obj, int argc, JSValueConst *argv) {
    (void)this_obj;
    (void)argc;
    (void)argv;
    TJSScopes *scopes = &TJS_GetRuntime(ctx)->scopes;
    if (scopes->probe) {
        return scopes->probe->run(ctx, scopes->probe);
    }
    return scopes->remaining > 0 ? JS_DupValue(ctx, scopes->objects[--scopes->remaining]) : JS_TRUE;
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
