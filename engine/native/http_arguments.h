/* Routes, from scripts to C. */
#ifndef TJS_NATIVE_HTTP_ARGUMENTS_H
#define TJS_NATIVE_HTTP_ARGUMENTS_H

#include "net/http/transfer.h"

#include <txiki/bindings.h>

#define TJS_TEXT_OR_NULL(optional) ((optional).has_value ? (optional).value.data : NULL)

/* A macro, since each interface file that uses Route has its own C type for it. It leaves out the HTTP version. */
#define TJS_TO_HTTP_ROUTE(route)                                                                                       \
    ((TJSHttpRoute){                                                                                                   \
        .proxy = TJS_TEXT_OR_NULL((route).proxy),                                                                      \
        .unix_socket = TJS_TEXT_OR_NULL((route).unix_socket),                                                          \
        .ca = TJS_TEXT_OR_NULL((route).ca),                                                                            \
        .ca_file = TJS_TEXT_OR_NULL((route).ca_file),                                                                  \
        .cert = TJS_TEXT_OR_NULL((route).cert),                                                                        \
        .cert_file = TJS_TEXT_OR_NULL((route).cert_file),                                                              \
        .key = TJS_TEXT_OR_NULL((route).key),                                                                          \
        .key_file = TJS_TEXT_OR_NULL((route).key_file),                                                                \
        .passphrase = TJS_TEXT_OR_NULL((route).passphrase),                                                            \
        .is_insecure = (route).is_insecure.has_value && (route).is_insecure.value,                                     \
    })

struct tjs_http_Gateway {
    TJSSessionHooks *hooks;
};

#define TJS_TO_SESSION_OPTIONS(route)                                                                                  \
    ((TJSSessionOptions){                                                                                              \
        .hooks = (route).session ? (route).session->hooks : NULL,                                                      \
        .is_verbose = (route).is_verbose.has_value && (route).is_verbose.value,                                        \
        .omits_cookies = (route).omits_cookies.has_value && (route).omits_cookies.value,                               \
    })

#endif
