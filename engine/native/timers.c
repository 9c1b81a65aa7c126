#include "generated/timers.h"
#include "base/pointer_map.h"
#include "runtime/entry.h"

#include <stdlib.h>

typedef struct Timers {
    TJSRuntime *runtime;
    TJSLink all;
    /* libuv frees a handle only when the loop turns, so a script that sets and clears without end reuses them. */
    TJSLink cleared;
    TJSTask close_cleared;
    TJSPointerMap by_id;
    int32_t last_id;
} Timers;

typedef struct Timer {
    TJSLink link;
    TJSPointerEntry by_id;
    Timers *timers;
    uv_timer_t handle;
    TJSTask task;
    tjs_timers_Tick *tick;
    TJSOrigin *origin;
    uint64_t due; /* in the loop's milliseconds; 0 until it is first scheduled */
    uint32_t delay_ms;
    bool repeats;
} Timer;

static void free_timer(uv_handle_t *handle) {
    free(TJS_CONTAINER_OF(handle, Timer, handle));
}

static void forget_timer(Timer *timer) {
    tjs_list_remove(&timer->link);
    tjs_pointer_map_remove(&timer->timers->by_id, &timer->by_id);
    tjs_task_cancel(&timer->task);
    TJS_ReleaseCallback(timer->tick);
    tjs_origin_release(timer->origin);
}

static void close_handle(Timer *timer) {
    tjs_memory_refund(timer->timers->runtime, sizeof *timer);
    tjs_loop(timer->timers->runtime);
    uv_close((uv_handle_t *)&timer->handle, free_timer);
}

static void close_timer(Timer *timer) {
    forget_timer(timer);
    close_handle(timer);
}

static void close_cleared(TJSRuntime *runtime, TJSTask *task) {
    (void)runtime;
    Timers *timers = TJS_CONTAINER_OF(task, Timers, close_cleared);
    for (TJSLink *link; (link = tjs_list_shift(&timers->cleared));) {
        close_handle(TJS_CONTAINER_OF(link, Timer, link));
    }
}

static bool init_timers(TJSRuntime *runtime, void *state) {
    Timers *timers = state;
    timers->runtime = runtime;
    tjs_list_init(&timers->all);
    tjs_list_init(&timers->cleared);
    tjs_task_init(&timers->close_cleared, close_cleared);
    return true;
}

static void cancel_timers_of(TJSRuntime *runtime, void *state, const TJSOrigin *origin) {
    (void)runtime;
    Timers *timers = state;
    for (TJSLink *link = timers->all.next, *next; link != &timers->all; link = next) {
        next = link->next;
        Timer *timer = TJS_CONTAINER_OF(link, Timer, link);
        if (timer->origin == origin) {
            close_timer(timer);
        }
    }
}

static void close_timers(TJSRuntime *runtime, void *state) {
    (void)runtime;
    Timers *timers = state;
    TJSLink *link;
    while ((link = tjs_list_shift(&timers->all))) {
        close_timer(TJS_CONTAINER_OF(link, Timer, link));
    }
    tjs_pointer_map_free(&timers->by_id);
}

static const TJSPartType timers_part = {
    .size = sizeof(Timers),
    .init = init_timers,
    .cancel = cancel_timers_of,
    .close = close_timers,
};

static Timer *find_timer(Timers *timers, int32_t id) {
    TJSPointerEntry *entry = tjs_pointer_map_find(&timers->by_id, (void *)(intptr_t)id, NULL);
    return entry ? TJS_CONTAINER_OF(entry, Timer, by_id) : NULL;
}

static int32_t next_id(Timers *timers) {
    do {
        timers->last_id = timers->last_id == INT32_MAX ? 1 : timers->last_id + 1;
    } while (find_timer(timers, timers->last_id));
    return timers->last_id;
}

static void on_due(uv_timer_t *handle) {
    Timer *timer = TJS_CONTAINER_OF(handle, Timer, handle);
    tjs_task_queue(timer->timers->runtime, &timer->task);
}

/* An interval keeps its rhythm, unless it has fallen a whole period behind. */
static void schedule(Timer *timer) {
    uv_loop_t *loop = tjs_loop(timer->timers->runtime);
    uv_update_time(loop);
    uint64_t now = uv_now(loop);
    bool is_in_rhythm = timer->due != 0 && timer->due + timer->delay_ms > now;
    if (is_in_rhythm) {
        timer->due += timer->delay_ms;
    } else {
        /* The loop's clock is rounded down, so without the extra millisecond a timer could fire early. */
        timer->due = now + timer->delay_ms + (timer->delay_ms > 0);
    }
    uv_timer_start(&timer->handle, on_due, timer->due - now, 0);
}

static void fire(TJSRuntime *runtime, TJSTask *task) {
    if (!runtime) {
        return;
    }
    Timer *timer = TJS_CONTAINER_OF(task, Timer, task);
    tjs_timers_Tick *tick = TJS_RetainCallback(timer->tick);
    if (timer->repeats) {
        schedule(timer);
    } else {
        close_timer(timer);
    }
    tjs_timers_Tick_call(tick);
    TJS_ReleaseCallback(tick);
}

static Timer *new_timer(TJSRuntime *runtime, uv_loop_t *loop) {
    Timers *timers = tjs_part(runtime, &timers_part);
    TJSLink *cleared = timers ? tjs_list_shift(&timers->cleared) : NULL;
    if (cleared) {
        return TJS_CONTAINER_OF(cleared, Timer, link);
    }
    Timer *timer = timers ? calloc(1, sizeof *timer) : NULL;
    if (!timer || !tjs_memory_charge(runtime, sizeof *timer)) {
        free(timer);
        return NULL;
    }
    timer->timers = timers;
    uv_timer_init(loop, &timer->handle);
    return timer;
}

int32_t tjs_timers_start(TJSCall *call, tjs_timers_Tick *tick, uint32_t delay_ms, bool repeats, bool keeps_loop_alive) {
    TJSRuntime *runtime = TJS_GetCallRuntime(call);
    uv_loop_t *loop = tjs_loop(runtime);
    if (!loop) {
        TJS_Fail(call, NULL, "EMFILE", "cannot make an event loop: out of descriptors or memory");
        return 0;
    }
    Timer *timer = new_timer(runtime, loop);
    if (!timer) {
        TJS_FailOutOfMemory(call);
        return 0;
    }
    int32_t id = next_id(timer->timers);
    timer->tick = TJS_RetainCallback(tick);
    timer->origin = tjs_origin_current(runtime);
    timer->due = 0;
    timer->delay_ms = delay_ms;
    timer->repeats = repeats;
    tjs_task_init(&timer->task, fire);
    tjs_list_append(&timer->timers->all, &timer->link);
    tjs_pointer_map_add(&timer->timers->by_id, &timer->by_id, (void *)(intptr_t)id);
    (keeps_loop_alive ? uv_ref : uv_unref)((uv_handle_t *)&timer->handle);
    if (tjs_origin_is_cancelled(timer->origin)) {
        close_timer(timer);
    } else {
        schedule(timer);
    }
    return id;
}

void tjs_timers_cancel(TJSCall *call, int32_t id) {
    Timers *timers = tjs_find_part(TJS_GetCallRuntime(call), &timers_part);
    Timer *timer = timers ? find_timer(timers, id) : NULL;
    if (timer) {
        forget_timer(timer);
        uv_timer_stop(&timer->handle);
        tjs_list_append(&timers->cleared, &timer->link);
        tjs_task_queue(timers->runtime, &timers->close_cleared);
    }
}
