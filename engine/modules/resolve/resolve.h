/* From specifiers to URLs. Results are for js_free(), and NULL throws. */
#ifndef TJS_MODULES_RESOLVE_H
#define TJS_MODULES_RESOLVE_H

#include "modules/common/source.h"

/* The engine's name for code that eval() or Function() made, whichever module called them. */
#define TJS_EVAL_CODE_NAME "<input>"

/* The URL of `specifier` in the module whose URL is `importer`. */
char *tjs_resolve_specifier(TJSModules *modules, const char *specifier, const char *importer);

/* The same, for an import: also refuses what the importer may not reach. `is_eval_code` as TJS_EVAL_CODE_NAME. */
TJSModuleSource *tjs_resolve_import(TJSModules *modules, const char *specifier, const char *importer,
                                    bool is_eval_code);

/* The URL of what a host imports: a mapped or registered name, a URL, or else a path. */
char *tjs_resolve_for_host(TJSModules *modules, const char *specifier);

/* The URL under which a host registers `specifier`. */
char *tjs_registered_url(JSContext *ctx, const char *specifier);

/* The URL of the code that the engine calls `name`. */
char *tjs_url_of_name(TJSModules *modules, const char *name);

/* The type that the value of a `type` attribute names. Throws for an unknown one. */
int tjs_parse_module_type(JSContext *ctx, const char *name, size_t length, TJSModuleType *type);

#endif
