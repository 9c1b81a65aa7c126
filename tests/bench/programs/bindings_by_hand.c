/* The baseline: glue as a careful person writes it against the engine's API. */
#include "bindings_work.h"

static JSClassID counter_class;

static JSValue add(JSContext *ctx, JSValueConst this_value, int argc, JSValueConst *argv) {
    (void)this_value, (void)argc;
    int32_t a;
    int32_t b;
    if (JS_ToInt32(ctx, &a, argv[0]) < 0 || JS_ToInt32(ctx, &b, argv[1]) < 0) {
        return JS_EXCEPTION;
    }
    return JS_NewInt32(ctx, bindings_add(NULL, a, b));
}

/* Takes `value`. */
static bool to_number(JSContext *ctx, JSValue value, double *number) {
    bool is_read = !JS_IsException(value) && JS_ToFloat64(ctx, number, value) == 0;
    JS_FreeValue(ctx, value);
    return is_read;
}

/* Its keys differ from those of the generated side, whose shapes the engine would otherwise share with it. */
static bool to_point(JSContext *ctx, JSValueConst value, bindings_Point *point) {
    return to_number(ctx, JS_GetPropertyStr(ctx, value, "u"), &point->x) &&
           to_number(ctx, JS_GetPropertyStr(ctx, value, "v"), &point->y);
}

static JSValue midpoint(JSContext *ctx, JSValueConst this_value, int argc, JSValueConst *argv) {
    (void)this_value, (void)argc;
    bindings_Point a;
    bindings_Point b;
    if (!to_point(ctx, argv[0], &a) || !to_point(ctx, argv[1], &b)) {
        return JS_EXCEPTION;
    }
    bindings_Point middle = bindings_midpoint(NULL, a, b);
    JSValue result = JS_NewObject(ctx);
    if (JS_SetPropertyStr(ctx, result, "u", JS_NewFloat64(ctx, middle.x)) < 0 ||
        JS_SetPropertyStr(ctx, result, "v", JS_NewFloat64(ctx, middle.y)) < 0) {
        JS_FreeValue(ctx, result);
        return JS_EXCEPTION;
    }
    return result;
}

static double *to_numbers(JSContext *ctx, JSValueConst array, size_t *count) {
    int64_t length;
    double *numbers = JS_GetLength(ctx, array, &length) < 0 ? NULL : js_malloc(ctx, (length + 1) * sizeof(double));
    for (*count = 0; numbers && *count < (size_t)length; ++*count) {
        if (!to_number(ctx, JS_GetPropertyUint32(ctx, array, (uint32_t)*count), &numbers[*count])) {
            js_free(ctx, numbers);
            return NULL;
        }
    }
    return numbers;
}

static JSValue sum(JSContext *ctx, JSValueConst this_value, int argc, JSValueConst *argv) {
    (void)this_value, (void)argc;
    size_t count;
    double *numbers = to_numbers(ctx, argv[0], &count);
    JSValue result =
        numbers ? JS_NewFloat64(ctx, bindings_sum(NULL, (bindings_NumberArray){numbers, count})) : JS_EXCEPTION;
    js_free(ctx, numbers);
    return result;
}

static JSValue scale(JSContext *ctx, JSValueConst this_value, int argc, JSValueConst *argv) {
    (void)this_value, (void)argc;
    double factor;
    size_t count;
    double *numbers = JS_ToFloat64(ctx, &factor, argv[1]) < 0 ? NULL : to_numbers(ctx, argv[0], &count);
    if (!numbers) {
        return JS_EXCEPTION;
    }
    scale_into(numbers, (bindings_NumberArray){numbers, count}, factor);
    JSValue result = JS_NewArray(ctx);
    for (uint32_t i = 0; i < count && !JS_IsException(result); i++) {
        if (JS_SetPropertyUint32(ctx, result, i, JS_NewFloat64(ctx, numbers[i])) < 0) {
            JS_FreeValue(ctx, result);
            result = JS_EXCEPTION;
        }
    }
    js_free(ctx, numbers);
    return result;
}

static JSValue byte_length(JSContext *ctx, JSValueConst this_value, int argc, JSValueConst *argv) {
    (void)this_value, (void)argc;
    TJSString text;
    text.data = JS_ToCStringLen(ctx, &text.length, argv[0]);
    JSValue result = text.data ? JS_NewInt32(ctx, bindings_byte_length(NULL, text)) : JS_EXCEPTION;
    JS_FreeCString(ctx, text.data);
    return result;
}

static JSValue counter_add(JSContext *ctx, JSValueConst this_value, int argc, JSValueConst *argv) {
    (void)argc;
    bindings_Counter *counter = JS_GetOpaque2(ctx, this_value, counter_class);
    int32_t amount;
    if (!counter || JS_ToInt32(ctx, &amount, argv[0]) < 0) {
        return JS_EXCEPTION;
    }
    return JS_NewInt32(ctx, bindings_Counter_add(NULL, counter, amount));
}

JSValue hand_written_exports(JSContext *ctx) {
    static bindings_Counter counter;
    static const JSCFunctionListEntry functions[] = {
        JS_CFUNC_DEF("add", 2, add),     JS_CFUNC_DEF("midpoint", 2, midpoint),      JS_CFUNC_DEF("sum", 1, sum),
        JS_CFUNC_DEF("scale", 2, scale), JS_CFUNC_DEF("byteLength", 1, byte_length),
    };
    JSRuntime *engine = JS_GetRuntime(ctx);
    JS_NewClass(engine, JS_NewClassID(engine, &counter_class), &(JSClassDef){.class_name = "Counter"});
    JSValue prototype = JS_NewObject(ctx);
    JS_SetPropertyStr(ctx, prototype, "add", JS_NewCFunction(ctx, counter_add, "add", 1));
    JS_SetClassProto(ctx, counter_class, prototype);
    JSValue object = JS_NewObjectClass(ctx, counter_class);
    JS_SetOpaque(object, &counter);
    JSValue exports = JS_NewObject(ctx);
    JS_SetPropertyFunctionList(ctx, exports, functions, sizeof(functions) / sizeof(functions[0]));
    JS_SetPropertyStr(ctx, exports, "counter", object);
    return exports;
}
