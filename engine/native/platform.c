#include "generated/platform.h"
#include "base/system_error.h"

#include <uv.h>

void tjs_platform_fill_random(TJSCall *call, TJSBytes bytes) {
    int status = uv_random(NULL, NULL, bytes.data, bytes.length, 0, NULL);
    if (status < 0) {
        TJS_Fail(call, "OperationError", TJS_SYSTEM_ERROR_NAME(status), "the system gave no random bytes: %s",
                 TJS_SYSTEM_ERROR_TEXT(status));
    }
}

TJSString tjs_platform_class_of(TJSCall *call, JSValue object) {
    if (!JS_IsObject(object)) { /* only a replaced built-in can bring that about */
        TJS_Fail(call, "TypeError", NULL, "a value that is no object has no class");
        return (TJSString){0};
    }
    if (JS_IsProxy(object)) {
        return TJS_String("Proxy");
    }
    JSContext *ctx = TJS_GetJSContext(TJS_GetCallRuntime(call));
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

TJSString tjs_platform_library_version(TJSCall *call) {
    (void)call;
    return TJS_String(TJS_GetVersion());
}

uint32_t tjs_platform_available_parallelism(TJSCall *call) {
    (void)call;
    return uv_available_parallelism();
}
