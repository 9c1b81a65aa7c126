/* Makes the engine's modules from loaded sources: one for each URL and type. */
#ifndef TJS_MODULES_INSTANCE_H
#define TJS_MODULES_INSTANCE_H

#include "modules/common/source.h"

/* One import, and what an error needs to describe it. */
typedef struct TJSImport {
    const char *specifier;
    const char *importer; /* the engine's name for it; NULL for the host */
    TJSModuleSource *requested;
    TJSModuleType type;
    bool is_main;
} TJSImport;

/* The source that the import's redirects end at so far. NULL when they go round. */
TJSModuleSource *tjs_import_target(const TJSImport *import);

/* Whether a graph must load something before the import can be instantiated. */
bool tjs_import_needs_loading(const TJSImport *import);

/* Loads the import's graph and blocks until that is over. */
int tjs_import_wait(TJSModules *modules, const TJSImport *import);

/*
 * Sets `*module` to the import's module, compiled with all that it imports but not yet run; or to NULL in a cycle, for
 * one whose compilation has not returned yet.
 */
int tjs_import_instantiate(TJSModules *modules, const TJSImport *import, JSModuleDef **module);

/* Has the pending error name the specifier and the importer, and point at the statement. Returns -1. */
int tjs_import_explain(TJSModules *modules, const TJSImport *import);

#endif
