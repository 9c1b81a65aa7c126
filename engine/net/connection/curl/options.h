/* Requests and routes, put into libcurl's terms. */
#ifndef TJS_NET_CONNECTION_CURL_OPTIONS_H
#define TJS_NET_CONNECTION_CURL_OPTIONS_H

#include "net/connection/curl/certificate_files.h"
#include "net/connection/curl/library.h"
#include "net/connection/network.h"
#include "net/connection/route.h"

/* Sets options on one handle, and keeps the first failure. */
typedef struct TJSCurlSetter {
    const TJSCurl *curl;
    CURL *easy;
    CURLcode result;
} TJSCurlSetter;

#define TJS_CURL_SET(setter, option, value)                                                                            \
    ((setter)->result =                                                                                                \
         (setter)->result ? (setter)->result : (setter)->curl->curl_easy_setopt((setter)->easy, (option), (value)))

/*
 * How to reach `url`: time-outs, proxy, socket and TLS. Nothing is left for libcurl to take from the environment.
 * `files` must last as long as the handle's job. False after failing the transfer.
 */
bool tjs_curl_set_route(TJSCurlSetter *setter, TJSTransfer *transfer, const char *url, const TJSRouteDefaults *defaults,
                        TJSCertificateFiles *files);

/*
 * The request's headers, with lines that keep libcurl from adding its own. One allocation, for free(); or NULL. With
 * `has_jar`, Cookie is left to libcurl. Without `may_use_proxy`, nothing keeps it from adding Proxy-Connection.
 */
struct curl_slist *tjs_curl_new_header_list(const TJSHttpRequest *request, bool has_jar, bool may_use_proxy);

#endif
