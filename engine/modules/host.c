/* The calls with which a host imports modules and supplies its own. */
#include "modules/common/location.h"
#include "modules/load/request.h"
#include "modules/resolve/resolve.h"

/* The source at `url`, if nothing has been loaded from there or registered there. */
static TJSModuleSource *claim(TJSModules *modules, const char *url) {
    TJSModuleSource *source = url ? tjs_source_at(modules, url) : NULL;
    if (!source) {
        return NULL;
    }
    bool is_in_use = source->state != TJS_SOURCE_UNLOADED && source->state != TJS_SOURCE_FAILED;
    for (int type = 0; type < TJS_MODULE_TYPE_COUNT; type++) {
        is_in_use |= source->modules[type] != NULL;
    }
    if (is_in_use) {
        tjs_fail(modules->ctx, "%s is already registered or imported", url);
        return NULL;
    }
    tjs_source_unload(modules, source);
    return source;
}

static TJSModuleSource *claim_specifier(TJSRuntime *runtime, const char *specifier) {
    JSContext *ctx = TJS_GetJSContext(runtime);
    if (!specifier || !*specifier) {
        tjs_fail(ctx, "Cannot register a module without a specifier");
        return NULL;
    }
    TJSModules *modules = tjs_modules(runtime);
    char *url = modules ? tjs_registered_url(ctx, specifier) : NULL;
    TJSModuleSource *source = claim(modules, url);
    js_free(ctx, url);
    if (!source) {
        tjs_explain(ctx, "Cannot register \"%s\"", specifier);
    }
    return source;
}

static int fill(JSContext *ctx, TJSModuleSource *source, const char *bytes, size_t length) {
    if (!source || tjs_content_copy(ctx, &source->bytes, bytes, length) < 0) {
        return -1;
    }
    source->kind = TJS_SOURCE_MEMORY;
    source->state = TJS_SOURCE_LOADED;
    return 0;
}

int TJS_RegisterNativeModule(TJSRuntime *runtime, const char *specifier, TJSExportsCallback *callback, void *user) {
    if (!callback) {
        return tjs_fail(TJS_GetJSContext(runtime), "TJS_RegisterNativeModule needs a callback");
    }
    TJSModuleSource *source = claim_specifier(runtime, specifier);
    if (!source) {
        return -1;
    }
    source->kind = TJS_SOURCE_NATIVE;
    source->state = TJS_SOURCE_LOADED;
    source->exports = callback;
    source->exports_user = user;
    return 0;
}

int TJS_RegisterSourceModule(TJSRuntime *runtime, const char *specifier, const char *source, size_t length) {
    return fill(TJS_GetJSContext(runtime), claim_specifier(runtime, specifier), source, length);
}

static const char *find_scheme_problem(const TJSModules *modules, const char *scheme) {
    static const char *const reserved[] = {"file", "http", "https", "data", "tjs", "tpk", "host"};
    if (scheme[0] < 'a' || scheme[0] > 'z' || !scheme[1] ||
        scheme[strspn(scheme, "abcdefghijklmnopqrstuvwxyz0123456789+-.")]) {
        return "a scheme is two or more lower-case letters, digits, '+', '-' or '.', with no colon";
    }
    for (size_t i = 0; i < TJS_COUNT_OF(reserved); i++) {
        if (strcmp(scheme, reserved[i]) == 0) {
            return "it is the runtime's own";
        }
    }
    return tjs_table_get(&modules->schemes, scheme) ? "it is already registered" : NULL;
}

int TJS_RegisterScheme(TJSRuntime *runtime, const char *scheme, TJSSchemeCallback *callback, void *user) {
    JSContext *ctx = TJS_GetJSContext(runtime);
    if (!scheme || !callback) {
        return tjs_fail(ctx, "TJS_RegisterScheme needs a scheme and a callback");
    }
    TJSModules *modules = tjs_modules(runtime);
    if (!modules) {
        return -1;
    }
    const char *problem = find_scheme_problem(modules, scheme);
    if (problem) {
        return tjs_fail(ctx, "Cannot register the scheme \"%s\": %s", scheme, problem);
    }
    TJSScheme *entry = js_malloc(ctx, sizeof(*entry));
    TJSTableSlot *slot = entry ? tjs_table_add(ctx, &modules->schemes, scheme) : NULL;
    if (!slot) {
        js_free(ctx, entry);
        return -1;
    }
    *entry = (TJSScheme){callback, user};
    slot->value = entry;
    return 0;
}

/* Errors call it by the host's own name, which may be a label such as "<stdin>". */
static TJSModuleSource *supply_source(TJSModules *modules, const char *specifier, const TJSImportOptions *options) {
    JSContext *ctx = modules->ctx;
    char *url = tjs_locate(ctx, specifier);
    TJSModuleSource *source = claim(modules, url);
    js_free(ctx, url);
    char *name = source ? js_strdup(ctx, specifier) : NULL;
    if (!name || fill(ctx, source, options->source, options->source_length) < 0) {
        js_free(ctx, name);
        return NULL;
    }
    js_free(ctx, source->name);
    source->name = name;
    return source;
}

static TJSModuleSource *find_source(TJSModules *modules, const char *specifier) {
    char *url = tjs_resolve_for_host(modules, specifier);
    TJSModuleSource *source = url ? tjs_source_at(modules, url) : NULL;
    js_free(modules->ctx, url);
    return source;
}

static JSValue reject_with_exception(JSContext *ctx) {
    if (tjs_is_limit_error_pending(ctx)) {
        return JS_EXCEPTION;
    }
    JSValue error = JS_GetException(ctx);
    JSValue promise = JS_NewSettledPromise(ctx, true, error);
    JS_FreeValue(ctx, error);
    return promise;
}

JSValue TJS_ImportWithOptions(TJSRuntime *runtime, const char *specifier, const TJSImportOptions *options) {
    TJSImportOptions given = options ? *options : (TJSImportOptions){0};
    JSContext *ctx = TJS_GetJSContext(runtime);
    TJSModules *modules = tjs_modules(runtime);
    if (!modules || tjs_check_options_version(ctx, "TJSImportOptions", given.version, TJS_IMPORT_OPTIONS_VERSION) < 0) {
        return JS_EXCEPTION;
    }
    if (!specifier || !*specifier) {
        return JS_ThrowTypeError(ctx, "TJS_Import needs a specifier");
    }
    modules->has_imported = true;
    TJSImport import = {.specifier = specifier, .is_main = given.flags & TJS_IMPORT_MAIN};
    if (!given.type || tjs_parse_module_type(ctx, given.type, strlen(given.type), &import.type) == 0) {
        import.requested = given.source ? supply_source(modules, specifier, &given) : find_source(modules, specifier);
    }
    if (!import.requested) {
        tjs_import_explain(modules, &import);
        return reject_with_exception(ctx);
    }
    return tjs_request_import(modules, &import);
}

JSValue TJS_Import(TJSRuntime *runtime, const char *specifier) {
    return TJS_ImportWithOptions(runtime, specifier, NULL);
}
