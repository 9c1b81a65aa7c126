/*
 * Requests that start together wait until the first has connected, so that they share its connection if it speaks
 * HTTP/2. CURLOPT_PIPEWAIT would wait for the first response instead, which a long poll may not give for minutes.
 *
 * A crowd of any HTTP version queues here too, and starts a batch at a time, since libcurl's own queue costs a walk
 * for each request.
 */
#ifndef TJS_NET_HTTP_CURL_CONNECT_QUEUE_H
#define TJS_NET_HTTP_CURL_CONNECT_QUEUE_H

#include "net/connection/curl/options.h"
#include "net/connection/curl/pool.h"
#include "net/http/transfer.h"

typedef struct TJSConnectQueueEntry {
    TJSLink link;      /* among the leaders, or among its leader's followers */
    TJSLink followers; /* of a leader */
    TJSTransfer *transfer;
    const TJSCurlPool *pool;
    uint64_t lead_until; /* when its followers stop waiting for it */
    bool is_released;    /* and yet to start */
} TJSConnectQueueEntry;

void tjs_connect_queue_init(TJSConnectQueueEntry *entry, TJSTransfer *transfer, const TJSCurlPool *pool);

/* Makes it follow the leader for its origin, and returns true; or makes it that leader. */
bool tjs_connect_queue_enter(TJSConnectQueueEntry *entry, TJSLink *leaders, TJSCurlSetter *setter);

/* True once, when a follower is to start. It also ends the lead of one that has taken too long. */
bool tjs_connect_queue_take_turn(TJSConnectQueueEntry *entry);

/* Lets a connection's worth of followers go. The last of them leads the rest. */
void tjs_connect_queue_leave(TJSConnectQueueEntry *entry);

#endif
