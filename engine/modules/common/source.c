#include "modules/common/source.h"

#include "modules/common/location.h"
#include "modules/common/text.h"

#include <assert.h>
#include <inttypes.h>

#define DEFAULT_MAX_SIZE ((size_t)256 << 20)
#define DEFAULT_TIMEOUT_MS 30000

static void clear_source(JSContext *ctx, TJSModuleSource *source) {
    tjs_content_free(ctx, &source->code);
    tjs_free_module_text(ctx, &source->bytes, &source->text);
    tjs_content_free(ctx, &source->bytes);
    js_free(ctx, source->media_type);
    JS_FreeValue(ctx, source->failure);
    JS_FreeValue(ctx, source->failure_message);
}

static void free_source(JSContext *ctx, void *value) {
    TJSModuleSource *source = value;
    assert(source->use_count == 0);
    clear_source(ctx, source);
    js_free(ctx, source->name);
    js_free(ctx, source);
}

static bool init_modules(TJSRuntime *runtime, void *state) {
    TJSModules *modules = state;
    modules->runtime = runtime;
    modules->ctx = TJS_GetJSContext(runtime);
    modules->options.max_size = DEFAULT_MAX_SIZE;
    modules->options.timeout_ms = DEFAULT_TIMEOUT_MS;
    return true;
}

static void close_modules(TJSRuntime *runtime, void *state) {
    TJSModules *modules = state;
    JSContext *ctx = TJS_GetJSContext(runtime);
    tjs_table_free(ctx, &modules->sources, free_source);
    tjs_table_free(ctx, &modules->sources_by_name, NULL);
    tjs_table_free(ctx, &modules->taken_names, NULL);
    tjs_table_free(ctx, &modules->schemes, js_free);
    if (modules->import_map) {
        modules->free_import_map(ctx, modules->import_map);
    }
    js_free(ctx, (char *)modules->options.cache_dir);
}

static const TJSPartType modules_part = {.size = sizeof(TJSModules), .init = init_modules, .close = close_modules};

TJSModules *tjs_modules(TJSRuntime *runtime) {
    TJSModules *modules = tjs_part(runtime, &modules_part);
    if (!modules) {
        JS_ThrowOutOfMemory(TJS_GetJSContext(runtime));
    }
    return modules;
}

static TJSSourceKind kind_of_url(const char *url) {
    if (tjs_starts_with(url, "file:")) {
        return TJS_SOURCE_FILE;
    }
    if (tjs_starts_with(url, "data:")) {
        return TJS_SOURCE_DATA;
    }
    if (tjs_starts_with(url, "tjs:")) {
        return TJS_SOURCE_NATIVE;
    }
    return tjs_is_http_url(url) ? TJS_SOURCE_REMOTE : TJS_SOURCE_SCHEME;
}

TJSModuleSource *tjs_source_at(TJSModules *modules, const char *url) {
    JSContext *ctx = modules->ctx;
    TJSTableSlot *slot = tjs_table_add(ctx, &modules->sources, url);
    if (!slot || slot->value) {
        return slot ? slot->value : NULL;
    }
    TJSModuleSource *source = js_mallocz(ctx, sizeof(*source));
    if (!source) {
        return NULL;
    }
    source->url = slot->key;
    source->kind = kind_of_url(url);
    source->failure = JS_UNDEFINED;
    source->failure_message = JS_UNDEFINED;
    tjs_list_init(&source->waiters);
    slot->value = source;
    return source;
}

const char *tjs_source_name(TJSModules *modules, TJSModuleSource *source) {
    if (!source->name) {
        bool is_plain_file = tjs_starts_with(source->url, "file:") && !*tjs_url_tail(source->url);
        source->name =
            is_plain_file ? tjs_path_of_url(modules->ctx, source->url) : js_strdup(modules->ctx, source->url);
    }
    return source->name;
}

void tjs_source_unload(TJSModules *modules, TJSModuleSource *source) {
    clear_source(modules->ctx, source);
    source->media_type = NULL;
    source->failure = JS_UNDEFINED;
    source->failure_message = JS_UNDEFINED;
    source->failed_in = 0;
    source->is_verified = false;
    source->state = TJS_SOURCE_UNLOADED;
}

int tjs_source_redirect(TJSModules *modules, TJSModuleSource *source, const char *url) {
    source->target = tjs_source_at(modules, url);
    if (!source->target) {
        return -1;
    }
    source->state = TJS_SOURCE_REDIRECTED;
    return 0;
}

void tjs_source_fail(TJSModules *modules, TJSModuleSource *source) {
    JSContext *ctx = modules->ctx;
    tjs_source_unload(modules, source);
    source->state = TJS_SOURCE_FAILED;
    source->failed_in = modules->graph_count;
    source->failure = JS_GetException(ctx);
    if (JS_IsError(source->failure)) {
        source->failure_message = JS_GetPropertyStr(ctx, source->failure, "message");
        JS_FreeValue(ctx, JS_GetException(ctx));
    }
}

int tjs_source_throw(TJSModules *modules, const TJSModuleSource *source) {
    assert(source->state == TJS_SOURCE_FAILED);
    JSContext *ctx = modules->ctx;
    if (!JS_IsString(source->failure_message) ||
        JS_SetPropertyStr(ctx, source->failure, "message", JS_DupValue(ctx, source->failure_message)) >= 0) {
        JS_Throw(ctx, JS_DupValue(ctx, source->failure));
    }
    return -1;
}

int tjs_check_module_size(TJSModules *modules, uint64_t size) {
    if (size > modules->options.max_size) {
        return tjs_fail(modules->ctx, "its size of %" PRIu64 " bytes is past the limit of %zu", size,
                        modules->options.max_size);
    }
    return 0;
}

int TJS_SetModuleOptions(TJSRuntime *runtime, const TJSModuleOptions *options) {
    TJSModuleOptions given = options ? *options : (TJSModuleOptions){0};
    JSContext *ctx = TJS_GetJSContext(runtime);
    TJSModules *modules = tjs_modules(runtime);
    if (!modules || tjs_check_options_version(ctx, "TJSModuleOptions", given.version, TJS_MODULE_OPTIONS_VERSION) < 0) {
        return -1;
    }
    if ((given.flags & TJS_MODULES_RELOAD) && (given.flags & TJS_MODULES_OFFLINE)) {
        return tjs_fail(ctx, "TJS_MODULES_RELOAD and TJS_MODULES_OFFLINE exclude each other");
    }
    if (given.cache_dir && !(given.cache_dir = js_strdup(ctx, given.cache_dir))) {
        return -1;
    }
    given.max_size = given.max_size ? given.max_size : DEFAULT_MAX_SIZE;
    given.timeout_ms = given.timeout_ms ? given.timeout_ms : DEFAULT_TIMEOUT_MS;
    js_free(ctx, (char *)modules->options.cache_dir);
    modules->options = given;
    return 0;
}

const char *TJS_GetModuleSource(TJSRuntime *runtime, const char *filename, size_t *length) {
    const TJSModules *modules = tjs_find_part(runtime, &modules_part);
    const TJSModuleSource *source = modules && filename ? tjs_table_get(&modules->sources_by_name, filename) : NULL;
    if (length) {
        *length = source ? source->text.size : 0;
    }
    return source ? source->text.data : NULL;
}
