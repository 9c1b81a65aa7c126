/*
 * What HTTP/2 streams on one connection must do for each other on older libcurls. Without
 * TJS_CURL_RESETS_STREAMS_AT_ONCE, they send each other's resets. Without TJS_CURL_BUFFERS_HTTP2_STREAMS, one paused
 * stream also blocks its whole connection, and the others spin. So there the streams to an origin pause together, and
 * go on only if a script waits for one of them and has stopped reading the full one.
 */
#ifndef TJS_NET_HTTP_CURL_SHARING_H
#define TJS_NET_HTTP_CURL_SHARING_H

#include "net/http/curl/exchange.h"

/* `members` lists the exchanges that may share connections. */
void tjs_curl_sharing_join(TJSLink *members, TJSCurlExchange *exchange);

/* Whether a member must not receive now. */
bool tjs_curl_sharing_must_pause(TJSLink *members, TJSCurlExchange *exchange);

/* Harmless on an exchange that is no member. */
void tjs_curl_sharing_leave(TJSLink *members, TJSCurlExchange *exchange);

/* Asks the others to send what libcurl has queued on their connections. */
void tjs_curl_sharing_flush(TJSLink *members, const TJSCurlExchange *exchange);

/* Whether a request to `url` on that pool would be stuck behind a full stream. */
bool tjs_curl_sharing_is_blocked(const TJSLink *members, const TJSCurlPool *pool, const TJSUrl *url);

#endif
