#ifndef TJS_MODULES_COMPILE_H
#define TJS_MODULES_COMPILE_H

#include "modules/common/source.h"

/*
 * Compiles a decoded source into `source->modules[TJS_MODULE_CODE]`, unless that has been done or begun. The engine
 * asks for its imports meanwhile, so calls nest. `importer` is the engine's name for the code that asks, or NULL.
 */
int tjs_compile_source(TJSModules *modules, TJSModuleSource *source, const char *importer);

/* Keeps our modules from using a name that another of the engine's modules has. */
int tjs_reserve_module_name(TJSModules *modules, const char *name);

/* Fills the module's import.meta. */
int tjs_set_import_meta(JSContext *ctx, JSModuleDef *module, const char *url, bool is_main);

#endif
