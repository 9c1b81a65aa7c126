/* Gets a source its bytes, from wherever its URL says, and turns them into text and code. */
#ifndef TJS_MODULES_CONTENT_H
#define TJS_MODULES_CONTENT_H

#include "modules/common/source.h"

/*
 * Loads it, or starts or finishes its download. An ordinary failure becomes the source's state; only a limit throws.
 * May run scripts.
 */
int tjs_source_load(TJSModules *modules, TJSModuleSource *source);

/* The type that a loaded source has when it is imported as `requested`. */
TJSModuleType tjs_source_type(const TJSModuleSource *source, TJSModuleType requested);

/* Checks the bytes of `source` against the integrity entries of `requested` and of each redirect from there. */
int tjs_source_verify(TJSModules *modules, TJSModuleSource *requested, const TJSModuleSource *source);

/* Fills `source->text`. Refuses an HTML page where `type` is code or JSON. */
int tjs_source_decode(TJSModules *modules, TJSModuleSource *source, TJSModuleType type);

/* The JavaScript of a decoded source. NULL throws. */
const TJSContent *tjs_source_code(TJSModules *modules, TJSModuleSource *source);

#endif
