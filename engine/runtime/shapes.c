/*
 * The engine builds a function's shape a property at a time, and frees a step as soon as no object has it. So every
 * closure, `await` and promise would build and free the first two. An object that stays at each step spares them that.
 */
#include "runtime/state.h"

int tjs_shapes_keep(TJSRuntime *runtime) {
    JSContext *ctx = runtime->ctx;
    TJSShapes *shapes = &runtime->shapes;
    JSValue prototype = JS_GetFunctionProto(ctx);
    shapes->bare_function = JS_NewObjectProto(ctx, prototype);
    shapes->function_with_length = JS_NewObjectProto(ctx, prototype);
    JS_FreeValue(ctx, prototype);
    if (JS_IsException(shapes->bare_function) || JS_IsException(shapes->function_with_length)) {
        return -1;
    }
    return JS_DefinePropertyValueStr(ctx, shapes->function_with_length, "length", JS_NULL, JS_PROP_CONFIGURABLE);
}

void tjs_shapes_free(TJSRuntime *runtime) {
    JS_FreeValue(runtime->ctx, runtime->shapes.bare_function);
    JS_FreeValue(runtime->ctx, runtime->shapes.function_with_length);
}
