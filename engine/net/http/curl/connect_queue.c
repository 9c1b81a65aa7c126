#include "net/http/curl/connect_queue.h"

#include "net/http/transfer_state.h"

/* How long a leader is waited for. It may be on another route, and stuck there. */
#define MAX_WAIT_MS 1000

/* How many streams most servers allow on a connection. */
#define USUAL_STREAM_LIMIT 100

void tjs_curl_gate_init(TJSCurlGate *gate, TJSTransfer *transfer, const TJSCurlPool *pool) {
    *gate = (TJSCurlGate){.transfer = transfer, .pool = pool};
    tjs_list_init(&gate->link);
    tjs_list_init(&gate->followers);
}

static void begin_waiting_for(TJSCurlGate *leader) {
    leader->lead_until = tjs_network_now() + MAX_WAIT_MS;
    tjs_transfer_sync_at(leader->transfer, leader->lead_until);
}

void tjs_curl_gate_leave(TJSCurlGate *gate) {
    TJSCurlGate *last = NULL;
    for (int count = 0; count < USUAL_STREAM_LIMIT && !tjs_list_is_empty(&gate->followers); count++) {
        last = TJS_CONTAINER_OF(tjs_list_shift(&gate->followers), TJSCurlGate, link);
        last->is_released = true;
        tjs_network_schedule(last->transfer->network, &last->transfer->changed_link);
    }
    if (last && !tjs_list_is_empty(&gate->followers)) {
        tjs_list_append(&gate->link, &last->link); /* in this one's place among the leaders */
        tjs_list_append_all(&last->followers, &gate->followers);
        begin_waiting_for(last);
    }
    tjs_list_remove(&gate->link);
}

static int on_connected(void *gate, char *address, char *local_address, int port, int local_port) {
    (void)address;
    (void)local_address;
    (void)port;
    (void)local_port;
    tjs_curl_gate_leave(gate);
    return CURL_PREREQFUNC_OK;
}

bool tjs_curl_gate_enter(TJSCurlGate *gate, TJSLink *leaders, TJSCurlSetter *setter) {
    const TJSUrl *url = &gate->transfer->target.parsed;
    TJS_CURL_SET(setter, CURLOPT_PREREQFUNCTION, on_connected);
    TJS_CURL_SET(setter, CURLOPT_PREREQDATA, gate);
    for (TJSLink *link = leaders->previous; link != leaders; link = link->previous) {
        TJSCurlGate *leader = TJS_CONTAINER_OF(link, TJSCurlGate, link);
        if (leader->pool == gate->pool && tjs_url_is_same_origin(&leader->transfer->target.parsed, url)) {
            if (tjs_list_is_empty(&leader->followers)) {
                begin_waiting_for(leader);
            }
            tjs_list_append(&leader->followers, &gate->link);
            return true;
        }
    }
    tjs_list_append(leaders, &gate->link);
    return false;
}

bool tjs_curl_gate_is_passed(TJSCurlGate *gate) {
    if (!tjs_list_is_empty(&gate->followers) && tjs_network_now() >= gate->lead_until) {
        tjs_curl_gate_leave(gate);
    }
    bool is_released = gate->is_released;
    gate->is_released = false;
    return is_released;
}
