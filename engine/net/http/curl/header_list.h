/* Request headers, as libcurl takes them. */
#ifndef TJS_NET_HTTP_CURL_HEADER_LIST_H
#define TJS_NET_HTTP_CURL_HEADER_LIST_H

#include "net/connection/curl/library.h"

#include <txiki.h>

/*
 * The request's headers, with lines that keep libcurl from adding its own. One allocation, for free(); or NULL. With
 * `has_jar`, Cookie is left to libcurl. Without `may_use_proxy`, nothing keeps it from adding Proxy-Connection.
 */
struct curl_slist *tjs_curl_new_header_list(const TJSHttpRequest *request, bool has_jar, bool may_use_proxy);

#endif
