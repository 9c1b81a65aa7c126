/* Imports that run on the loop, and so block nothing while their graph downloads. */
#ifndef TJS_MODULES_REQUEST_H
#define TJS_MODULES_REQUEST_H

#include "modules/load/instance.h"

/* For the host: a promise of the namespace. Copies the import. */
JSValue tjs_request_import(TJSModules *modules, const TJSImport *import);

/*
 * For import(). Loads what needs no waiting. If that is the whole graph it returns JS_UNDEFINED, and the caller goes on
 * by itself. Otherwise as above.
 */
JSValue tjs_request_if_slow(TJSModules *modules, const TJSImport *import);

#endif
