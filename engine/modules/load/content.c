#include "modules/load/content.h"

#include "modules/common/files.h"
#include "modules/common/integrity.h"
#include "modules/common/location.h"
#include "modules/common/text.h"
#include "modules/load/data_url.h"
#include "modules/load/remote.h"
#include "modules/package/package.h"
#include "modules/resolve/import_map.h"
#include "runtime/assembly.h"

#define TYPE_STRIPPER_UNIT "std/strip-types"

/* ---- Bytes ---- */

/* A file is known by its real path, so every spelling and link reaches one module, whose imports start beside it. */
static int load_file_at(TJSModules *modules, TJSModuleSource *source, const char *real_path) {
    JSContext *ctx = modules->ctx;
    if (TJS_CheckPermission(modules->runtime, TJS_ALLOW_READ, real_path) < 0) {
        return -1;
    }
    char *file_url = tjs_url_of_path(ctx, real_path);
    char *url = file_url ? tjs_sprintf(ctx, "%s%s", file_url, tjs_url_tail(source->url)) : NULL;
    int result = -1;
    if (url && strcmp(url, source->url) != 0) {
        result = tjs_source_redirect(modules, source, url);
    } else if (url) {
        result = tjs_read_whole_file(ctx, real_path, modules->options.max_size, &source->bytes);
    }
    js_free(ctx, url);
    js_free(ctx, file_url);
    return result;
}

static int load_file(TJSModules *modules, TJSModuleSource *source) {
    JSContext *ctx = modules->ctx;
    char *path = tjs_path_of_url(ctx, source->url);
    char *real_path = path ? tjs_resolve_links(ctx, path) : NULL;
    int result = real_path ? load_file_at(modules, source, real_path) : -1;
    js_free(ctx, real_path);
    js_free(ctx, path);
    return result;
}

static int copy_host_value(TJSModules *modules, TJSModuleSource *source, JSValueConst value) {
    JSContext *ctx = modules->ctx;
    if (JS_IsUndefined(value) || JS_IsNull(value)) {
        return tjs_fail(ctx, "the host has nothing at %s", source->url);
    }
    size_t size = 0;
    const char *string = NULL;
    const void *data;
    if (JS_IsString(value)) {
        data = string = JS_ToCStringLen(ctx, &size, value);
    } else if (JS_IsArrayBuffer(value)) {
        data = JS_GetArrayBuffer(ctx, &size, value);
    } else if (JS_GetTypedArrayType(value) == JS_TYPED_ARRAY_UINT8) {
        data = JS_GetUint8Array(ctx, &size, value);
    } else {
        return tjs_fail(ctx, "the host's callback for %s returned no string, Uint8Array or ArrayBuffer", source->url);
    }
    bool has_failed = (!data && JS_HasException(ctx)) || tjs_check_module_size(modules, size) < 0 ||
                      tjs_content_copy(ctx, &source->bytes, data, size) < 0;
    JS_FreeCString(ctx, string);
    return has_failed ? -1 : 0;
}

static int load_from_scheme(TJSModules *modules, TJSModuleSource *source) {
    JSContext *ctx = modules->ctx;
    if (tjs_starts_with(source->url, TJS_PACKAGE_SCHEME)) {
        return tjs_package_read(modules, source->url, &source->bytes);
    }
    size_t scheme_length = strcspn(source->url, ":");
    const TJSTableSlot *slot = tjs_table_find(&modules->schemes, source->url, scheme_length);
    if (!slot || !slot->value) {
        return tjs_fail(ctx, "no module is registered as %s, and nothing loads the scheme \"%.*s:\"", source->url,
                        (int)scheme_length, source->url);
    }
    const TJSScheme *scheme = slot->value;
    char *path = tjs_decoded_url_path(ctx, source->url);
    JSValue value = path ? scheme->callback(modules->runtime, source->url, path, scheme->user) : JS_EXCEPTION;
    js_free(ctx, path);
    /* The callback may have imported or registered the same URL. */
    int result = JS_IsException(value) ? -1 : source->bytes.data ? 0 : copy_host_value(modules, source, value);
    JS_FreeValue(ctx, value);
    return result;
}

static int load(TJSModules *modules, TJSModuleSource *source) {
    switch (source->kind) {
    case TJS_SOURCE_FILE:
        return load_file(modules, source);
    case TJS_SOURCE_REMOTE:
        return tjs_remote_load(modules, source);
    case TJS_SOURCE_DATA:
        return tjs_data_url_load(modules, source);
    case TJS_SOURCE_NATIVE:
        return tjs_has_unit(modules->runtime, source->url)
                   ? 0
                   : tjs_fail(modules->ctx, "there is no built-in module %s", source->url);
    default:
        return load_from_scheme(modules, source);
    }
}

int tjs_source_load(TJSModules *modules, TJSModuleSource *source) {
    if (load(modules, source) < 0) {
        if (tjs_is_limit_error_pending(modules->ctx)) {
            tjs_source_unload(modules, source);
            return -1;
        }
        tjs_source_fail(modules, source);
    } else if (source->state != TJS_SOURCE_REDIRECTED) {
        source->state = source->download ? TJS_SOURCE_LOADING : TJS_SOURCE_LOADED;
    }
    return 0;
}

int tjs_source_verify(TJSModules *modules, TJSModuleSource *requested, const TJSModuleSource *source) {
    for (TJSModuleSource *step = requested;; step = step->target) {
        const char *metadata = step->is_verified ? NULL : tjs_import_map_integrity(modules->import_map, step->url);
        if (metadata && source->bytes.data) {
            if (tjs_check_integrity(modules->ctx, &source->bytes, metadata) < 0) {
                return tjs_explain(modules->ctx, "%s fails the import map's integrity check", step->url);
            }
            step->is_verified = true;
        }
        if (step == source) {
            return 0;
        }
    }
}

/* ---- Text and code ---- */

static bool has_media_type(const TJSModuleSource *source, const char *type) {
    return source->media_type && tjs_starts_with_any_case(source->media_type, type) &&
           strchr("; \t", source->media_type[strlen(type)]);
}

static bool has_suffix(const TJSModuleSource *source, const char *suffix) {
    return source->kind != TJS_SOURCE_DATA && source->kind != TJS_SOURCE_NATIVE &&
           tjs_url_has_suffix(source->url, suffix);
}

TJSModuleType tjs_source_type(const TJSModuleSource *source, TJSModuleType requested) {
    if (requested == TJS_MODULE_CODE && (has_suffix(source, ".json") || has_media_type(source, "application/json"))) {
        return TJS_MODULE_JSON;
    }
    return requested;
}

static bool is_html(const TJSModuleSource *source) {
    const char *start = source->text.data + strspn(source->text.data, " \t\r\n");
    return has_media_type(source, "text/html") || tjs_starts_with_any_case(start, "<!doctype html") ||
           tjs_starts_with_any_case(start, "<html");
}

int tjs_source_decode(TJSModules *modules, TJSModuleSource *source, TJSModuleType type) {
    JSContext *ctx = modules->ctx;
    const char *name = tjs_source_name(modules, source);
    TJSTableSlot *slot = name ? tjs_table_add(ctx, &modules->sources_by_name, name) : NULL;
    if (!slot) {
        return -1;
    }
    slot->value = source;
    /* Whoever imports a remote file cannot mend it, so that is decoded as browsers do. */
    bool is_lenient = source->kind == TJS_SOURCE_REMOTE;
    TJSContent text = source->text;
    if (!text.data && tjs_decode_module_text(ctx, &source->bytes, is_lenient, &text) < 0) {
        return tjs_explain(ctx, "%s", name);
    }
    source->text = text;
    if (type != TJS_MODULE_TEXT && is_html(source)) {
        return tjs_fail(ctx, "%s is an HTML page, not %s", name,
                        type == TJS_MODULE_JSON ? "JSON" : "a JavaScript module");
    }
    return 0;
}

static bool is_typescript(const TJSModuleSource *source) {
    return has_suffix(source, ".ts") || has_suffix(source, ".mts") ||
           has_media_type(source, "application/typescript") || has_media_type(source, "text/typescript");
}

static int strip_types(TJSModules *modules, TJSModuleSource *source) {
    JSContext *ctx = modules->ctx;
    JSValue unit = tjs_require(modules->runtime, TYPE_STRIPPER_UNIT);
    if (JS_IsException(unit)) {
        return tjs_explain(ctx, "Cannot run %s", source->name);
    }
    JSValue function = JS_GetPropertyStr(ctx, unit, "stripTypes");
    JSValue arguments[] = {JS_NewStringLen(ctx, source->text.data, source->text.size), JS_NewString(ctx, source->name)};
    bool is_ready = !JS_IsException(function) && !JS_IsException(arguments[0]) && !JS_IsException(arguments[1]);
    JSValue stripped = is_ready ? JS_Call(ctx, function, JS_UNDEFINED, 2, arguments) : JS_EXCEPTION;
    size_t size;
    const char *code = JS_IsException(stripped) ? NULL : JS_ToCStringLen(ctx, &size, stripped);
    int result = code ? tjs_content_copy(ctx, &source->code, code, size) : -1;
    JS_FreeCString(ctx, code);
    JS_FreeValue(ctx, stripped);
    JS_FreeValue(ctx, arguments[1]);
    JS_FreeValue(ctx, arguments[0]);
    JS_FreeValue(ctx, function);
    JS_FreeValue(ctx, unit);
    return result;
}

const TJSContent *tjs_source_code(TJSModules *modules, TJSModuleSource *source) {
    if (!is_typescript(source)) {
        return &source->text;
    }
    return source->code.data || strip_types(modules, source) == 0 ? &source->code : NULL;
}
