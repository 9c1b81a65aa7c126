/* One hop on libcurl. */
#ifndef TJS_NET_CURL_EXCHANGE_H
#define TJS_NET_CURL_EXCHANGE_H

#include "net/curl/options.h"
#include "net/curl/pool.h"
#include "net/transfer_state.h"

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
    struct curl_slist *headers;
    TJSHeadState head_state;
    int pause_flags;
    bool has_inline_body; /* which libcurl sends with the headers, and never asks for */
    char error_text[CURL_ERROR_SIZE];
} TJSCurlExchange;

/* Sets the method, the body and the callbacks that move bytes between the handle and the transfer. */
void tjs_curl_exchange_set_request(TJSCurlExchange *exchange, TJSCurlSetter *setter, const TJSHttpRequest *request);

#endif
