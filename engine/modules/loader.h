/* What engine/assemble.c needs from the module system. */
#ifndef TJS_MODULES_LOADER_H
#define TJS_MODULES_LOADER_H

#include <txiki.h>

/* Gives the engine its module hooks. Allocates nothing. */
int tjs_modules_install(TJSRuntime *runtime);

/* TJSAssembly.run_module. */
JSValue tjs_modules_run(TJSRuntime *runtime, JSValue module, const char *filename);

#endif
