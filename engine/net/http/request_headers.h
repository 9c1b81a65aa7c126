/* The headers of a request that goes out, whether a transfer's or a WebSocket's handshake. */
#ifndef TJS_NET_HTTP_REQUEST_HEADERS_H
#define TJS_NET_HTTP_REQUEST_HEADERS_H

#include "net/connection/error.h"

#include <txiki.h>

/* Accept, User-Agent and Authorization. */
#define TJS_ADDED_HEADER_COUNT 3

/* The owner allocates `items`, with room for TJS_ADDED_HEADER_COUNT more, and keeps the strings alive. */
typedef struct TJSRequestHeaders {
    TJSHttpHeader *items;
    size_t count;
} TJSRequestHeaders;

/* The value of the first header of that name, or NULL. */
const char *tjs_request_headers_find(const TJSRequestHeaders *headers, const char *name);

void tjs_request_headers_remove(TJSRequestHeaders *headers, const char *name);

/*
 * Refuses what is not valid HTTP, and takes out the framing headers, which the transport writes. `*body_size` is -1
 * when unknown, and then becomes the Content-Length if there is one. Any other size must agree with that header.
 */
bool tjs_request_headers_check(TJSRequestHeaders *headers, int64_t *body_size, TJSNetError *error);

/* Adds Accept and User-Agent where they are missing. */
void tjs_request_headers_add_defaults(TJSRequestHeaders *headers, const char *user_agent);

/*
 * The headers to send to one server: with the Authorization that its URL gave, unless that is NULL or there is one
 * already. The result shares `items`. `headers` keeps its count, so a redirect leaves the credentials behind.
 */
TJSRequestHeaders tjs_request_headers_authorize(TJSRequestHeaders headers, const char *authorization);

#endif
