/* Built in place of the files that use libzip when TXIKI_WITH_PACKAGES is off. */
#include "modules/package/package.h"

#define PROBLEM "this build has no app packages: turn on the CMake option TXIKI_WITH_PACKAGES"

int tjs_package_open(TJSModules *modules, const char *path) {
    (void)path;
    return tjs_fail(modules->ctx, PROBLEM);
}

void tjs_package_close(TJSModules *modules) {
    (void)modules;
}

int tjs_package_read(TJSModules *modules, const char *url, TJSContent *content) {
    (void)content;
    return tjs_package_open(modules, url);
}

bool tjs_package_has_entry(TJSModules *modules, const char *url) {
    (void)modules;
    (void)url;
    return false;
}

int TJS_PackApp(TJSRuntime *runtime, const char *folder, const char *output, const char *executable) {
    (void)output;
    (void)executable;
    return tjs_fail(TJS_GetJSContext(runtime), "Cannot pack %s: " PROBLEM, folder);
}

bool TJS_HasEmbeddedApp(const char *executable) {
    (void)executable;
    return false;
}
