/* Why a connection or a transfer failed. */
#ifndef TJS_NET_CONNECTION_ERROR_H
#define TJS_NET_CONNECTION_ERROR_H

#include "base/format.h"

#include <stdbool.h>
#include <stdint.h>

/* libcurl's numbers, for the failures that we find by ourselves. */
enum {
    TJS_NET_UNSUPPORTED_PROTOCOL = 1,
    TJS_NET_FAILED_INIT = 2,
    TJS_NET_BAD_URL = 3,
    TJS_NET_NOT_BUILT_IN = 4,
    TJS_NET_BAD_RESPONSE = 8,
    TJS_NET_ACCESS_DENIED = 9,
    TJS_NET_PARTIAL_BODY = 18,
    TJS_NET_BAD_UPLOAD = 26,
    TJS_NET_OUT_OF_MEMORY = 27,
    TJS_NET_TIMED_OUT = 28,
    TJS_NET_BAD_FILE = 37,
    TJS_NET_ABORTED = 42,
    TJS_NET_BAD_ARGUMENT = 43,
    TJS_NET_TOO_MANY_REDIRECTS = 47,
    TJS_NET_NO_RESPONSE = 52,
    TJS_NET_BAD_ENCODING = 61,
    TJS_NET_TOO_LARGE = 63,
    TJS_NET_CANNOT_REWIND = 65,
};

/* Zeroed, nothing has failed. A function that takes one fills it before it returns false or NULL. */
typedef struct TJSNetError {
    int code;               /* a CURLcode */
    uint32_t denied_access; /* the TJS_ALLOW_* bit, when the host refused something; else 0 */
    const char *message;    /* NULL until something fails */
    char *owned_message;    /* what `message` points to, unless that is static or borrowed */
} TJSNetError;

/* The first failure stands. Each returns false. */
bool tjs_net_fail(TJSNetError *error, int code, const char *format, ...) TJS_PRINTF_LIKE(3, 4);
bool tjs_net_vfail(TJSNetError *error, int code, const char *format, va_list arguments) TJS_PRINTF_LIKE(3, 0);
bool tjs_net_fail_for_memory(TJSNetError *error);

/* Leaves it zeroed. */
void tjs_net_error_free(TJSNetError *error);

#endif
