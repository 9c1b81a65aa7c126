#include "modules/load/link.h"

#include "modules/load/content.h"
#include "modules/load/instance.h"
#include "modules/load/scan.h"
#include "modules/resolve/resolve.h"

/* The engine's link errors have these words, and say nothing of the importer. */
#define BEFORE_EXPORT "export '"
#define BEFORE_MODULE "' in module '"

typedef struct Search {
    TJSModules *modules;
    const char *export_name;
    const char *module_name; /* may be cut short */
    const TJSModuleSource *importer;
    char *specifier; /* once it is found */
    const char *place;
} Search;

static bool is_separator(char c) {
    return strchr(" \t\r\n{},\"'", c) != NULL;
}

/* Where the statement mentions the export, or NULL. */
static const char *find_mention(const TJSScannedImport *import, const char *name) {
    size_t length = strlen(name);
    const char *clause = import->statement + strlen("import");
    for (const char *at = clause; at + length < import->specifier; at++) {
        if (is_separator(at[-1]) && strncmp(at, name, length) == 0 && is_separator(at[length])) {
            return at;
        }
    }
    clause += strspn(clause, " \t\r\n");
    return strcmp(name, "default") == 0 && !strchr("{*\"'", *clause) ? clause : NULL;
}

static bool has_name(JSContext *ctx, JSModuleDef *module, const char *start_of_name) {
    JSAtom atom = module ? JS_GetModuleName(ctx, module) : JS_ATOM_NULL;
    const char *name = module ? JS_AtomToCString(ctx, atom) : NULL;
    bool matches = name && tjs_starts_with(name, start_of_name);
    JS_FreeCString(ctx, name);
    JS_FreeAtom(ctx, atom);
    return matches;
}

static bool leads_to_module(const Search *search, const TJSScannedImport *scanned, const char *specifier) {
    TJSModules *modules = search->modules;
    TJSImport import = {0};
    char *url = tjs_resolve_specifier(modules, specifier, search->importer->url);
    if (url && (!scanned->type ||
                tjs_parse_module_type(modules->ctx, scanned->type, scanned->type_length, &import.type) == 0)) {
        import.requested = tjs_table_get(&modules->sources, url);
    }
    js_free(modules->ctx, url);
    const TJSModuleSource *target = import.requested ? tjs_import_target(&import) : NULL;
    return target && has_name(modules->ctx, target->modules[tjs_source_type(target, import.type)], search->module_name);
}

static bool check_statement(const TJSScannedImport *import, void *user) {
    Search *search = user;
    JSContext *ctx = search->modules->ctx;
    search->place = import->is_dynamic ? NULL : find_mention(import, search->export_name);
    char *specifier = search->place ? js_strndup(ctx, import->specifier, import->specifier_length) : NULL;
    /* For `export ... from` some engines name the module that has the statement. */
    bool is_reexport = tjs_starts_with(import->statement, "export");
    if (specifier && (leads_to_module(search, import, specifier) ||
                      (is_reexport && tjs_starts_with(search->importer->name, search->module_name)))) {
        search->specifier = specifier;
        return false;
    }
    js_free(ctx, specifier);
    return true;
}

/* Cuts `message` up. */
static void find_statement(Search *search, char *message) {
    char *export_name = strstr(message, BEFORE_EXPORT);
    char *module_name = export_name ? strstr(export_name, BEFORE_MODULE) : NULL;
    if (!module_name) {
        return;
    }
    char *end = strrchr(module_name + strlen(BEFORE_MODULE), '\'');
    *(end ? end : module_name) = '\0';
    *module_name = '\0';
    search->export_name = export_name + strlen(BEFORE_EXPORT);
    search->module_name = module_name + strlen(BEFORE_MODULE);
    const TJSTable *sources = &search->modules->sources;
    for (size_t i = 0; i < sources->capacity && !search->specifier; i++) {
        const TJSModuleSource *source = search->importer = sources->slots[i].value;
        if (source && source->modules[TJS_MODULE_CODE] && source->text.data) {
            tjs_scan_imports(source->text.data, source->text.size, check_statement, search);
        }
    }
}

static void explain_link_error(TJSModules *modules) {
    JSContext *ctx = modules->ctx;
    JSValue error = JS_GetException(ctx);
    const char *text = JS_ToCString(ctx, error);
    char *message = text ? js_strdup(ctx, text) : NULL;
    Search search = {.modules = modules};
    if (message) {
        find_statement(&search, message);
    }
    JS_Throw(ctx, error);
    if (search.specifier) {
        const TJSModuleSource *importer = search.importer;
        tjs_explain(ctx, "Cannot import \"%s\" from %s", search.specifier, importer->name);
        tjs_place_error(ctx, importer->name,
                        tjs_find_place(importer->text.data, (size_t)(search.place - importer->text.data)));
    }
    js_free(ctx, search.specifier);
    js_free(ctx, message);
    JS_FreeCString(ctx, text);
}

JSValue tjs_link_and_evaluate(TJSModules *modules, JSValue module) {
    JSValue promise = JS_EvalFunction(modules->ctx, module);
    if (JS_IsException(promise) && !tjs_is_limit_error_pending(modules->ctx)) {
        explain_link_error(modules);
    }
    return promise;
}

int tjs_start_module(TJSModules *modules, JSModuleDef *module) {
    JSValue promise = tjs_link_and_evaluate(modules, JS_DupValue(modules->ctx, JS_MKPTR(JS_TAG_MODULE, module)));
    JS_FreeValue(modules->ctx, promise);
    return JS_IsException(promise) ? -1 : 0;
}
