/*
 * The engine's hooks. The engine would look modules up by name alone, so the first hook does all the work and answers
 * with a name that no module has; the engine then calls the second, which hands over the module.
 */
#include "modules/loader.h"

#include "modules/load/compile.h"
#include "modules/load/instance.h"
#include "modules/load/link.h"
#include "modules/load/request.h"
#include "modules/load/synthetic.h"
#include "modules/resolve/resolve.h"

#define UNUSED_NAME "\x01"

static int read_type(JSContext *ctx, JSValueConst attributes, JSAtom key, TJSModuleType *type) {
    const char *name = JS_AtomToCString(ctx, key);
    if (!name) {
        return -1;
    }
    if (strcmp(name, "type") != 0) {
        JS_ThrowSyntaxError(ctx, "the attribute \"%s\" is unknown; there is only \"type\"", name);
        JS_FreeCString(ctx, name);
        return -1;
    }
    JS_FreeCString(ctx, name);
    JSValue value = JS_GetProperty(ctx, attributes, key);
    size_t length;
    const char *text = JS_IsException(value) ? NULL : JS_ToCStringLen(ctx, &length, value);
    int result = text ? tjs_parse_module_type(ctx, text, length, type) : -1;
    JS_FreeCString(ctx, text);
    JS_FreeValue(ctx, value);
    return result;
}

static int read_attributes(JSContext *ctx, JSValueConst attributes, TJSModuleType *type) {
    JSPropertyEnum *keys;
    uint32_t count;
    if (!JS_IsObject(attributes)) {
        return 0;
    }
    if (JS_GetOwnPropertyNames(ctx, &keys, &count, attributes, JS_GPN_STRING_MASK) < 0) {
        return -1;
    }
    int result = 0;
    for (uint32_t i = 0; i < count && result == 0; i++) {
        result = read_type(ctx, attributes, keys[i].atom, type);
    }
    JS_FreePropertyEnum(ctx, keys, count);
    return result;
}

static int resolve(TJSModules *modules, TJSImport *import, JSValueConst attributes) {
    char *importer_url = tjs_url_of_name(modules, import->importer);
    if (importer_url && read_attributes(modules->ctx, attributes, &import->type) == 0) {
        bool is_eval_code = strcmp(import->importer, TJS_EVAL_CODE_NAME) == 0;
        import->requested = tjs_resolve_import(modules, import->specifier, importer_url, is_eval_code);
    }
    js_free(modules->ctx, importer_url);
    return import->requested ? 0 : tjs_import_explain(modules, import);
}

static JSValue forward_then(JSContext *ctx, JSValueConst this_obj, int argc, JSValueConst *argv, int magic,
                            JSValueConst *promise) {
    (void)this_obj;
    (void)magic;
    JSValue then = JS_GetPropertyStr(ctx, *promise, "then");
    JSValue result = JS_IsException(then) ? then : JS_Call(ctx, then, *promise, argc, argv);
    JS_FreeValue(ctx, then);
    return result;
}

/*
 * The engine needs a module at once, even for import(). But it resolves the promise with the module's namespace, so a
 * stand-in that exports `then` can pass on the real namespace once that has been downloaded.
 */
static int answer_dynamic_import(TJSModules *modules, const TJSImport *import, JSModuleDef **module) {
    JSContext *ctx = modules->ctx;
    JSValue promise = tjs_request_if_slow(modules, import);
    if (JS_IsUndefined(promise)) {
        return tjs_import_instantiate(modules, import, module) < 0 ? -1 : tjs_start_module(modules, *module);
    }
    JSValue then = JS_IsException(promise) ? promise : JS_NewCFunctionData(ctx, forward_then, 2, 0, 1, &promise);
    JS_FreeValue(ctx, promise);
    *module = tjs_new_value_module(ctx, "<import>", "then", then);
    return *module ? 0 : -1;
}

static int answer(TJSModules *modules, TJSImport *import, JSValueConst attributes, JSModuleDef **module) {
    if (modules->root) {
        *module = modules->root;
        modules->root = NULL;
        return 0;
    }
    modules->has_imported = true;
    if (resolve(modules, import, attributes) < 0) {
        return -1;
    }
    if (modules->compiling && strcmp(modules->compiling->name, import->importer) == 0) {
        return tjs_import_instantiate(modules, import, module);
    }
    if (!modules->compiling && tjs_is_called_by_job(modules->runtime)) {
        return answer_dynamic_import(modules, import, module);
    }
    /* The host is compiling a snippet, and that cannot be put off. */
    if (tjs_reserve_module_name(modules, import->importer) < 0 || tjs_import_wait(modules, import) < 0) {
        return -1;
    }
    return tjs_import_instantiate(modules, import, module);
}

static char *normalize_hook(JSContext *ctx, const char *importer, const char *specifier, JSValueConst attributes,
                            void *runtime) {
    TJSModules *modules = tjs_modules(runtime);
    TJSImport import = {.specifier = specifier, .importer = importer};
    JSModuleDef *module = NULL;
    if (!modules || answer(modules, &import, attributes, &module) < 0) {
        return NULL;
    }
    modules->answer = module;
    /* In a cycle only the engine has the unfinished module, and finds it by its name. */
    return js_strdup(ctx, module ? UNUSED_NAME : tjs_import_target(&import)->name);
}

static JSModuleDef *load_hook(JSContext *ctx, const char *name, void *runtime, JSValueConst attributes) {
    (void)attributes;
    const TJSModules *modules = tjs_modules(runtime);
    if (modules && !modules->answer) {
        tjs_fail(ctx, "Cannot import %s while it is being compiled", name);
    }
    return modules ? modules->answer : NULL;
}

int tjs_modules_install(TJSRuntime *runtime) {
    JSRuntime *engine = JS_GetRuntime(TJS_GetJSContext(runtime));
    JS_SetModuleLoaderFunc2(engine, NULL, load_hook, NULL, runtime);
    JS_SetModuleNormalizeFunc2(engine, normalize_hook);
    return 0;
}

JSValue tjs_modules_run(TJSRuntime *runtime, JSValue module, const char *filename) {
    JSContext *ctx = TJS_GetJSContext(runtime);
    TJSModules *modules = tjs_modules(runtime);
    char *url = modules && tjs_reserve_module_name(modules, filename) == 0 ? tjs_url_of_name(modules, filename) : NULL;
    int result = url ? tjs_set_import_meta(ctx, JS_VALUE_GET_PTR(module), url, false) : -1;
    js_free(ctx, url);
    if (result < 0) {
        JS_FreeValue(ctx, module);
        return JS_EXCEPTION;
    }
    return tjs_link_and_evaluate(modules, module);
}
