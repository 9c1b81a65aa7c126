/* The app package that a runtime has open, whose entries are the URLs of one scheme. */
#ifndef TJS_MODULES_PACKAGE_H
#define TJS_MODULES_PACKAGE_H

#include "modules/common/source.h"

#define TJS_PACKAGE_SCHEME "tpk:"
#define TJS_PACKAGE_ROOT TJS_PACKAGE_SCHEME "/"

/* Checks the archive's entries, and its digest if it is appended to an executable. */
int tjs_package_open(TJSModules *modules, const char *path);
void tjs_package_close(TJSModules *modules);

int tjs_package_read(TJSModules *modules, const char *url, TJSContent *content);

/* May leave an exception pending. */
bool tjs_package_has_entry(TJSModules *modules, const char *url);

#endif
