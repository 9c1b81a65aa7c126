#include "net/curl/gate.h"

#include "net/transfer_state.h"

/* The leader may be on another route, and stuck there. */
#define MAX_WAIT_MS 1000

void tjs_curl_gate_init(TJSCurlGate *gate, TJSTransfer *transfer, const TJSCurlPool *pool) {
    *gate = (TJSCurlGate){.transfer = transfer, .pool = pool};
    tjs_list_init(&gate->link);
    tjs_list_init(&gate->followers);
}

void tjs_curl_gate_leave(TJSCurlGate *gate) {
    tjs_list_remove(&gate->link);
    for (TJSLink *link; (link = tjs_list_shift(&gate->followers));) {
        TJSTransfer *transfer = TJS_CONTAINER_OF(link, TJSCurlGate, link)->transfer;
        tjs_network_schedule(transfer->network, &transfer->changed_link);
    }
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
    for (TJSLink *link = leaders->previous; link != leaders; link = link->previous) {
        TJSCurlGate *leader = TJS_CONTAINER_OF(link, TJSCurlGate, link);
        if (leader->pool == gate->pool && tjs_url_is_same_origin(&leader->transfer->target.parsed, url)) {
            tjs_list_append(&leader->followers, &gate->link);
            gate->wait_until = tjs_network_now() + MAX_WAIT_MS;
            tjs_transfer_sync_at(gate->transfer, gate->wait_until);
            return true;
        }
    }
    tjs_list_append(leaders, &gate->link);
    TJS_CURL_SET(setter, CURLOPT_PREREQFUNCTION, on_connected);
    TJS_CURL_SET(setter, CURLOPT_PREREQDATA, gate);
    return false;
}

bool tjs_curl_gate_is_passed(TJSCurlGate *gate) {
    if (gate->wait_until == 0 || (!tjs_list_is_empty(&gate->link) && tjs_network_now() < gate->wait_until)) {
        return false;
    }
    gate->wait_until = 0;
    tjs_list_remove(&gate->link);
    return true;
}
