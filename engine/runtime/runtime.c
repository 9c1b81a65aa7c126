/* Making and freeing a runtime. */
#include "platform/file_locks.h"
#include "runtime/state.h"

#include <stdlib.h>

#define DEFAULT_STACK_SIZE ((size_t)1024 * 1024)
#define DEFAULT_TIME_SLICE_MS 5
#define LEAST_MEM_LIMIT ((size_t)256 * 1024)
#define LEAST_STACK_SIZE ((size_t)16 * 1024)

#define TEXT_OF(value) #value
#define VERSION_TEXT(major, minor, patch) TEXT_OF(major) "." TEXT_OF(minor) "." TEXT_OF(patch)

const char *TJS_GetVersion(void) {
    return VERSION_TEXT(TJS_VERSION_MAJOR, TJS_VERSION_MINOR, TJS_VERSION_PATCH);
}

const char *TJS_CheckRunOptions(const TJSRunOptions *options) {
    if (!options) {
        return NULL;
    }
    if (options->version < 0 || options->version > TJS_RUN_OPTIONS_VERSION) {
        return "TJSRunOptions.version is newer than this libtxiki knows";
    }
    if (options->mem_limit != 0 && options->mem_limit < LEAST_MEM_LIMIT) {
        return "the memory limit is below 256 KiB, which an empty runtime needs";
    }
    if (options->stack_size != 0 && options->stack_size < LEAST_STACK_SIZE) {
        return "the stack size is below 16 KiB, which the smallest script needs";
    }
    return options->timeout_ms > UINT32_MAX ? "the time limit is above 2^32 - 1 ms" : NULL;
}

/* The language's own globals. What the engine offers of the web's is replaced by ours. */
static JSContext *new_context(JSRuntime *engine) {
    JSContext *ctx = JS_NewContextRaw(engine);
    if (ctx && (JS_AddIntrinsicBaseObjects(ctx) || JS_AddIntrinsicDate(ctx) || JS_AddIntrinsicEval(ctx) ||
                JS_AddIntrinsicRegExp(ctx) || JS_AddIntrinsicJSON(ctx) || JS_AddIntrinsicProxy(ctx) ||
                JS_AddIntrinsicMapSet(ctx) || JS_AddIntrinsicTypedArrays(ctx) || JS_AddIntrinsicPromise(ctx) ||
                JS_AddIntrinsicWeakRef(ctx))) {
        JS_FreeContext(ctx);
        return NULL;
    }
    return ctx;
}

static int keep_promise_then(TJSRuntime *runtime) {
    JSContext *ctx = runtime->ctx;
    JSValue global = JS_GetGlobalObject(ctx);
    JSValue constructor = JS_GetPropertyStr(ctx, global, "Promise");
    JSValue prototype = JS_GetPropertyStr(ctx, constructor, "prototype");
    runtime->promise_then = JS_GetPropertyStr(ctx, prototype, "then");
    JS_FreeValue(ctx, prototype);
    JS_FreeValue(ctx, constructor);
    JS_FreeValue(ctx, global);
    return JS_IsException(runtime->promise_then) ? -1 : 0;
}

static bool start_engine(TJSRuntime *runtime) {
    runtime->engine = tjs_memory_new_engine(&runtime->memory);
    runtime->ctx = runtime->engine ? new_context(runtime->engine) : NULL;
    /* The engine passes over some failures, and would give a context with built-ins missing. */
    if (!runtime->ctx || runtime->memory.was_refused) {
        return false;
    }
    tjs_classes_reserve(runtime);
    JS_SetRuntimeOpaque(runtime->engine, runtime);
    JS_SetInterruptHandler(runtime->engine, tjs_handle_interrupt, runtime);
    JS_SetHostPromiseRejectionTracker(runtime->engine, tjs_rejections_track, runtime);
    if (tjs_shapes_keep(runtime) < 0 || keep_promise_then(runtime) < 0 || tjs_scopes_install(runtime) < 0 ||
        tjs_units_install(runtime) < 0) {
        return false;
    }
    runtime->stack_budget = tjs_stack_budget(runtime->stack_size);
    JS_SetMaxStackSize(runtime->engine, runtime->stack_budget);
    return true;
}

TJSRuntime *tjs_runtime_new(const TJSRunOptions *options, const TJSAssembly *assembly) {
    static const TJSRunOptions defaults = {0};
    TJSRuntime *runtime = TJS_CheckRunOptions(options) ? NULL : malloc(sizeof *runtime);
    if (!runtime) {
        return NULL;
    }
    options = options ? options : &defaults;
    tjs_watch_forks();
    *runtime = (TJSRuntime){
        .assembly = assembly,
        .start_time = uv_hrtime(),
        .allow = options->allow,
        .stack_size = options->stack_size ? options->stack_size : DEFAULT_STACK_SIZE,
        .default_origin = tjs_origin_new("", 0, 0, options->timeout_ms),
        .mailbox = tjs_mailbox_new(),
        .time_slice_ns = DEFAULT_TIME_SLICE_MS * TJS_NS_PER_MS,
        .fork_count = tjs_fork_count(),
        .turn = 1,
        .promise_then = JS_UNDEFINED,
        .shapes = {JS_UNDEFINED, JS_UNDEFINED},
        .scopes = {.error_constructor = JS_UNDEFINED},
        .uncaught = {.hook = JS_UNDEFINED, .last_thrown = {JS_UNDEFINED, NULL}},
    };
    runtime->jobs.tail_owner = tjs_origin_retain(runtime->default_origin);
    runtime->jobs.is_tail_used = true;
    tjs_list_init(&runtime->snippets);
    tjs_list_init(&runtime->tasks);
    tjs_list_init(&runtime->jobs.batches);
    tjs_list_init(&runtime->rejections.in_order);
    tjs_list_init(&runtime->uncaught.kept);

    if (!runtime->default_origin || !runtime->mailbox || !start_engine(runtime)) {
        TJS_FreeRuntime(runtime);
        return NULL;
    }
    tjs_memory_set_limit(&runtime->memory, options->mem_limit);
    return runtime;
}

static void free_context(TJSRuntime *runtime) {
    JSContext *ctx = runtime->ctx;
    JS_UpdateStackTop(runtime->engine);
    tjs_mailbox_close(runtime->mailbox, &runtime->tasks);
    tjs_parts_close(runtime);
    tjs_loop_cancel_tasks(runtime);
    tjs_snippets_detach(runtime);
    tjs_rejections_free(runtime);
    tjs_uncaught_free(runtime);
    tjs_shapes_free(runtime);
    JS_FreeValue(ctx, runtime->promise_then);
    JS_FreeValue(ctx, runtime->scopes.error_constructor);
    JS_FreeContext(ctx);
}

void TJS_FreeRuntime(TJSRuntime *runtime) {
    /* Freeing a parent's runtime would end the parent's connections and roll back its transactions. */
    if (!runtime || runtime->fork_count != tjs_fork_count()) {
        return;
    }
    runtime->is_closing = true;
    runtime->is_polled = false;
    runtime->memory.limit = runtime->memory.ceiling = runtime->memory.collect_above = SIZE_MAX;
    if (runtime->ctx) {
        free_context(runtime);
    }
    tjs_memory_free_engine(&runtime->memory);
    tjs_loop_close(runtime);
    tjs_loop_cancel_tasks(runtime);
    tjs_parts_destroy(runtime);
    tjs_close_parked_files();
    tjs_jobs_free(&runtime->jobs);
    tjs_origin_release(runtime->default_origin);
    tjs_mailbox_release(runtime->mailbox);
    free(runtime);
}

uint64_t tjs_start_time(TJSRuntime *runtime) {
    return runtime->start_time;
}

uint64_t tjs_current_turn(TJSRuntime *runtime) {
    return runtime->turn;
}

JSContext *TJS_GetJSContext(TJSRuntime *runtime) {
    return runtime->ctx;
}

TJSRuntime *TJS_GetRuntime(JSContext *ctx) {
    return JS_GetRuntimeOpaque(JS_GetRuntime(ctx));
}

void TJS_SetUserData(TJSRuntime *runtime, void *user) {
    runtime->user_data = user;
}

void *TJS_GetUserData(TJSRuntime *runtime) {
    return runtime->user_data;
}
