#include "net/http/dispatcher.h"

#include "net/http/curl_client.h"
#include "net/http/host_transport.h"
#include "net/http/transfer_state.h"

#include <assert.h>

/* Checking deadlines looks at every transfer, so close ones are checked together. */
#define DEADLINE_RESOLUTION_MS 10

static bool init_dispatcher(TJSRuntime *runtime, void *state) {
    TJSDispatcher *dispatcher = state;
    dispatcher->network = tjs_network(runtime);
    if (!dispatcher->network) {
        return false;
    }
    uv_loop_t *loop = tjs_loop(runtime);
    tjs_list_init(&dispatcher->transfers);
    tjs_list_init(&dispatcher->changed);
    tjs_list_init(&dispatcher->postponed);
    uv_timer_init(loop, &dispatcher->pump_timer);
    uv_idle_init(loop, &dispatcher->next_round);
    uv_timer_init(loop, &dispatcher->deadline_timer);
    uv_unref((uv_handle_t *)&dispatcher->deadline_timer);
    uv_prepare_init(loop, &dispatcher->keep_alive);
    return true;
}

static void close_dispatcher(TJSRuntime *runtime, void *state) {
    (void)runtime;
    TJSDispatcher *dispatcher = state;
    tjs_network_close(dispatcher->network);
    while (!tjs_list_is_empty(&dispatcher->transfers)) {
        tjs_transfer_detach(TJS_CONTAINER_OF(dispatcher->transfers.next, TJSTransfer, scheduling.link));
    }
    assert(dispatcher->running_count == 0);
    assert(tjs_list_is_empty(&dispatcher->changed) && tjs_list_is_empty(&dispatcher->postponed));
    tjs_curl_client_free(dispatcher->curl);
    tjs_host_transport_release(dispatcher->host);
    uv_close((uv_handle_t *)&dispatcher->pump_timer, NULL);
    uv_close((uv_handle_t *)&dispatcher->deadline_timer, NULL);
    uv_close((uv_handle_t *)&dispatcher->next_round, NULL);
    uv_close((uv_handle_t *)&dispatcher->keep_alive, NULL);
}

static const TJSPartType dispatcher_part = {
    .size = sizeof(TJSDispatcher), .init = init_dispatcher, .close = close_dispatcher};

TJSDispatcher *tjs_dispatcher(TJSRuntime *runtime) {
    TJSDispatcher *dispatcher = tjs_part(runtime, &dispatcher_part);
    return dispatcher && !dispatcher->network->is_closed ? dispatcher : NULL;
}

static void on_pump_timer(uv_timer_t *timer) {
    tjs_dispatcher_pump(TJS_CONTAINER_OF(timer, TJSDispatcher, pump_timer));
}

void tjs_dispatcher_schedule(TJSDispatcher *dispatcher, TJSLink *changed_link) {
    if (!tjs_list_is_empty(changed_link)) {
        return;
    }
    tjs_list_append(&dispatcher->changed, changed_link);
    if (!dispatcher->is_pump_due && !uv_is_active((uv_handle_t *)&dispatcher->pump_timer)) {
        tjs_loop(dispatcher->network->runtime);
        uv_timer_start(&dispatcher->pump_timer, on_pump_timer, 0, 0);
    }
}

static void on_next_round(uv_idle_t *idle) {
    TJSDispatcher *dispatcher = TJS_CONTAINER_OF(idle, TJSDispatcher, next_round);
    /* One a round, so that a round is short however many there are. */
    TJSLink *link = tjs_list_shift(&dispatcher->postponed);
    if (link) {
        tjs_list_append(&dispatcher->changed, link);
        tjs_dispatcher_pump(dispatcher);
    }
    if (tjs_list_is_empty(&dispatcher->postponed)) {
        uv_idle_stop(idle);
    }
}

void tjs_dispatcher_postpone(TJSDispatcher *dispatcher, TJSLink *changed_link) {
    tjs_list_remove(changed_link);
    tjs_list_append(&dispatcher->postponed, changed_link);
    tjs_loop(dispatcher->network->runtime);
    uv_idle_start(&dispatcher->next_round, on_next_round);
}

void tjs_dispatcher_defer_pump(TJSDispatcher *dispatcher) {
    dispatcher->is_pump_due = true;
}

void tjs_dispatcher_pump(TJSDispatcher *dispatcher) {
    dispatcher->is_pump_due = true;
    for (TJSLink *link; (link = tjs_list_shift(&dispatcher->changed));) {
        tjs_transfer_advance(TJS_CONTAINER_OF(link, TJSTransfer, scheduling.changed_link));
    }
    dispatcher->is_pump_due = false;
}

static void on_deadline_timer(uv_timer_t *timer) {
    TJSDispatcher *dispatcher = TJS_CONTAINER_OF(timer, TJSDispatcher, deadline_timer);
    tjs_dispatcher_defer_pump(dispatcher);
    uint64_t now = tjs_network_now();
    uint64_t next = UINT64_MAX;
    for (TJSLink *link = dispatcher->transfers.next; link != &dispatcher->transfers; link = link->next) {
        uint64_t deadline = tjs_transfer_check_deadlines(TJS_CONTAINER_OF(link, TJSTransfer, scheduling.link), now);
        next = deadline < next ? deadline : next;
    }
    tjs_dispatcher_set_deadline(dispatcher, next > now + DEADLINE_RESOLUTION_MS ? next : now + DEADLINE_RESOLUTION_MS);
    tjs_dispatcher_pump(dispatcher);
}

void tjs_dispatcher_set_deadline(TJSDispatcher *dispatcher, uint64_t time) {
    uv_timer_t *timer = &dispatcher->deadline_timer;
    if (time == UINT64_MAX || (uv_is_active((uv_handle_t *)timer) && dispatcher->next_deadline <= time)) {
        return;
    }
    uint64_t now = tjs_network_now();
    dispatcher->next_deadline = time;
    tjs_loop(dispatcher->network->runtime);
    uv_timer_start(timer, on_deadline_timer, time > now ? time - now : 0, 0);
}

static void stay_alive(uv_prepare_t *handle) {
    (void)handle;
}

void tjs_dispatcher_update_liveness(TJSDispatcher *dispatcher) {
    assert(dispatcher->alive_count <= dispatcher->running_count);
    if (dispatcher->alive_count == 0) {
        uv_prepare_stop(&dispatcher->keep_alive);
    } else if (!uv_is_active((uv_handle_t *)&dispatcher->keep_alive)) {
        tjs_loop(dispatcher->network->runtime);
        uv_prepare_start(&dispatcher->keep_alive, stay_alive);
    }
    if (dispatcher->running_count == 0) {
        uv_timer_stop(&dispatcher->deadline_timer);
    }
}
