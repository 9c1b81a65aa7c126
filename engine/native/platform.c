#include "generated/platform.h"
#include "base/system_error.h"
#include "bindings/buffer.h"
#include "runtime/engine_compat.h"

#include <uv.h>

void tjs_platform_fill_random(TJSCall *call, TJSBytes bytes) {
    int status = uv_random(NULL, NULL, bytes.data, bytes.length, 0, NULL);
    if (status < 0) {
        TJS_Fail(call, "OperationError", TJS_SYSTEM_ERROR_NAME(status), "the system gave no random bytes: %s",
                 TJS_SYSTEM_ERROR_TEXT(status));
    }
}

/* The classes that the engine has a test for, or NULL. */
static const char *tested_class_name(JSValueConst object) {
    static const struct {
        bool (*test)(JSValueConst value);
        const char *name;
    } classes[] = {
        {JS_IsArray, "Array"}, {JS_IsDate, "Date"},     {JS_IsMap, "Map"},     {JS_IsSet, "Set"},
        {JS_IsError, "Error"}, {JS_IsRegExp, "RegExp"}, {JS_IsProxy, "Proxy"},
    };
    for (size_t i = 0; i < TJS_COUNT_OF(classes); i++) {
        if (classes[i].test(object)) {
            return classes[i].name;
        }
    }
    return JS_GetClassID(object) == TJS_PLAIN_OBJECT_CLASS ? "Object" : tjs_buffer_name(object);
}

/* For an engine that cannot name its classes: a primitive's wrapper is known by a sample. NULL if memory runs out. */
static const char *sampled_class_name(JSContext *ctx, JSValueConst object) {
    static const char *const names[] = {"Boolean", "Number", "String", "BigInt"};
    JSValue primitives[] = {JS_FALSE, JS_NewInt32(ctx, 0), JS_NewString(ctx, ""), JS_NewBigInt64(ctx, 0)};
    const char *name = JS_IsFunction(ctx, object) ? "Function" : "Exotic";
    for (size_t i = 0; i < TJS_COUNT_OF(primitives); i++) {
        JSValue sample = name && !JS_IsException(primitives[i]) ? JS_ToObject(ctx, primitives[i]) : JS_EXCEPTION;
        if (JS_IsException(sample)) {
            name = NULL;
        } else if (JS_GetClassID(sample) == JS_GetClassID(object)) {
            name = names[i];
        }
        JS_FreeValue(ctx, sample);
        JS_FreeValue(ctx, primitives[i]);
    }
    return name;
}

/* In some unpatched versions, JS_GetClassName() gives a class's id in place of its name. */
static bool names_classes(JSContext *ctx) {
    JSAtom atom = JS_GetClassName(JS_GetRuntime(ctx), TJS_PLAIN_OBJECT_CLASS);
    JS_FreeAtom(ctx, atom);
    return atom != TJS_PLAIN_OBJECT_CLASS;
}

static TJSString other_class_name(TJSCall *call, JSValueConst object) {
    JSContext *ctx = TJS_GetJSContext(TJS_GetCallRuntime(call));
    if (!names_classes(ctx)) {
        const char *name = sampled_class_name(ctx, object);
        if (!name) {
            TJS_FailWithException(call);
        }
        return TJS_String(name);
    }
    JSAtom atom = JS_GetClassName(JS_GetRuntime(ctx), JS_GetClassID(object));
    const char *name = JS_AtomToCString(ctx, atom);
    JS_FreeAtom(ctx, atom);
    if (!name) {
        TJS_FailWithException(call);
        return (TJSString){0};
    }
    TJSString copy = TJS_CopyString(call, name, strlen(name));
    JS_FreeCString(ctx, name);
    return copy;
}

TJSString tjs_platform_class_of(TJSCall *call, JSValue object) {
    if (!JS_IsObject(object)) { /* only a replaced built-in can bring that about */
        TJS_Fail(call, "TypeError", NULL, "a value that is no object has no class");
        return (TJSString){0};
    }
    const char *name = tested_class_name(object);
    return name ? TJS_String(name) : other_class_name(call, object);
}

TJSString tjs_platform_library_version(TJSCall *call) {
    (void)call;
    return TJS_String(TJS_GetVersion());
}

uint32_t tjs_platform_available_parallelism(TJSCall *call) {
    (void)call;
    return uv_available_parallelism();
}
