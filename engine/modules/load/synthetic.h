/* Modules whose exports are ready-made values. NULL throws. */
#ifndef TJS_MODULES_SYNTHETIC_H
#define TJS_MODULES_SYNTHETIC_H

#include "modules/common/source.h"

/* Exports the enumerable properties of `exports`, which it takes and which may be JS_EXCEPTION. */
JSModuleDef *tjs_new_exports_module(JSContext *ctx, const char *name, JSValue exports);

/* The same for one export, whose value it takes. */
JSModuleDef *tjs_new_value_module(JSContext *ctx, const char *name, const char *export_name, JSValue value);

/* The module of a native source, or the JSON, text or bytes module of another. */
JSModuleDef *tjs_new_synthetic_module(TJSModules *modules, TJSModuleSource *source, TJSModuleType type);

#endif
