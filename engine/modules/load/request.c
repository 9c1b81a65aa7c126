#include "modules/load/request.h"

#include "modules/load/graph.h"
#include "modules/load/link.h"

typedef struct Request {
    TJSLink link;
    TJSTask task;
    TJSGraph graph;
    TJSImport import; /* owns its strings */
    TJSOrigin *origin;
    JSValue settlers[2];
    bool is_hosts;
} Request;

static void free_request(Request *request) {
    JSContext *ctx = request->graph.modules->ctx;
    tjs_list_remove(&request->link);
    tjs_task_cancel(&request->task);
    tjs_graph_end(&request->graph);
    tjs_origin_release(request->origin);
    JS_FreeValue(ctx, request->settlers[0]);
    JS_FreeValue(ctx, request->settlers[1]);
    js_free(ctx, (char *)request->import.specifier);
    js_free(ctx, (char *)request->import.importer);
    js_free(ctx, request);
}

static bool init_requests(TJSRuntime *runtime, void *state) {
    (void)runtime;
    tjs_list_init(state);
    return true;
}

static void cancel_requests(TJSRuntime *runtime, void *state, const TJSOrigin *origin) {
    (void)runtime;
    TJSLink *requests = state;
    for (TJSLink *link = requests->next, *next; link != requests; link = next) {
        next = link->next;
        Request *request = TJS_CONTAINER_OF(link, Request, link);
        if (request->origin == origin) {
            free_request(request);
        }
    }
}

static void close_requests(TJSRuntime *runtime, void *state) {
    (void)runtime;
    for (TJSLink *link; (link = tjs_list_shift(state));) {
        free_request(TJS_CONTAINER_OF(link, Request, link));
    }
}

static const TJSPartType requests_part = {
    .size = sizeof(TJSLink), .init = init_requests, .cancel = cancel_requests, .close = close_requests};

static void enlist(Request *request) {
    request->graph.task = &request->task;
    tjs_list_append(tjs_find_part(request->graph.modules->runtime, &requests_part), &request->link);
}

/* Gives a promise of the namespace, which only the engine's own import() can make of the evaluation's promise. */
static JSValue run_module(TJSModules *modules, const TJSImport *import) {
    JSModuleDef *module;
    if (tjs_import_instantiate(modules, import, &module) < 0 || tjs_start_module(modules, module) < 0) {
        return JS_EXCEPTION;
    }
    modules->root = module;
    JSValue promise = JS_LoadModule(modules->ctx, "", "");
    modules->root = NULL;
    return promise;
}

/* Takes `outcome`, and rejects when it is JS_EXCEPTION. */
static int settle(JSContext *ctx, JSValueConst *settlers, JSValue outcome) {
    bool has_failed = JS_IsException(outcome);
    JSValue value = has_failed ? JS_GetException(ctx) : outcome;
    JSValue result = JS_Call(ctx, settlers[has_failed], JS_UNDEFINED, 1, &value);
    JS_FreeValue(ctx, value);
    JS_FreeValue(ctx, result);
    return JS_IsException(result) ? -1 : 0;
}

static bool is_uncatchable_pending(JSContext *ctx) {
    JSValue error = JS_GetException(ctx);
    bool is_uncatchable = JS_IsUncatchableError(error);
    JS_Throw(ctx, error);
    return is_uncatchable;
}

static void run_request(TJSRuntime *runtime, TJSTask *task) {
    if (!runtime) {
        return;
    }
    Request *request = TJS_CONTAINER_OF(task, Request, task);
    TJSModules *modules = request->graph.modules;
    JSContext *ctx = modules->ctx;
    /* Scripts run below. Meanwhile the request can be neither cancelled nor run again by a nested loop. */
    tjs_list_remove(&request->link);
    request->graph.task = NULL;

    TJSEntry entry;
    tjs_enter(runtime, &entry, request->origin);
    int status = tjs_graph_advance(&request->graph);
    bool is_over = status < 0 || tjs_graph_is_done(&request->graph);
    JSValue outcome = status < 0 ? JS_EXCEPTION : is_over ? run_module(modules, &request->import) : JS_UNDEFINED;
    outcome = tjs_leave(runtime, &entry, outcome);
    if (!is_over && !JS_IsException(outcome)) {
        enlist(request);
        return;
    }
    /* The host's promise learns of a deadline. A script must not catch one, so there it stays an uncaught error. */
    if (!JS_IsException(outcome) || !is_uncatchable_pending(ctx) || request->is_hosts) {
        tjs_enter(runtime, &entry, request->is_hosts ? NULL : request->origin);
        tjs_leave_with_status(runtime, &entry, settle(ctx, request->settlers, outcome));
    }
    free_request(request);
}

/* Not yet in the runtime's list. NULL throws. */
static Request *new_request(TJSModules *modules, const TJSImport *import) {
    JSContext *ctx = modules->ctx;
    if (!tjs_part(modules->runtime, &requests_part)) {
        JS_ThrowOutOfMemory(ctx);
        return NULL;
    }
    Request *request = js_malloc(ctx, sizeof(*request));
    if (!request) {
        return NULL;
    }
    *request = (Request){.import = *import, .settlers = {JS_UNDEFINED, JS_UNDEFINED}};
    tjs_list_init(&request->link);
    tjs_task_init(&request->task, run_request);
    request->origin = tjs_origin_current(modules->runtime);
    request->import.specifier = js_strdup(ctx, import->specifier);
    request->import.importer = import->importer ? js_strdup(ctx, import->importer) : NULL;
    if (tjs_graph_begin(&request->graph, modules, import->requested, import->type) < 0 || !request->import.specifier ||
        (import->importer && !request->import.importer)) {
        free_request(request);
        return NULL;
    }
    return request;
}

/* Hands it to the loop, and returns its promise. */
static JSValue submit(Request *request) {
    TJSModules *modules = request->graph.modules;
    JSValue settlers[2];
    JSValue promise = JS_NewPromiseCapability(modules->ctx, settlers);
    if (JS_IsException(promise)) {
        free_request(request);
        return JS_EXCEPTION;
    }
    memcpy(request->settlers, settlers, sizeof(settlers));
    enlist(request);
    tjs_task_queue(modules->runtime, &request->task);
    return promise;
}

JSValue tjs_request_import(TJSModules *modules, const TJSImport *import) {
    Request *request = new_request(modules, import);
    if (!request) {
        return JS_EXCEPTION;
    }
    request->is_hosts = true;
    return submit(request);
}

JSValue tjs_request_if_slow(TJSModules *modules, const TJSImport *import) {
    Request *request = new_request(modules, import);
    if (!request) {
        return JS_EXCEPTION;
    }
    int status = tjs_graph_advance(&request->graph);
    if (status == 0 && !tjs_graph_is_done(&request->graph)) {
        return submit(request);
    }
    free_request(request);
    return status < 0 ? JS_EXCEPTION : JS_UNDEFINED;
}
