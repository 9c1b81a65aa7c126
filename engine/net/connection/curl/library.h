/* libcurl, opened and initialised on first use. */
#ifndef TJS_NET_CONNECTION_CURL_LIBRARY_H
#define TJS_NET_CONNECTION_CURL_LIBRARY_H

#include "runtime/library.h"

#define CURL_DISABLE_TYPECHECK
#include <curl/curl.h>

/* These macros count arguments, and would get in the way of fields with the same names. */
#undef curl_easy_setopt
#undef curl_easy_getinfo
#undef curl_multi_setopt
#undef curl_share_setopt

#define TJS_CURL_FUNCTIONS(X)                                                                                          \
    X(curl_global_init)                                                                                                \
    X(curl_version_info)                                                                                               \
    X(curl_easy_init)                                                                                                  \
    X(curl_easy_reset)                                                                                                 \
    X(curl_easy_cleanup)                                                                                               \
    X(curl_easy_setopt)                                                                                                \
    X(curl_easy_getinfo)                                                                                               \
    X(curl_easy_pause)                                                                                                 \
    X(curl_easy_recv)                                                                                                  \
    X(curl_easy_send)                                                                                                  \
    X(curl_ws_recv)                                                                                                    \
    X(curl_ws_send)                                                                                                    \
    X(curl_easy_strerror)                                                                                              \
    X(curl_url)                                                                                                        \
    X(curl_url_set)                                                                                                    \
    X(curl_url_cleanup)                                                                                                \
    X(curl_share_init)                                                                                                 \
    X(curl_share_setopt)                                                                                               \
    X(curl_share_cleanup)                                                                                              \
    X(curl_slist_free_all)                                                                                             \
    X(curl_multi_init)                                                                                                 \
    X(curl_multi_cleanup)                                                                                              \
    X(curl_multi_setopt)                                                                                               \
    X(curl_multi_add_handle)                                                                                           \
    X(curl_multi_remove_handle)                                                                                        \
    X(curl_multi_assign)                                                                                               \
    X(curl_multi_socket_action)                                                                                        \
    X(curl_multi_info_read)                                                                                            \
    X(curl_multi_strerror)

typedef struct TJSCurl {
    TJS_CURL_FUNCTIONS(TJS_LIBRARY_FIELD)
} TJSCurl;

/* Any thread. NULL with the reason in `*problem`. */
const TJSCurl *tjs_curl_open(const char **problem);

#endif
