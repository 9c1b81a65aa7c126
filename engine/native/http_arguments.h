/* Headers and routes, between scripts and C. Scripts hold bytes as characters up to U+00FF, which reach C as UTF-8. */
#ifndef TJS_NATIVE_HTTP_ARGUMENTS_H
#define TJS_NATIVE_HTTP_ARGUMENTS_H

#include "net/http/transfer.h"

#include <txiki/bindings.h>

bool tjs_is_ascii(TJSString text);

/* `utf8` has room for twice the length. */
TJSString tjs_latin1_to_utf8(char *utf8, TJSString bytes);

/* These results last for the call, which fails when memory runs out. */
const char *tjs_to_header_bytes(TJSCall *call, TJSString text);
TJSString tjs_from_header_bytes(TJSCall *call, const char *bytes);

/* From `length` names and values by turns. */
const TJSHttpHeader *tjs_to_http_headers(TJSCall *call, const TJSString *flat, size_t length);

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

#define TJS_TO_DETOUR(route)                                                                                           \
    ((TJSSessionOptions){                                                                                              \
        .hooks = (route).session ? (route).session->hooks : NULL,                                                      \
        .is_verbose = (route).is_verbose.has_value && (route).is_verbose.value,                                        \
        .omits_cookies = (route).omits_cookies.has_value && (route).omits_cookies.value,                               \
    })

#endif
