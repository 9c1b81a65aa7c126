/*
 * What the loaded libcurl can do. A build runs against whichever libcurl the system has, from 7.87 on, so this is found
 * out at run time. capabilities.c has the table of versions, and no other file looks at a version or a TLS backend.
 */
#ifndef TJS_NET_CONNECTION_CURL_CAPABILITIES_H
#define TJS_NET_CONNECTION_CURL_CAPABILITIES_H

#include "net/connection/curl/library.h"

typedef enum TJSCurlCapability {
    /* By version. */
    TJS_CURL_IS_SUPPORTED,
    TJS_CURL_TAKES_CONNECTED_SOCKETS,
    TJS_CURL_REUSES_HANDLES,
    TJS_CURL_BUFFERS_HTTP2_STREAMS,
    TJS_CURL_PAUSES_HTTP2_IN_CALLBACK,
    TJS_CURL_HAS_CLOEXEC_PAIRS,
    TJS_CURL_RESETS_STREAMS_AT_ONCE,
    TJS_CURL_HAS_WEBSOCKETS,
    /* By TLS backend. */
    TJS_CURL_USES_OPENSSL,
    TJS_CURL_USES_GNUTLS,
    TJS_CURL_CAPABILITY_COUNT,
} TJSCurlCapability;

/* Once, while libcurl is being opened. */
void tjs_curl_detect_capabilities(const TJSCurl *curl);

/* Any thread, once tjs_curl_open() has succeeded. */
bool tjs_curl_has(TJSCurlCapability capability);

/* What to tell the user when one is missing. */
#define TJS_CURL_UNSUPPORTED_MESSAGE "the installed libcurl is older than 7.87"
#define TJS_CURL_NO_WEBSOCKETS_MESSAGE "libcurl is older than 8.16 or lacks WebSockets"

/* Constants that the oldest headers lack. */
#define TJS_CURLE_TOO_LARGE 100                   /* from 8.6 */
#define TJS_CURLWS_NOAUTOPONG (1L << 1)           /* every version with TJS_CURL_HAS_WEBSOCKETS knows it */
#define TJS_CURLMOPT_QUICK_EXIT ((CURLMoption)21) /* from 8.20; older versions refuse it harmlessly */

#endif
