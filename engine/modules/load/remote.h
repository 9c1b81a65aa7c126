/* Sources from HTTP servers and the disk cache. */
#ifndef TJS_MODULES_REMOTE_H
#define TJS_MODULES_REMOTE_H

#include "modules/common/source.h"

/*
 * Takes the source one step on: gives it bytes or a redirect, or leaves `source->download` set. The source's waiters
 * are woken when that is over, and must then call this again.
 */
int tjs_remote_load(TJSModules *modules, TJSModuleSource *source);

/* Cancels the download. */
void tjs_remote_abandon(TJSModules *modules, TJSModuleSource *source);

#endif
