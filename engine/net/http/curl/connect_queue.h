/*
 * Requests that start together wait until the first has connected, so that they share its connection if it speaks
 * HTTP/2. CURLOPT_PIPEWAIT would wait for the first response instead, which a long poll may not give for minutes.
 *
 * A crowd of any version passes here too, a batch at a time, since libcurl's own queue costs a walk for each request.
 */
#ifndef TJS_NET_HTTP_CURL_CONNECT_QUEUE_H
#define TJS_NET_HTTP_CURL_CONNECT_QUEUE_H

#include "net/connection/curl/options.h"
#include "net/connection/curl/pool.h"
#include "net/http/transfer.h"

typedef struct TJSCurlGate {
    TJSLink link;      /* among the leaders, or among its leader's followers */
    TJSLink followers; /* of a leader */
    TJSTransfer *transfer;
    const TJSCurlPool *pool;
    uint64_t lead_until;
    bool is_released; /* and yet to start */
} TJSCurlGate;

void tjs_curl_gate_init(TJSCurlGate *gate, TJSTransfer *transfer, const TJSCurlPool *pool);

/* Makes it follow the leader for its origin, and returns true; or makes it that leader. */
bool tjs_curl_gate_enter(TJSCurlGate *gate, TJSLink *leaders, TJSCurlSetter *setter);

/* True once, when a follower is to start. It also ends the lead of one that has taken too long. */
bool tjs_curl_gate_is_passed(TJSCurlGate *gate);

/* Lets a connection's worth of followers go. The last of them leads the rest. */
void tjs_curl_gate_leave(TJSCurlGate *gate);

#endif
