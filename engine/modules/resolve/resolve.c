#include "modules/resolve/resolve.h"

#include "modules/common/location.h"
#include "modules/package/package.h"
#include "modules/resolve/hints.h"
#include "modules/resolve/import_map.h"

#include <stdlib.h>

static bool is_registered(const TJSModules *modules, const char *url) {
    const TJSModuleSource *source = tjs_table_get(&modules->sources, url);
    return source && (source->kind == TJS_SOURCE_MEMORY || source->exports);
}

char *tjs_registered_url(JSContext *ctx, const char *specifier) {
    if (tjs_is_relative_specifier(specifier)) {
        return tjs_url_of_path(ctx, specifier);
    }
    char *url;
    if (tjs_join_url(ctx, specifier, NULL, &url) < 0 || url) {
        return url;
    }
    char *prefixed = tjs_sprintf(ctx, TJS_HOST_SCHEME "%s", specifier);
    if (prefixed && tjs_join_url(ctx, prefixed, NULL, &url) == 0 && !url) {
        tjs_fail(ctx, "\"%s\" is not a valid specifier", specifier);
    }
    js_free(ctx, prefixed);
    return url;
}

/* Sets `*url` to NULL unless a module is registered under the bare name. */
static int find_registered_name(TJSModules *modules, const char *specifier, char **url) {
    *url = tjs_registered_url(modules->ctx, specifier);
    if (!*url) {
        return -1;
    }
    if (!is_registered(modules, *url)) {
        js_free(modules->ctx, *url);
        *url = NULL;
    }
    return 0;
}

/* To the URL Standard "app:lib/a.js" has no folder. A host's modules act as if a slash followed the colon. */
static int join_opaque_path(JSContext *ctx, const char *specifier, const char *importer, char **url) {
    size_t path_start = strcspn(importer, ":") + 1;
    char *rooted = tjs_sprintf(ctx, "%.*s/%s", (int)path_start, importer, importer + path_start);
    int result = rooted ? tjs_join_url(ctx, specifier, rooted, url) : -1;
    js_free(ctx, rooted);
    if (!*url || (*url)[path_start + 1] == '/') {
        return result;
    }
    /* Takes the slash out again. Such a path also has its spaces unescaped. */
    char *out = *url + path_start;
    for (const char *in = out + 1; *in; in++) {
        bool is_space = tjs_starts_with(in, "%20");
        *out++ = (char)(is_space ? ' ' : *in);
        in += is_space ? 2 : 0;
    }
    *out = '\0';
    return 0;
}

static bool is_served_by_host(const TJSModules *modules, const char *url) {
    return is_registered(modules, url) || tjs_table_find(&modules->schemes, url, strcspn(url, ":"));
}

char *tjs_resolve_specifier(TJSModules *modules, const char *specifier, const char *importer) {
    JSContext *ctx = modules->ctx;
    bool is_relative = tjs_is_relative_specifier(specifier);
    char *as_url;
    char *url;
    if (tjs_parse_specifier(ctx, specifier, importer, &as_url) < 0 ||
        (!as_url && is_relative && is_served_by_host(modules, importer) &&
         join_opaque_path(ctx, specifier, importer, &as_url) < 0)) {
        return NULL;
    }
    if (tjs_import_map_resolve(ctx, modules->import_map, specifier, as_url, importer, &url) < 0 || url) {
        js_free(ctx, as_url);
        return url;
    }
    if (as_url) {
        return as_url;
    }
    if (is_relative) {
        tjs_fail(ctx, "it is not a valid URL relative to its importer");
    } else if (find_registered_name(modules, specifier, &url) == 0 && !url) {
        tjs_throw_bare_specifier(modules, specifier, importer);
    }
    return url;
}

TJSModuleSource *tjs_resolve_import(TJSModules *modules, const char *specifier, const char *importer,
                                    bool is_eval_code) {
    char *url = tjs_resolve_specifier(modules, specifier, importer);
    TJSModuleSource *source = url ? tjs_source_at(modules, url) : NULL;
    js_free(modules->ctx, url);
    if (!source) {
        return NULL;
    }
    bool is_local = tjs_starts_with(source->url, "file:") || tjs_starts_with(source->url, TJS_PACKAGE_SCHEME) ||
                    (source->kind == TJS_SOURCE_SCHEME && is_served_by_host(modules, source->url));
    if (is_local && tjs_is_http_url(importer)) {
        tjs_fail(modules->ctx, "a remote module cannot import a local file (%s)", source->url);
        return NULL;
    }
    /* Such code has no known author, so it could be a remote module's way around the rule above. */
    if (is_local && modules->has_remote_code && (is_eval_code || tjs_starts_with(importer, "data:"))) {
        tjs_fail(modules->ctx, "once a remote module is loaded, code from eval(), Function() or a data: URL cannot "
                               "import a local file");
        return NULL;
    }
    return source;
}

char *tjs_resolve_for_host(TJSModules *modules, const char *specifier) {
    JSContext *ctx = modules->ctx;
    if (tjs_is_relative_specifier(specifier)) {
        return tjs_url_of_path(ctx, specifier);
    }
    char *as_url;
    char *url;
    if (tjs_join_url(ctx, specifier, NULL, &as_url) < 0) {
        return NULL;
    }
    int result = tjs_import_map_resolve(ctx, modules->import_map, specifier, as_url, "", &url);
    js_free(ctx, as_url);
    if (result < 0 || url || find_registered_name(modules, specifier, &url) < 0) {
        return url;
    }
    return url ? url : tjs_locate(ctx, specifier);
}

char *tjs_url_of_name(TJSModules *modules, const char *name) {
    const TJSModuleSource *source = tjs_table_get(&modules->sources_by_name, name);
    return source ? js_strdup(modules->ctx, source->url) : tjs_locate(modules->ctx, name);
}

int tjs_parse_module_type(JSContext *ctx, const char *name, size_t length, TJSModuleType *type) {
    static const char *const names[] = {
        [TJS_MODULE_JSON] = "json", [TJS_MODULE_TEXT] = "text", [TJS_MODULE_BYTES] = "bytes"};
    for (*type = TJS_MODULE_JSON; *type < TJS_MODULE_TYPE_COUNT; ++*type) {
        if (strlen(names[*type]) == length && memcmp(names[*type], name, length) == 0) {
            return 0;
        }
    }
    return tjs_fail(ctx, "the type \"%.*s\" is unknown; use \"json\", \"text\" or \"bytes\"", (int)length, name);
}

char *TJS_ResolveModule(TJSRuntime *runtime, const char *specifier, const char *importer) {
    JSContext *ctx = TJS_GetJSContext(runtime);
    TJSModules *modules = tjs_modules(runtime);
    importer = importer ? importer : "./";
    char *importer_url = modules ? tjs_url_of_name(modules, importer) : NULL;
    char *url = importer_url ? tjs_resolve_specifier(modules, specifier, importer_url) : NULL;
    js_free(ctx, importer_url);
    if (!url) {
        tjs_explain(ctx, "Cannot resolve \"%s\" from %s", specifier, importer);
        return NULL;
    }
    size_t size = strlen(url) + 1;
    char *copy = malloc(size);
    if (copy) {
        memcpy(copy, url, size);
    } else {
        JS_ThrowOutOfMemory(ctx);
    }
    js_free(ctx, url);
    return copy;
}
