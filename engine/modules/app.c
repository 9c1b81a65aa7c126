/* Runs an app from a folder or a package. */
#include "modules/common/files.h"
#include "modules/common/location.h"
#include "modules/load/request.h"
#include "modules/package/manifest.h"
#include "modules/package/package.h"
#include "modules/resolve/import_map.h"
#include "url/url.h"

#define PACKAGED_MANIFEST TJS_PACKAGE_ROOT TJS_MANIFEST_NAME

/* `main` is a path, so nothing in it is URL syntax. */
static char *locate_main(JSContext *ctx, const char *main_path, const char *manifest_url) {
    size_t length = strlen(main_path);
    char *relative = js_mallocz(ctx, length * 3 + sizeof("./"));
    char *url = NULL;
    if (relative) {
        relative[0] = '.';
        relative[1] = '/';
        tjs_url_percent_encode(relative + 2, main_path, length, TJS_URL_ENCODE_FILE_PATH);
        if (tjs_join_url(ctx, relative, manifest_url, &url) == 0 && !url) {
            tjs_fail(ctx, "\"%s\" is not a valid path", main_path);
        }
    }
    js_free(ctx, relative);
    return url;
}

static JSValue import_main(TJSModules *modules, const TJSManifest *manifest, const char *manifest_url,
                           const char *name) {
    char *url = locate_main(modules->ctx, manifest->main, manifest_url);
    TJSImport import = {.specifier = manifest->main, .importer = name, .is_main = true};
    import.requested = url ? tjs_source_at(modules, url) : NULL;
    js_free(modules->ctx, url);
    if (!import.requested || tjs_import_map_set(modules, manifest->json, manifest_url, name, true) < 0) {
        return JS_EXCEPTION;
    }
    modules->has_imported = true;
    return tjs_request_import(modules, &import);
}

static JSValue import_folder(TJSModules *modules, const char *folder) {
    JSContext *ctx = modules->ctx;
    TJSManifest manifest;
    char *real_folder = NULL;
    if (tjs_manifest_read(ctx, folder, modules->options.max_size, &manifest) == 0) {
        real_folder = tjs_resolve_links(ctx, folder);
    }
    char *path = real_folder ? tjs_sprintf(ctx, "%s/" TJS_MANIFEST_NAME, real_folder) : NULL;
    char *url = path ? tjs_url_of_path(ctx, path) : NULL;
    JSValue promise = url ? import_main(modules, &manifest, url, path) : JS_EXCEPTION;
    js_free(ctx, url);
    js_free(ctx, path);
    js_free(ctx, real_folder);
    tjs_manifest_free(ctx, &manifest);
    return promise;
}

static JSValue import_package(TJSModules *modules, const char *path) {
    JSContext *ctx = modules->ctx;
    TJSContent bytes = {0};
    TJSManifest manifest = {JS_UNDEFINED, NULL};
    JSValue promise = JS_EXCEPTION;
    if (tjs_package_open(modules, path) == 0 && tjs_package_read(modules, PACKAGED_MANIFEST, &bytes) == 0 &&
        tjs_manifest_parse(ctx, &bytes, PACKAGED_MANIFEST, &manifest) == 0) {
        promise = import_main(modules, &manifest, PACKAGED_MANIFEST, PACKAGED_MANIFEST);
    }
    if (JS_IsException(promise)) {
        tjs_package_close(modules);
        tjs_explain(ctx, "Cannot run %s", path);
    }
    tjs_manifest_free(ctx, &manifest);
    tjs_content_free(ctx, &bytes);
    return promise;
}

JSValue TJS_ImportApp(TJSRuntime *runtime, const char *path) {
    TJSModules *modules = tjs_modules(runtime);
    if (!modules) {
        return JS_EXCEPTION;
    }
    if (modules->import_map || modules->has_imported) {
        tjs_fail(modules->ctx,
                 "Cannot run %s: an app brings its own import map, so it must be a runtime's first import "
                 "and cannot follow another map",
                 path);
        return JS_EXCEPTION;
    }
    TJSEntry entry;
    tjs_enter(runtime, &entry, NULL);
    bool is_folder = tjs_file_type(path) == S_IFDIR;
    return tjs_leave(runtime, &entry, is_folder ? import_folder(modules, path) : import_package(modules, path));
}
