/* Nothing is guessed, but errors say what would have worked. They mention only files that scripts may read. */
#ifndef TJS_MODULES_HINTS_H
#define TJS_MODULES_HINTS_H

#include "modules/common/source.h"

void tjs_throw_bare_specifier(TJSModules *modules, const char *specifier, const char *importer);

/* Adds a suggestion to the pending error, when `source` could not be loaded but something like it exists. */
void tjs_suggest_specifier(TJSModules *modules, const char *specifier, const TJSModuleSource *source);

#endif
