#include "modules/load/link.h"

#include "modules/load/content.h"
#include "modules/load/instance.h"
#include "modules/load/scan.h"
#include "modules/resolve/resolve.h"
#include "runtime/engine_hooks.h"

typedef struct Search {
    TJSModules *modules;
    const char *export_name;
    const char *module_name;   /* of the exporter. It may be cut short, unless the importer is known */
    const char *importer_name; /* NULL if the engine does not say */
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

static bool is_exporter_name(const Search *search, const char *name) {
    return search->importer_name ? strcmp(name, search->module_name) == 0 : tjs_starts_with(name, search->module_name);
}

static bool is_exporter(const Search *search, JSModuleDef *module) {
    JSContext *ctx = search->modules->ctx;
    JSAtom atom = module ? JS_GetModuleName(ctx, module) : JS_ATOM_NULL;
    const char *name = module ? JS_AtomToCString(ctx, atom) : NULL;
    bool matches = name && is_exporter_name(search, name);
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
    return target && is_exporter(search, target->modules[tjs_source_type(target, import.type)]);
}

static bool check_statement(const TJSScannedImport *import, void *user) {
    Search *search = user;
    JSContext *ctx = search->modules->ctx;
    search->place = import->is_dynamic ? NULL : find_mention(import, search->export_name);
    char *specifier = search->place ? js_strndup(ctx, import->specifier, import->specifier_length) : NULL;
    /* For `export ... from` some engines name the module that has the statement. */
    bool is_reexport = tjs_starts_with(import->statement, "export");
    if (specifier && (leads_to_module(search, import, specifier) ||
                      (is_reexport && is_exporter_name(search, search->importer->name)))) {
        search->specifier = specifier;
        return false;
    }
    js_free(ctx, specifier);
    return true;
}

static void find_statement(Search *search) {
    const TJSTable *sources = &search->modules->sources;
    for (size_t i = 0; i < sources->capacity && !search->specifier; i++) {
        const TJSModuleSource *source = search->importer = sources->slots[i].value;
        if (source && source->modules[TJS_MODULE_CODE] && source->text.data &&
            (!search->importer_name || strcmp(source->name, search->importer_name) == 0)) {
            tjs_scan_imports(source->text.data, source->text.size, check_statement, search);
        }
    }
}

/* Frees `atom`. For JS_FreeCString(). */
static const char *take_name(JSContext *ctx, JSAtom atom) {
    const char *name = atom == JS_ATOM_NULL ? NULL : JS_AtomToCString(ctx, atom);
    JS_FreeAtom(ctx, atom);
    return name;
}

/* Places the pending error at the statement that failed, if the names are known. Frees them. */
static void explain_link_error(TJSModules *modules, JSAtom importer, JSAtom exporter, JSAtom export_name) {
    JSContext *ctx = modules->ctx;
    JSValue error = JS_GetException(ctx);
    Search search = {
        .modules = modules,
        .export_name = take_name(ctx, export_name),
        .module_name = take_name(ctx, exporter),
        .importer_name = take_name(ctx, importer),
    };
    if (search.export_name && search.module_name) {
        find_statement(&search);
    }
    JS_Throw(ctx, error);
    if (search.specifier) {
        const TJSModuleSource *source = search.importer;
        tjs_explain(ctx, "Cannot import \"%s\" from %s", search.specifier, source->name);
        tjs_place_error(ctx, source->name,
                        tjs_find_place(source->text.data, (size_t)(search.place - source->text.data)));
    }
    js_free(ctx, search.specifier);
    JS_FreeCString(ctx, search.importer_name);
    JS_FreeCString(ctx, search.module_name);
    JS_FreeCString(ctx, search.export_name);
}

JSValue tjs_link_and_evaluate(TJSModules *modules, JSValue module) {
    JSAtom importer;
    JSAtom exporter;
    JSAtom export_name;
    JSValue promise = tjs_engine_eval_module(modules->ctx, module, &importer, &exporter, &export_name);
    if (JS_IsException(promise)) {
        explain_link_error(modules, importer, exporter, export_name);
    }
    return promise;
}

int tjs_start_module(TJSModules *modules, JSModuleDef *module) {
    JSValue promise = tjs_link_and_evaluate(modules, JS_DupValue(modules->ctx, JS_MKPTR(JS_TAG_MODULE, module)));
    JS_FreeValue(modules->ctx, promise);
    return JS_IsException(promise) ? -1 : 0;
}
