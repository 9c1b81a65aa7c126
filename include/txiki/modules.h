/* Modules. Part of <txiki.h>, whose rules apply. */
#ifndef TXIKI_MODULES_H
#define TXIKI_MODULES_H

#include <txiki.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Builds an object whose enumerable properties are the exports of a module, or returns JS_EXCEPTION. */
typedef JSValue TJSExportsCallback(TJSRuntime *runtime, void *user);

/* Lets scripts import `specifier`, such as "app:geometry". `callback` runs at the first import. */
TJS_EXTERN int TJS_RegisterNativeModule(TJSRuntime *runtime, const char *specifier, TJSExportsCallback *callback,
                                        void *user);

/* Imports a path, a URL or a registered specifier, and returns a promise of its namespace. */
TJS_EXTERN JSValue TJS_Import(TJSRuntime *runtime, const char *specifier);

#ifdef __cplusplus
}
#endif

#endif
