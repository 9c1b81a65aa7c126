#include "modules/load/compile.h"

#include "modules/common/location.h"
#include "modules/load/content.h"
#include "modules/resolve/resolve.h"

/* ---- import.meta ---- */

static JSValue resolve_for_script(JSContext *ctx, JSValueConst this_obj, int argc, JSValueConst *argv, int magic,
                                  JSValueConst *data) {
    (void)this_obj;
    (void)magic;
    if (argc < 1) {
        return JS_ThrowTypeError(ctx, "import.meta.resolve needs a specifier");
    }
    TJSModules *modules = tjs_modules(TJS_GetRuntime(ctx));
    const char *specifier = modules ? JS_ToCString(ctx, argv[0]) : NULL;
    const char *importer = specifier ? JS_ToCString(ctx, data[0]) : NULL;
    char *url = importer ? tjs_resolve_specifier(modules, specifier, importer) : NULL;
    if (importer && !url) {
        tjs_explain(ctx, "Cannot resolve \"%s\" from %s", specifier, importer);
    }
    JSValue result = url ? JS_NewString(ctx, url) : JS_EXCEPTION;
    js_free(ctx, url);
    JS_FreeCString(ctx, importer);
    JS_FreeCString(ctx, specifier);
    return result;
}

/* Takes `value`, which may be JS_EXCEPTION. */
static bool define(JSContext *ctx, JSValueConst meta, const char *name, JSValue value) {
    return !JS_IsException(value) && JS_DefinePropertyValueStr(ctx, meta, name, value, JS_PROP_C_W_E) >= 0;
}

static bool define_file_properties(JSContext *ctx, JSValueConst meta, const char *url) {
    char *path = tjs_path_of_url(ctx, url);
    if (!path) {
        return tjs_ignore_error(ctx) == 0;
    }
    const char *slash = strrchr(path, '/');
    size_t folder_length = slash && slash > path ? (size_t)(slash - path) : 1;
    bool is_defined = define(ctx, meta, "path", JS_NewString(ctx, path)) &&
                      define(ctx, meta, "dirname", JS_NewStringLen(ctx, path, folder_length)) &&
                      define(ctx, meta, "basename", JS_NewString(ctx, slash ? slash + 1 : path));
    js_free(ctx, path);
    return is_defined;
}

int tjs_set_import_meta(JSContext *ctx, JSModuleDef *module, const char *url, bool is_main) {
    JSValue meta = JS_GetImportMeta(ctx, module);
    JSValue url_value = JS_IsException(meta) ? JS_EXCEPTION : JS_NewString(ctx, url);
    bool is_defined =
        define(ctx, meta, "url", JS_DupValue(ctx, url_value)) && define(ctx, meta, "main", JS_NewBool(ctx, is_main)) &&
        define(ctx, meta, "resolve", JS_NewCFunctionData2(ctx, resolve_for_script, "resolve", 1, 0, 1, &url_value)) &&
        (!tjs_starts_with(url, "file:") || define_file_properties(ctx, meta, url));
    JS_FreeValue(ctx, url_value);
    JS_FreeValue(ctx, meta);
    return is_defined ? 0 : -1;
}

/* ---- Names. The engine finds import.meta, and a module in a cycle, by the first module that has the name. ---- */

int tjs_reserve_module_name(TJSModules *modules, const char *name) {
    return tjs_table_add(modules->ctx, &modules->taken_names, name) ? 0 : -1;
}

static bool is_taken(const TJSModules *modules, const char *name) {
    return tjs_table_find(&modules->taken_names, name, strlen(name));
}

static int choose_free_name(TJSModules *modules, TJSModuleSource *source) {
    JSContext *ctx = modules->ctx;
    if (!source->is_name_spoiled && !is_taken(modules, source->name)) {
        return 0;
    }
    if (tjs_reserve_module_name(modules, source->name) < 0) {
        return -1;
    }
    char *name = is_taken(modules, source->url) ? tjs_sprintf(ctx, "%s#%zu", source->url, modules->taken_names.count)
                                                : js_strdup(ctx, source->url);
    TJSTableSlot *slot = name ? tjs_table_add(ctx, &modules->sources_by_name, name) : NULL;
    if (!slot) {
        js_free(ctx, name);
        return -1;
    }
    slot->value = source;
    js_free(ctx, source->name);
    source->name = name;
    source->is_name_spoiled = false;
    return 0;
}

/*
 * ---- Cycles ----
 *
 * The engine frees a module whose imports fail, even when modules in a cycle with it were compiled and point to it.
 * So those are provisional until the outermost module of their cycle is compiled, and are never used if that fails.
 */

static void note_cycle(TJSModuleSource *importer, size_t depth) {
    if (importer && depth > 0 && depth <= importer->compile_depth &&
        (importer->cycle_depth == 0 || depth < importer->cycle_depth)) {
        importer->cycle_depth = depth;
    }
}

static void discard(TJSModuleSource *source) {
    source->modules[TJS_MODULE_CODE] = NULL;
    source->is_name_spoiled = true;
}

/* Ends the cycle of the modules that have become provisional since `last`. */
static void close_cycle(TJSModules *modules, const TJSModuleSource *last, bool is_whole) {
    for (; modules->provisional != last; modules->provisional = modules->provisional->next_provisional) {
        modules->provisional->cycle_depth = 0;
        if (!is_whole) {
            discard(modules->provisional);
        }
    }
}

static int rejoin_cycle(TJSModules *modules, const TJSModuleSource *source, const char *importer) {
    if (!importer || strcmp(importer, modules->compiling->name) != 0) {
        return tjs_fail(modules->ctx, "Cannot import %s from a callback that runs while it is being compiled",
                        source->name);
    }
    /* A provisional module's own depth has been reused, but the outermost module of its cycle still has its own. */
    size_t depth = source->compile_depth > 0 ? source->compile_depth : source->cycle_depth;
    note_cycle(modules->compiling,
               depth < modules->compiling->compile_depth ? depth : modules->compiling->compile_depth);
    return 0;
}

/* ---- Compiling ---- */

static int compile(TJSModules *modules, TJSModuleSource *source) {
    JSContext *ctx = modules->ctx;
    const TJSContent *code = tjs_source_code(modules, source);
    if (!code) {
        return -1;
    }
    JSValue compiled =
        JS_Eval(ctx, code->data, code->size, source->name, JS_EVAL_TYPE_MODULE | JS_EVAL_FLAG_COMPILE_ONLY);
    if (JS_IsException(compiled)) {
        return -1;
    }
    /* The context keeps the module. */
    source->modules[TJS_MODULE_CODE] = JS_VALUE_GET_PTR(compiled);
    JS_FreeValue(ctx, compiled);
    if (tjs_set_import_meta(ctx, source->modules[TJS_MODULE_CODE], source->url, source->is_main) < 0) {
        discard(source);
        return -1;
    }
    return 0;
}

int tjs_compile_source(TJSModules *modules, TJSModuleSource *source, const char *importer) {
    if (source->compile_depth > 0 || source->cycle_depth > 0) {
        return rejoin_cycle(modules, source, importer);
    }
    if (source->modules[TJS_MODULE_CODE]) {
        return 0;
    }
    if (choose_free_name(modules, source) < 0) {
        return -1;
    }
    TJSModuleSource *outer = modules->compiling;
    const TJSModuleSource *last_provisional = modules->provisional;
    size_t depth = outer ? outer->compile_depth + 1 : 1;
    modules->has_remote_code |= source->kind == TJS_SOURCE_REMOTE;
    modules->compiling = source;
    source->compile_depth = depth;
    source->use_count++;
    int result = compile(modules, source);
    source->use_count--;
    source->compile_depth = 0;
    modules->compiling = outer;

    if (result == 0) {
        source->failed_in = 0;
        if (source->use_count == 0) {
            tjs_content_free(modules->ctx, &source->code);
        }
    }
    if (result == 0 && source->cycle_depth > 0 && source->cycle_depth < depth) {
        source->next_provisional = modules->provisional;
        modules->provisional = source;
        note_cycle(outer, source->cycle_depth);
    } else {
        source->cycle_depth = 0;
        close_cycle(modules, last_provisional, result == 0);
    }
    return result;
}
