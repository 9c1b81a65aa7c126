#include "net/http/curl/connect_queue.h"

#include "net/http/transfer_state.h"

/* How long a leader is waited for. It may be on another route, and stuck there. */
#define MAX_WAIT_MS 1000

/* How many streams most servers allow on a connection. */
#define USUAL_STREAM_LIMIT 100

void tjs_connect_queue_init(TJSConnectQueueEntry *entry, TJSTransfer *transfer, const TJSCurlPool *pool) {
    *entry = (TJSConnectQueueEntry){.transfer = transfer, .pool = pool};
    tjs_list_init(&entry->link);
    tjs_list_init(&entry->followers);
}

static void begin_waiting_for(TJSConnectQueueEntry *leader) {
    leader->lead_until = tjs_network_now() + MAX_WAIT_MS;
    tjs_transfer_sync_at(leader->transfer, leader->lead_until);
}

void tjs_connect_queue_leave(TJSConnectQueueEntry *entry) {
    TJSConnectQueueEntry *last = NULL;
    for (int count = 0; count < USUAL_STREAM_LIMIT && !tjs_list_is_empty(&entry->followers); count++) {
        last = TJS_CONTAINER_OF(tjs_list_shift(&entry->followers), TJSConnectQueueEntry, link);
        last->is_released = true;
        tjs_transfer_schedule(last->transfer);
    }
    if (last && !tjs_list_is_empty(&entry->followers)) {
        tjs_list_append(&entry->link, &last->link); /* in this one's place among the leaders */
        tjs_list_append_all(&last->followers, &entry->followers);
        begin_waiting_for(last);
    }
    tjs_list_remove(&entry->link);
}

static int on_connected(void *entry, char *address, char *local_address, int port, int local_port) {
    (void)address;
    (void)local_address;
    (void)port;
    (void)local_port;
    tjs_connect_queue_leave(entry);
    return CURL_PREREQFUNC_OK;
}

bool tjs_connect_queue_enter(TJSConnectQueueEntry *entry, TJSLink *leaders, TJSCurlSetter *setter) {
    const TJSUrl *url = &entry->transfer->target.parsed;
    TJS_CURL_SET(setter, CURLOPT_PREREQFUNCTION, on_connected);
    TJS_CURL_SET(setter, CURLOPT_PREREQDATA, entry);
    for (TJSLink *link = leaders->previous; link != leaders; link = link->previous) {
        TJSConnectQueueEntry *leader = TJS_CONTAINER_OF(link, TJSConnectQueueEntry, link);
        if (leader->pool == entry->pool && tjs_url_is_same_origin(&leader->transfer->target.parsed, url)) {
            if (tjs_list_is_empty(&leader->followers)) {
                begin_waiting_for(leader);
            }
            tjs_list_append(&leader->followers, &entry->link);
            return true;
        }
    }
    tjs_list_append(leaders, &entry->link);
    return false;
}

bool tjs_connect_queue_take_turn(TJSConnectQueueEntry *entry) {
    if (!tjs_list_is_empty(&entry->followers) && tjs_network_now() >= entry->lead_until) {
        tjs_connect_queue_leave(entry);
    }
    bool is_released = entry->is_released;
    entry->is_released = false;
    return is_released;
}
