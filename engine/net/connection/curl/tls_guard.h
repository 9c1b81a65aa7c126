/* Puts the calls of libcurl that can reach OpenSSL inside runtime/openssl_guard.h. */
#ifndef TJS_NET_CONNECTION_CURL_TLS_GUARD_H
#define TJS_NET_CONNECTION_CURL_TLS_GUARD_H

#include "net/connection/curl/library.h"

/* Once. Returns a table like `curl`, whose calls fail or do nothing after OpenSSL has been shut down. */
const TJSCurl *tjs_curl_guard_tls(const TJSCurl *curl, const TJSLibrary *library);

/* Before a transfer uses TLS. Until then the guard is off, so plain HTTP still works in the last exit handlers. */
void tjs_curl_note_tls(void);

#endif
