#include "modules/load/instance.h"

#include "modules/load/compile.h"
#include "modules/load/content.h"
#include "modules/load/graph.h"
#include "modules/load/scan.h"
#include "modules/load/synthetic.h"
#include "modules/resolve/hints.h"
#include "modules/resolve/import_map.h"

/* A data: URL can be as long as a file. */
#define MAX_QUOTED_LENGTH 1000

typedef struct Search {
    const char *specifier;
    const char *found;
} Search;

static bool match_specifier(const TJSScannedImport *import, void *user) {
    Search *search = user;
    if (strlen(search->specifier) == import->specifier_length &&
        memcmp(search->specifier, import->specifier, import->specifier_length) == 0) {
        search->found = import->specifier - 1;
    }
    return !search->found;
}

int tjs_import_explain(TJSModules *modules, const TJSImport *import) {
    JSContext *ctx = modules->ctx;
    if (!import->importer) {
        return tjs_explain(ctx, "Cannot import \"%.*s\"", MAX_QUOTED_LENGTH, import->specifier);
    }
    tjs_explain(ctx, "Cannot import \"%.*s\" from %.*s", MAX_QUOTED_LENGTH, import->specifier, MAX_QUOTED_LENGTH,
                import->importer);
    const TJSModuleSource *importer = tjs_table_get(&modules->sources_by_name, import->importer);
    Search search = {import->specifier, NULL};
    if (importer && importer->text.data) {
        const char *text = importer->text.data;
        tjs_scan_imports(text, importer->text.size, match_specifier, &search);
        if (search.found) {
            tjs_place_error(ctx, import->importer, tjs_find_place(text, (size_t)(search.found - text)));
        }
    }
    return -1;
}

TJSModuleSource *tjs_import_target(const TJSImport *import) {
    TJSModuleSource *source = import->requested;
    for (int count = 0; source->state == TJS_SOURCE_REDIRECTED; count++) {
        if (count == TJS_MAX_MODULE_REDIRECTS) {
            return NULL;
        }
        source = source->target;
    }
    return source;
}

bool tjs_import_needs_loading(const TJSImport *import) {
    const TJSModuleSource *source = tjs_import_target(import);
    return source && !source->modules[tjs_source_type(source, import->type)] &&
           (source->state == TJS_SOURCE_UNLOADED || source->state == TJS_SOURCE_LOADING);
}

int tjs_import_wait(TJSModules *modules, const TJSImport *import) {
    TJSGraph graph;
    int result = tjs_graph_begin(&graph, modules, import->requested, import->type);
    while (result == 0 && (result = tjs_graph_advance(&graph)) == 0 && !tjs_graph_is_done(&graph)) {
        result = tjs_wait_for_io(modules->runtime);
    }
    tjs_graph_end(&graph);
    return result;
}

/* The failures that are the import's, and not of something in the module's text. */
static int check_source(TJSModules *modules, const TJSImport *import, TJSModuleSource *source, TJSModuleType type) {
    JSContext *ctx = modules->ctx;
    if (source->modules[type]) {
        return tjs_source_verify(modules, import->requested, source);
    }
    if (source->state == TJS_SOURCE_FAILED) {
        tjs_source_throw(modules, source);
        tjs_suggest_specifier(modules, import->specifier, import->requested);
        return -1;
    }
    if (source->state != TJS_SOURCE_LOADED) {
        return tjs_fail(ctx, "%s is still being loaded", source->url);
    }
    if (source->kind == TJS_SOURCE_NATIVE) {
        return type == TJS_MODULE_CODE ? 0 : tjs_fail(ctx, "it is a native module, which takes no type");
    }
    if (tjs_source_verify(modules, import->requested, source) < 0) {
        return -1;
    }
    return type == TJS_MODULE_BYTES ? 0 : tjs_source_decode(modules, source, type);
}

static bool is_reloadable(const TJSModuleSource *source) {
    return (source->kind == TJS_SOURCE_FILE || source->kind == TJS_SOURCE_SCHEME) && source->use_count == 0 &&
           !source->modules[TJS_MODULE_CODE];
}

/* Has a later import read the file again, since its author may have mended it. */
static int note_failure(const TJSModules *modules, TJSModuleSource *source) {
    if (source->state == TJS_SOURCE_LOADED && is_reloadable(source)) {
        source->failed_in = modules->graph_count;
    }
    return -1;
}

static int instantiate_data(TJSModules *modules, TJSModuleSource *source, TJSModuleType type) {
    source->modules[type] = tjs_new_synthetic_module(modules, source, type);
    if (!source->modules[type]) {
        return -1;
    }
    /* The module has its own copy. A small file may still be wanted as another type, or for an integrity check. */
    enum {
        LARGEST_KEPT = 64 * 1024
    };
    if (source->bytes.size > LARGEST_KEPT && is_reloadable(source) && source->scanned_in == 0 &&
        !tjs_import_map_has_integrity(modules->import_map)) {
        tjs_source_unload(modules, source);
    }
    return 0;
}

int tjs_import_instantiate(TJSModules *modules, const TJSImport *import, JSModuleDef **module) {
    if (tjs_import_needs_loading(import) && tjs_import_wait(modules, import) < 0) {
        return -1;
    }
    TJSModuleSource *source = tjs_import_target(import);
    if (!source) {
        tjs_fail(modules->ctx, "%s redirects more than %d times", import->requested->url, TJS_MAX_MODULE_REDIRECTS);
        return tjs_import_explain(modules, import);
    }
    TJSModuleType type = tjs_source_type(source, import->type);
    if (check_source(modules, import, source, type) < 0) {
        tjs_import_explain(modules, import);
        return note_failure(modules, source);
    }
    int result = 0;
    if (type == TJS_MODULE_CODE && source->kind != TJS_SOURCE_NATIVE) {
        source->is_main |= import->is_main;
        result = tjs_compile_source(modules, source, import->importer);
    } else if (!source->modules[type]) {
        result = instantiate_data(modules, source, type);
    }
    *module = source->modules[type];
    return result < 0 ? note_failure(modules, source) : 0;
}
