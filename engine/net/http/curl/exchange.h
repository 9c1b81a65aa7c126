/* One hop on libcurl. */
#ifndef TJS_NET_HTTP_CURL_EXCHANGE_H
#define TJS_NET_HTTP_CURL_EXCHANGE_H

#include "net/connection/curl/options.h"
#include "net/connection/curl/pool.h"
#include "net/http/curl/chunks.h"
#include "net/http/curl/connect_queue.h"
#include "net/http/transfer_state.h"

typedef enum TJSHeadState {
    TJS_HEAD_EXPECTED,
    TJS_HEAD_INTERIM, /* inside a 1xx response */
    TJS_HEAD_FINAL,
    TJS_HEAD_OVER, /* what follows is a trailer */
} TJSHeadState;

typedef struct TJSCurlExchange {
    TJSCurlJob job;
    TJSCurlClient *client;
    TJSCurlPool *pool;
    TJSTransfer *transfer;
    TJSConnectQueueEntry queue_entry;
    TJSLink sharing_link;       /* see sharing.h */
    struct curl_slist *headers; /* for free() */
    TJSHeadState head_state;
    TJSChunkReader chunks;
    int pause_flags;            /* CURLPAUSE_*, as libcurl has them */
    bool has_inline_body;       /* which libcurl sends with the headers, and never asks for */
    bool may_multiplex;         /* the route allows HTTP/2 */
    bool is_http2;              /* known once the status line is in */
    bool is_chunked;            /* and left for `chunks` to undo */
    bool is_sending;            /* libcurl has asked for the body, so it is past connecting */
    bool has_stopped_reading;   /* other than because it was paused */
    bool needs_flush;           /* another stream's reset waits on its connection: see sharing.h */
    bool may_write_pause_http2; /* the write callback may pause an HTTP/2 stream just now */
    bool is_pause_shared;       /* see sharing.h */
} TJSCurlExchange;

/* Sets the method, the body and the callbacks that move bytes between the handle and the transfer. */
void tjs_curl_exchange_set_request(TJSCurlExchange *exchange, TJSCurlSetter *setter, const TJSHttpRequest *request);

/* Ends a response that libcurl has stopped reading, but would not report on until the request's stream ends. */
void tjs_curl_exchange_detect_end(TJSCurlExchange *exchange);

#endif
