/* Links and evaluates compiled modules, and finds the statement behind an export that is missing. */
#ifndef TJS_MODULES_LINK_H
#define TJS_MODULES_LINK_H

#include "modules/common/source.h"

/* JS_EvalFunction(). */
JSValue tjs_link_and_evaluate(TJSModules *modules, JSValue module);

/* The same, for a module whose promise the engine's import() is about to take. */
int tjs_start_module(TJSModules *modules, JSModuleDef *module);

#endif
