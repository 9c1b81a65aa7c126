/* Shorthands for the C tests of modules. */
#ifndef TESTS_MODULES_IMPORTS_H
#define TESTS_MODULES_IMPORTS_H

#include "support/host.h"

#include <string.h>

/* Takes a promise of a namespace, and gives the default export or the error as host_text() does. */
static inline const char *await_default(TJSRuntime *runtime, JSValue promise) {
    JSContext *ctx = TJS_GetJSContext(runtime);
    JSValue exports = JS_IsException(promise) ? promise : TJS_Await(runtime, promise, 0);
    JSValue value = JS_IsException(exports) ? exports : JS_GetPropertyStr(ctx, exports, "default");
    JS_FreeValue(ctx, exports);
    JS_FreeValue(ctx, promise);
    return host_text(runtime, value);
}

static inline const char *import_default(TJSRuntime *runtime, const char *specifier) {
    return await_default(runtime, TJS_Import(runtime, specifier));
}

static inline void register_source(TJSRuntime *runtime, const char *specifier, const char *source) {
    CHECK_INT(TJS_RegisterSourceModule(runtime, specifier, source, strlen(source)), 0);
}

#endif
