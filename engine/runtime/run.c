/*
 * The three ways in which a host turns the loop: until idle, until one promise settles, or a little at a time.
 *
 * A round looks for I/O and due timers, and then runs tasks, each with its promise jobs, until the time slice is used.
 * TJS_Poll() is one round. Tasks that are left stay ahead of new ones, and none runs while a promise job is queued.
 */
#include "runtime/state.h"

/* How many tasks may run before I/O gets its turn, when tasks keep queuing more. */
#define TASKS_PER_ROUND 1024

/* How far past its slice TJS_Poll() lets promise jobs go on. Hosts expect them to be done when it returns. */
#define JOB_OVERTIME_MS 45

typedef struct Run {
    TJSRuntime *runtime;
    JSValue awaited; /* or undefined */
    bool is_blocking;
    uint64_t job_pause_time; /* 0 for never */
} Run;

static bool is_settled(const Run *run) {
    return !JS_IsUndefined(run->awaited) && JS_PromiseState(run->runtime->ctx, run->awaited) != JS_PROMISE_PENDING;
}

static bool must_return(const Run *run) {
    TJSRuntime *runtime = run->runtime;
    if (run->is_blocking && (runtime->uncaught.kept_count > 0 || atomic_load(&runtime->is_stop_requested))) {
        return true;
    }
    return is_settled(run) || tjs_is_aborted(runtime);
}

static void run_checkpoint(const Run *run) {
    TJSRuntime *runtime = run->runtime;
    do {
        tjs_jobs_run_until(runtime, run->job_pause_time);
    } while (!must_return(run) && !JS_IsJobPending(runtime->engine) &&
             tjs_rejections_report_one(runtime, run->awaited));
}

static bool may_run_task(const Run *run) {
    TJSRuntime *runtime = run->runtime;
    return !tjs_list_is_empty(&runtime->tasks) && !must_return(run) &&
           (run->is_blocking || !JS_IsJobPending(runtime->engine));
}

struct TJSCall **tjs_current_call(TJSRuntime *runtime) {
    return &runtime->current_call;
}

/* At least one, so that every round makes progress. */
static void run_tasks(const Run *run, uint64_t slice_end) {
    TJSRuntime *runtime = run->runtime;
    struct TJSCall *outer_call = runtime->current_call;
    runtime->current_call = NULL;
    for (int i = 0; i < TASKS_PER_ROUND && may_run_task(run) && (i == 0 || uv_hrtime() < slice_end); i++) {
        TJSTask *task = TJS_CONTAINER_OF(tjs_list_shift(&runtime->tasks), TJSTask, link);
        runtime->turn++;
        task->run(runtime, task);
        if (JS_HasException(runtime->ctx)) {
            tjs_report_exception(runtime);
        }
        run_checkpoint(run);
    }
    runtime->current_call = outer_call;
}

static void run_until_done(const Run *run) {
    TJSRuntime *runtime = run->runtime;
    if (!must_return(run)) {
        run_checkpoint(run);
    }
    while (!must_return(run) && tjs_loop_is_alive(runtime)) {
        if (!runtime->loop && !tjs_loop_has_ready_work(runtime)) {
            /* Only a TJS_Ref() is left. Make the loop to wait on, then look again for what came in meanwhile. */
            if (!tjs_loop(runtime)) {
                JS_ThrowInternalError(runtime->ctx, "cannot make an event loop: out of descriptors or memory");
                tjs_abort(runtime, JS_GetException(runtime->ctx));
            }
            continue;
        }
        tjs_loop_run_io(runtime, !tjs_loop_has_ready_work(runtime));
        run_tasks(run, uv_hrtime() + runtime->time_slice_ns);
    }
    runtime->has_loop_changed = runtime->loop && uv_loop_alive(&runtime->loop->uv);
}

/* A run that is nested in another leaves the request for that one to see too. */
static bool take_stop_request(TJSRuntime *runtime) {
    return runtime->entry ? atomic_load(&runtime->is_stop_requested)
                          : atomic_exchange(&runtime->is_stop_requested, false);
}

static JSValue run_blocking(const Run *run, uint32_t timeout_ms) {
    TJSRuntime *runtime = run->runtime;
    /* An exception that the host left pending would be blamed on the first task. */
    tjs_resume_exception(runtime->ctx, JS_UNINITIALIZED);
    TJSEntry entry;
    tjs_enter_loop(runtime, &entry, timeout_ms);
    run_until_done(run);
    return tjs_leave(runtime, &entry, JS_UNDEFINED);
}

int TJS_Run(TJSRuntime *runtime) {
    JSValue result = run_blocking(&(Run){.runtime = runtime, .awaited = JS_UNDEFINED, .is_blocking = true}, 0);
    if (take_stop_request(runtime) && JS_IsException(result)) {
        tjs_free_thrown(runtime->ctx, tjs_take_thrown(runtime));
        result = JS_UNDEFINED;
    }
    return JS_IsException(result) || tjs_throw_kept(runtime) ? -1 : 0;
}

JSValue TJS_Await(TJSRuntime *runtime, JSValueConst value, uint32_t timeout_ms) {
    JSContext *ctx = runtime->ctx;
    if (!JS_IsPromise(value)) {
        return JS_DupValue(ctx, value);
    }
    Run run = {.runtime = runtime, .awaited = value, .is_blocking = true};
    if (!is_settled(&run)) {
        JSValue result = run_blocking(&run, timeout_ms);
        bool was_stopped = (JS_IsException(result) || !is_settled(&run)) && take_stop_request(runtime);
        if (JS_IsException(result) || (!is_settled(&run) && tjs_throw_kept(runtime))) {
            return JS_EXCEPTION;
        }
        if (was_stopped) {
            return JS_Throw(ctx, tjs_new_interrupt_error(runtime, NULL, "the runtime was stopped"));
        }
    }
    switch (JS_PromiseState(ctx, value)) {
    case JS_PROMISE_FULFILLED:
        return JS_PromiseResult(ctx, value);
    case JS_PROMISE_REJECTED:
        return tjs_throw_rejection(runtime, value);
    default:
        return JS_ThrowPlainError(ctx, "the promise can never settle: nothing is left to run");
    }
}

int TJS_Poll(TJSRuntime *runtime) {
    uint64_t slice_end = uv_hrtime() + runtime->time_slice_ns;
    Run run = {
        .runtime = runtime, .awaited = JS_UNDEFINED, .job_pause_time = slice_end + JOB_OVERTIME_MS * TJS_NS_PER_MS};
    JSValue pending = tjs_suspend_exception(runtime->ctx);
    TJSEntry entry;
    tjs_enter_loop(runtime, &entry, 0);
    runtime->turn++;
    run_checkpoint(&run);
    tjs_loop_run_io(runtime, false);
    run_tasks(&run, slice_end);
    if (runtime->has_loop_changed) {
        tjs_loop_run_io(runtime, false); /* libuv adds new watchers to its descriptor only when it runs */
    }
    runtime->has_loop_changed = tjs_loop_timeout(runtime) == 0;
    if (JS_IsException(tjs_leave(runtime, &entry, JS_UNDEFINED))) {
        if (take_stop_request(runtime)) {
            tjs_free_thrown(runtime->ctx, tjs_take_thrown(runtime));
        } else {
            tjs_report_exception(runtime);
        }
    }
    tjs_resume_exception(runtime->ctx, pending);
    return !runtime->is_lost_in_fork && tjs_loop_is_alive(runtime);
}

void TJS_SetTimeSlice(TJSRuntime *runtime, uint32_t milliseconds) {
    runtime->time_slice_ns = milliseconds * TJS_NS_PER_MS;
}

int TJS_GetPollFd(TJSRuntime *runtime) {
    if (!tjs_belongs_to_process(runtime)) {
        return -1;
    }
    if (!runtime->is_polled) {
        if (!tjs_loop(runtime)) {
            return -1;
        }
        tjs_loop_run_io(runtime, false);
        runtime->is_polled = true;
        tjs_mailbox_set_awaited(runtime->mailbox, true);
        tjs_loop_notify_host(runtime);
    }
    return uv_backend_fd(&runtime->loop->uv);
}

int TJS_GetPollTimeout(TJSRuntime *runtime) {
    if (!tjs_belongs_to_process(runtime)) {
        return -1;
    }
    return tjs_loop_has_ready_work(runtime) ? 0 : tjs_loop_timeout(runtime);
}

void TJS_Ref(TJSRuntime *runtime) {
    runtime->keep_alive_count++;
}

void TJS_Unref(TJSRuntime *runtime) {
    if (runtime->keep_alive_count > 0) {
        runtime->keep_alive_count--;
    }
}
