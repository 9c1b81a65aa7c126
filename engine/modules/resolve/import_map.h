/* Import maps, as the HTML Standard defines them. */
#ifndef TJS_MODULES_IMPORT_MAP_H
#define TJS_MODULES_IMPORT_MAP_H

#include "modules/common/source.h"

/* Makes the parsed JSON the runtime's map. `base` is a URL, and `name` is for messages. A manifest has other keys too.
 */
int tjs_import_map_set(TJSModules *modules, JSValueConst json, const char *base, const char *name, bool is_manifest);

/*
 * Sets `*url` to what the map makes of `specifier` in the module at `importer`, or to NULL when no entry matches.
 * `as_url` is the specifier parsed, or NULL for a bare one. Throws when an entry blocks it. `map` may be NULL.
 */
int tjs_import_map_resolve(JSContext *ctx, const TJSImportMap *map, const char *specifier, const char *as_url,
                           const char *importer, char **url);

/* The integrity metadata for a URL, or NULL. */
const char *tjs_import_map_integrity(const TJSImportMap *map, const char *url);

bool tjs_import_map_has_integrity(const TJSImportMap *map);

#endif
