/* One hop on libcurl. */
#ifndef TJS_NET_HTTP_CURL_EXCHANGE_H
#define TJS_NET_HTTP_CURL_EXCHANGE_H

#include "net/connection/curl/options.h"
#include "net/connection/curl/pool.h"
#include "net/http/curl/chunks.h"
#include "net/http/curl/connect_queue.h"
#include "net/http/transfer_state.h"
#include "net/session/attachment.h"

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
    TJSVisit *visit; /* NULL without a session */
    TJSCurlGate gate;
    TJSLink sharing_link; /* see sharing.h */
    struct curl_slist *headers;
    TJSHeadState head_state;
    int pause_flags;
    bool has_inline_body; /* which libcurl sends with the headers, and never asks for */
    bool may_multiplex;
    bool is_http2;            /* known once the status line is in */
    bool is_chunked;          /* and left for `chunks` to undo */
    bool is_sending;          /* libcurl has asked for the body, so it is past connecting */
    bool has_stopped_reading; /* other than because it was paused */
    bool needs_flush;
    bool may_write_pause_http2;
    bool is_pause_shared; /* see sharing.h */
    TJSChunkReader chunks;
    char error_text[CURL_ERROR_SIZE];
} TJSCurlExchange;

/* Sets the method, the body and the callbacks that move bytes between the handle and the transfer. */
void tjs_curl_exchange_set_request(TJSCurlExchange *exchange, TJSCurlSetter *setter, const TJSHttpRequest *request);

/* Ends a response that libcurl has stopped reading, but would not report on until the request's stream ends. */
void tjs_curl_exchange_detect_end(TJSCurlExchange *exchange);

#endif
