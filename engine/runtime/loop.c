/* The libuv loop and the queue of tasks. */
#include "runtime/libuv_guard.h"
#include "runtime/state.h"

#include <assert.h>
#include <stdlib.h>

static void on_wakeup(uv_async_t *handle) {
    (void)handle;
}

static TJSEventLoop *open_loop(void) {
    TJSEventLoop *loop = calloc(1, sizeof *loop);
    if (!loop || uv_loop_init(&loop->uv) != 0) {
        free(loop);
        return NULL;
    }
    if (uv_async_init(&loop->uv, &loop->wakeup, on_wakeup) != 0) {
        uv_loop_close(&loop->uv);
        free(loop);
        return NULL;
    }
    uv_timer_init(&loop->uv, &loop->wait_limit);
    uv_unref((uv_handle_t *)&loop->wakeup);
    return loop;
}

static TJSEventLoop *new_loop(void) {
    unsigned taken;
    TJSEventLoop *loop = tjs_begin_making_loop(&taken) ? open_loop() : NULL;
    tjs_end_making_loop(taken);
    return loop;
}

static void note_change(TJSRuntime *runtime) {
    if (!runtime->is_in_libuv) {
        runtime->has_loop_changed = true;
        if (!runtime->entry) {
            tjs_loop_notify_host(runtime);
        }
    }
}

uv_loop_t *tjs_loop(TJSRuntime *runtime) {
    if (!tjs_belongs_to_process(runtime)) {
        return NULL;
    }
    if (!runtime->loop) {
        runtime->loop = runtime->is_closing ? NULL : new_loop();
        if (!runtime->loop) {
            return NULL;
        }
        tjs_mailbox_set_wakeup(runtime->mailbox, &runtime->loop->wakeup);
    }
    note_change(runtime);
    return &runtime->loop->uv;
}

TJSThreadPool *tjs_thread_pool(TJSRuntime *runtime) {
    if (runtime->is_closing || !tjs_belongs_to_process(runtime)) {
        return NULL;
    }
    if (!runtime->pool) {
        runtime->pool = tjs_thread_pool_new();
    }
    return runtime->pool;
}

void tjs_close_thread_pool(TJSRuntime *runtime) {
    tjs_thread_pool_free(runtime->pool);
    runtime->pool = NULL;
}

bool tjs_loop_has_ready_work(TJSRuntime *runtime) {
    return !tjs_list_is_empty(&runtime->tasks) || JS_IsJobPending(runtime->engine) ||
           runtime->rejections.by_promise.count > 0 || tjs_mailbox_has_mail(runtime->mailbox);
}

bool tjs_loop_is_alive(TJSRuntime *runtime) {
    return runtime->keep_alive_count > 0 || tjs_loop_has_ready_work(runtime) ||
           (runtime->loop && uv_loop_alive(&runtime->loop->uv));
}

void tjs_loop_notify_host(TJSRuntime *runtime) {
    /* Inside the loop's own entry there is no need: it looks again before it returns. */
    bool is_in_loop = runtime->entry && !runtime->entry->origin;
    if (runtime->is_polled && !is_in_loop && !runtime->is_lost_in_fork &&
        (runtime->has_loop_changed || tjs_loop_has_ready_work(runtime))) {
        uv_async_send(&runtime->loop->wakeup);
    }
}

/* With nothing referenced, libuv would neither report a time-out nor poll. */
static void hold_open(TJSEventLoop *loop, bool is_held) {
    (is_held ? uv_ref : uv_unref)((uv_handle_t *)&loop->wakeup);
}

int tjs_loop_timeout(TJSRuntime *runtime) {
    TJSEventLoop *loop = runtime->loop;
    if (!loop) {
        return -1;
    }
    uv_update_time(&loop->uv);
    hold_open(loop, true);
    int timeout = uv_backend_timeout(&loop->uv);
    hold_open(loop, false);
    return timeout;
}

static void on_wait_limit(uv_timer_t *timer) {
    uv_stop(timer->loop);
}

/*
 * Before 1.45 libuv runs due timers and then blocks anyway. A timer of our own that is due no later than any other,
 * and that stops the round, prevents that. It also ends the wait at a deadline.
 */
static uv_run_mode prepare_to_block(TJSRuntime *runtime) {
    int64_t timeout = tjs_loop_timeout(runtime);
    uint64_t deadline = tjs_wait_deadline(runtime);
    if (deadline != 0) {
        uint64_t now = uv_hrtime();
        int64_t left = deadline > now ? (int64_t)((deadline - now) / TJS_NS_PER_MS) + 1 : 0;
        timeout = timeout < 0 || left < timeout ? left : timeout;
    }
    if (timeout > 0) {
        uv_timer_start(&runtime->loop->wait_limit, on_wait_limit, (uint64_t)timeout, 0);
    }
    return timeout == 0 ? UV_RUN_NOWAIT : UV_RUN_ONCE;
}

void tjs_loop_run_io(TJSRuntime *runtime, bool may_block) {
    if (!tjs_belongs_to_process(runtime)) {
        return;
    }
    TJSEventLoop *loop = runtime->loop;
    if (loop && !runtime->is_in_libuv) {
        tjs_mailbox_set_awaited(runtime->mailbox, may_block || runtime->is_polled);
        bool blocks = may_block && !tjs_mailbox_has_mail(runtime->mailbox);
        uv_run_mode mode = blocks ? prepare_to_block(runtime) : UV_RUN_NOWAIT;
        runtime->has_loop_changed = false;
        runtime->is_in_libuv = true;
        hold_open(loop, true);
        uv_run(&loop->uv, mode);
        hold_open(loop, false);
        tjs_mailbox_set_awaited(runtime->mailbox, runtime->is_polled);
        uv_timer_stop(&loop->wait_limit);
        runtime->is_in_libuv = false;
    }
    tjs_mailbox_collect(runtime->mailbox, &runtime->tasks);
}

int tjs_wait_for_io(TJSRuntime *runtime) {
    if (!tjs_loop(runtime)) {
        JS_ThrowInternalError(runtime->ctx, "cannot make an event loop: out of descriptors or memory");
        return -1;
    }
    if (tjs_check_interrupt(runtime) < 0) {
        return -1;
    }
    tjs_loop_run_io(runtime, true);
    runtime->has_loop_changed = true; /* the round may have used up a wake-up that was meant for the host */
    return tjs_check_interrupt(runtime);
}

void tjs_task_init(TJSTask *task, TJSTaskCallback *run) {
    tjs_list_init(&task->link);
    task->run = run;
}

void tjs_task_queue(TJSRuntime *runtime, TJSTask *task) {
    assert(task->run);
    if (tjs_list_is_empty(&task->link)) {
        tjs_list_append(&runtime->tasks, &task->link);
        if (!runtime->entry && !runtime->is_in_libuv) {
            tjs_loop_notify_host(runtime);
        }
    }
}

void tjs_task_cancel(TJSTask *task) {
    tjs_list_remove(&task->link);
}

void tjs_loop_cancel_tasks(TJSRuntime *runtime) {
    TJSLink *link;
    while ((link = tjs_list_shift(&runtime->tasks))) {
        TJSTask *task = TJS_CONTAINER_OF(link, TJSTask, link);
        task->run(NULL, task);
    }
}

void tjs_loop_close(TJSRuntime *runtime) {
    assert(runtime->is_closing && !runtime->is_in_libuv);
    TJSEventLoop *loop = runtime->loop;
    if (!loop) {
        return;
    }
    uv_close((uv_handle_t *)&loop->wakeup, NULL);
    uv_close((uv_handle_t *)&loop->wait_limit, NULL);
    runtime->is_in_libuv = true;
    uv_run(&loop->uv, UV_RUN_DEFAULT);
    /* A handle that is still open points into the loop, so then leaking it is the lesser evil. */
    if (uv_loop_close(&loop->uv) == 0) {
        free(loop);
    }
    runtime->loop = NULL;
}
