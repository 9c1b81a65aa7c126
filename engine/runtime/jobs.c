/*
 * Runs promise jobs, each on behalf of the snippet that queued it.
 *
 * The engine's queue does not say whose a job is. But it keeps its order, so whenever the running origin changes, a
 * marker job closes the batch of the one before. A job then inherits the time limit and the position of its batch.
 */
#include "runtime/state.h"

#include <stdlib.h>

/* Bounds what a host that evaluates and never runs the loop can pile up. Past it, batches merge. */
#define MOST_BATCHES 4096

typedef struct Batch {
    TJSLink link;
    TJSOrigin *origin;
} Batch;

static void free_first_batch(TJSJobs *jobs) {
    Batch *batch = TJS_CONTAINER_OF(tjs_list_shift(&jobs->batches), Batch, link);
    jobs->batch_count--;
    batch->origin->job_batch_count--;
    tjs_origin_release(batch->origin);
    free(batch);
}

static JSValue end_batch(JSContext *ctx, int argc, JSValueConst *argv) {
    (void)argc;
    (void)argv;
    TJSJobs *jobs = &TJS_GetRuntime(ctx)->jobs;
    free_first_batch(jobs);
    jobs->is_batch_done = true;
    return JS_UNDEFINED;
}

static void close_tail(TJSRuntime *runtime) {
    TJSJobs *jobs = &runtime->jobs;
    Batch *batch = jobs->batch_count < MOST_BATCHES ? malloc(sizeof *batch) : NULL;
    if (!batch) {
        return;
    }
    JSValue pending = tjs_suspend_exception(runtime->ctx);
    int status = JS_EnqueueJob(runtime->ctx, end_batch, 0, NULL);
    tjs_resume_exception(runtime->ctx, pending);
    if (status < 0) {
        free(batch);
        return;
    }
    batch->origin = tjs_origin_retain(jobs->tail_owner);
    batch->origin->job_batch_count++;
    tjs_list_append(&jobs->batches, &batch->link);
    jobs->batch_count++;
}

void tjs_jobs_set_owner(TJSRuntime *runtime, TJSOrigin *origin) {
    TJSJobs *jobs = &runtime->jobs;
    if (origin != jobs->tail_owner) {
        if (jobs->is_tail_used && JS_IsJobPending(runtime->engine)) {
            close_tail(runtime);
        }
        tjs_origin_release(jobs->tail_owner);
        jobs->tail_owner = tjs_origin_retain(origin);
    }
    jobs->is_tail_used = true;
}

static TJSOrigin *next_owner(const TJSJobs *jobs) {
    return tjs_list_is_empty(&jobs->batches) ? jobs->tail_owner
                                             : TJS_CONTAINER_OF(jobs->batches.next, Batch, link)->origin;
}

static bool are_jobs_dropped(const TJSRuntime *runtime, const TJSOrigin *owner) {
    return owner->is_cancelled || owner->aborted_turn == runtime->turn;
}

/* Jobs under a time limit are not paused: the limit would start afresh with each turn, and never end them. */
static bool must_pause(TJSRuntime *runtime, const TJSOrigin *owner, uint64_t pause_time) {
    return pause_time != 0 && owner->timeout_ms == 0 && !are_jobs_dropped(runtime, owner) &&
           uv_hrtime() >= pause_time && !tjs_is_aborted(runtime);
}

/* Runs jobs until the next one is another origin's. JS_EXCEPTION if one threw, or a limit ended them. */
static JSValue run_batch(TJSRuntime *runtime, TJSOrigin *origin, bool must_drop, uint64_t pause_time) {
    TJSJobs *jobs = &runtime->jobs;
    bool is_tail_used = jobs->tail_owner == origin && jobs->is_tail_used;
    TJSEntry entry;
    tjs_enter(runtime, &entry, origin);
    entry.runs_jobs = true;
    jobs->is_tail_used = is_tail_used;
    if (must_drop && !tjs_is_aborted(runtime)) {
        tjs_abort(runtime, JS_NULL);
    }

    JSValue result = JS_UNDEFINED;
    while (JS_IsJobPending(runtime->engine) && next_owner(jobs) == origin && !JS_IsException(result)) {
        tjs_is_aborted(runtime);
        JSContext *job_context;
        jobs->is_batch_done = false;
        int status = JS_ExecutePendingJob(runtime->engine, &job_context);
        jobs->is_tail_used |= !jobs->is_batch_done;
        if (status < 0 && JS_IsUndefined(entry.abort_error)) {
            result = JS_EXCEPTION;
        } else if (must_pause(runtime, origin, pause_time)) {
            break;
        }
    }
    if (!JS_IsUndefined(entry.abort_error)) {
        origin->aborted_turn = runtime->turn;
    }
    bool is_owner_unchanged = origin == runtime->default_origin;
    is_tail_used = is_owner_unchanged && jobs->is_tail_used;
    result = tjs_leave(runtime, &entry, result);
    jobs->is_tail_used = is_tail_used;
    return result;
}

bool tjs_is_called_by_job(TJSRuntime *runtime) {
    return runtime->entry && runtime->entry->runs_jobs && !tjs_is_script_running(runtime->ctx);
}

static int run_jobs(TJSRuntime *runtime, TJSOrigin *origin, uint64_t pause_time) {
    JSContext *ctx = runtime->ctx;
    JSValue own_error = JS_UNINITIALIZED;
    while (JS_IsJobPending(runtime->engine) && (!origin || origin->job_batch_count > 0)) {
        TJSOrigin *owner = tjs_origin_retain(next_owner(&runtime->jobs));
        bool must_drop = are_jobs_dropped(runtime, owner);
        if (JS_IsException(run_batch(runtime, owner, must_drop, pause_time))) {
            if (must_drop) {
                JS_FreeValue(ctx, JS_GetException(ctx));
            } else if (owner == origin && owner->aborted_turn == runtime->turn) {
                own_error = JS_GetException(ctx);
            } else {
                tjs_report_exception(runtime);
                runtime->jobs.is_tail_used = true;
            }
        }
        tjs_origin_release(owner);
        if (must_pause(runtime, next_owner(&runtime->jobs), pause_time)) {
            break;
        }
    }
    runtime->jobs.is_tail_used = true;
    tjs_resume_exception(ctx, own_error);
    return JS_IsUninitialized(own_error) ? 0 : -1;
}

int tjs_jobs_run(TJSRuntime *runtime, TJSOrigin *origin) {
    return run_jobs(runtime, origin, 0);
}

void tjs_jobs_run_until(TJSRuntime *runtime, uint64_t pause_time) {
    run_jobs(runtime, NULL, pause_time);
}

void tjs_jobs_free(TJSJobs *jobs) {
    while (jobs->batch_count > 0) {
        free_first_batch(jobs);
    }
    tjs_origin_release(jobs->tail_owner);
    jobs->tail_owner = NULL;
}
