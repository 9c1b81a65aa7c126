#include "modules/load/graph.h"

#include "modules/load/content.h"
#include "modules/load/remote.h"
#include "modules/load/scan.h"
#include "modules/resolve/resolve.h"

/* One import that a graph follows. */
typedef struct Visit {
    TJSLink member; /* of the graph's visits */
    TJSLink link;   /* in the graph's ready list, or among the source's waiters */
    TJSGraph *graph;
    TJSModuleSource *requested;
    TJSModuleSource *source; /* where the redirects have led so far */
    TJSModuleType type;
    int redirect_count;
} Visit;

typedef struct Scan {
    TJSGraph *graph;
    const TJSModuleSource *importer;
    int result;
} Scan;

static int add_visit(TJSGraph *graph, TJSModuleSource *source, TJSModuleType type) {
    Visit *visit = js_malloc(graph->modules->ctx, sizeof(*visit));
    if (!visit) {
        return -1;
    }
    *visit = (Visit){.graph = graph, .requested = source, .source = source, .type = type};
    tjs_list_append(&graph->visits, &visit->member);
    tjs_list_append(&graph->ready, &visit->link);
    return 0;
}

static void end_visit(Visit *visit) {
    TJSModules *modules = visit->graph->modules;
    tjs_list_remove(&visit->member);
    tjs_list_remove(&visit->link);
    if (visit->source->download && tjs_list_is_empty(&visit->source->waiters)) {
        tjs_remote_abandon(modules, visit->source);
    }
    js_free(modules->ctx, visit);
}

static bool follow_import(const TJSScannedImport *import, void *user) {
    Scan *scan = user;
    TJSModules *modules = scan->graph->modules;
    JSContext *ctx = modules->ctx;
    if (import->is_dynamic) {
        return true;
    }
    TJSModuleType type = TJS_MODULE_CODE;
    TJSModuleSource *source = NULL;
    char *specifier = js_strndup(ctx, import->specifier, import->specifier_length);
    if (specifier && (!import->type || tjs_parse_module_type(ctx, import->type, import->type_length, &type) == 0)) {
        source = tjs_resolve_import(modules, specifier, scan->importer->url, false);
    }
    js_free(ctx, specifier);
    scan->result = source ? add_visit(scan->graph, source, type) : tjs_ignore_error(ctx);
    return scan->result == 0;
}

static int follow_imports(const Visit *visit) {
    TJSModules *modules = visit->graph->modules;
    TJSModuleSource *source = visit->source;
    if (source->kind == TJS_SOURCE_NATIVE || tjs_source_type(source, visit->type) != TJS_MODULE_CODE ||
        source->modules[TJS_MODULE_CODE] || source->compile_depth > 0 || source->scanned_in == visit->graph->id) {
        return 0;
    }
    source->scanned_in = visit->graph->id;
    modules->has_remote_code |= source->kind == TJS_SOURCE_REMOTE;
    const TJSContent *code = NULL;
    if (tjs_source_verify(modules, visit->requested, source) < 0 ||
        tjs_source_decode(modules, source, TJS_MODULE_CODE) < 0 || !(code = tjs_source_code(modules, source))) {
        return tjs_ignore_error(modules->ctx);
    }
    Scan scan = {visit->graph, source, 0};
    source->use_count++;
    tjs_scan_imports(code->data, code->size, follow_import, &scan);
    source->use_count--;
    return scan.result;
}

/* What failed before this graph began may have been mended since. */
static bool deserves_retry(const TJSGraph *graph, const TJSModuleSource *source) {
    return source->failed_in > 0 && source->failed_in < graph->id && source->use_count == 0;
}

static int run_visit(Visit *visit) {
    TJSGraph *graph = visit->graph;
    TJSModuleSource *source = visit->source;
    int result = 0;
    if (deserves_retry(graph, source)) {
        tjs_source_unload(graph->modules, source);
    }
    bool is_needed = !source->modules[tjs_source_type(source, visit->type)];
    if (is_needed && (source->state == TJS_SOURCE_UNLOADED || source->state == TJS_SOURCE_LOADING)) {
        result = tjs_source_load(graph->modules, source);
    }
    if (result == 0 && source->state == TJS_SOURCE_LOADING) {
        tjs_list_append(&source->waiters, &visit->link);
        return 0;
    }
    if (source->state == TJS_SOURCE_REDIRECTED && visit->redirect_count++ < TJS_MAX_MODULE_REDIRECTS) {
        visit->source = source->target;
        tjs_list_append(&graph->ready, &visit->link);
        return 0;
    }
    if (source->state == TJS_SOURCE_LOADED) {
        result = follow_imports(visit);
    }
    end_visit(visit);
    return result;
}

int tjs_graph_begin(TJSGraph *graph, TJSModules *modules, TJSModuleSource *root, TJSModuleType type) {
    *graph = (TJSGraph){.modules = modules, .id = ++modules->graph_count};
    tjs_list_init(&graph->visits);
    tjs_list_init(&graph->ready);
    return add_visit(graph, root, type);
}

int tjs_graph_advance(TJSGraph *graph) {
    for (TJSLink *link; (link = tjs_list_shift(&graph->ready));) {
        if (tjs_check_interrupt(graph->modules->runtime) < 0 || run_visit(TJS_CONTAINER_OF(link, Visit, link)) < 0) {
            return -1;
        }
    }
    return 0;
}

void tjs_graph_end(TJSGraph *graph) {
    for (TJSLink *member; (member = tjs_list_shift(&graph->visits));) {
        end_visit(TJS_CONTAINER_OF(member, Visit, member));
    }
}

void tjs_graph_wake_waiters(TJSModuleSource *source) {
    for (TJSLink *link; (link = tjs_list_shift(&source->waiters));) {
        TJSGraph *graph = TJS_CONTAINER_OF(link, Visit, link)->graph;
        tjs_list_append(&graph->ready, link);
        if (graph->task) {
            tjs_task_queue(graph->modules->runtime, graph->task);
        }
    }
}
