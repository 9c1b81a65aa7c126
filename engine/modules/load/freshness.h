/* What a response's headers allow a private cache, by RFC 9111. Times are in seconds. */
#ifndef TJS_MODULES_FRESHNESS_H
#define TJS_MODULES_FRESHNESS_H

#include "net/http/transfer.h"

typedef struct TJSFreshness {
    bool may_store;
    int64_t lifetime; /* -1 when the headers state none */
    int64_t age;
} TJSFreshness;

TJSFreshness tjs_read_freshness(const TJSTransferResponse *response, int64_t now);

#endif
