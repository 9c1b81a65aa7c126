/* Name lookups that nobody has to wait for. One on libuv's thread pool would hold up TJS_FreeRuntime(). */
#ifndef TJS_NET_SOCKET_LOOKUP_H
#define TJS_NET_SOCKET_LOOKUP_H

#include "net/socket/address.h"
#include "net/socket/socket.h"

#define TJS_MAX_ADDRESSES 16

typedef struct TJSLookupResult {
    const char *problem; /* static text; NULL when there is an address */
    size_t count;
    TJSAddress addresses[TJS_MAX_ADDRESSES];
} TJSLookupResult;

typedef struct TJSLookup TJSLookup;

/* Wakes `socket` when it is done. `family` may be AF_UNSPEC. It does not keep the loop alive. NULL without memory. */
TJSLookup *tjs_lookup_start(TJSSocket *socket, const char *host, uint16_t port, int family);

/* NULL until it is done. For an address it is done at once. */
const TJSLookupResult *tjs_lookup_result(const TJSLookup *lookup);

void tjs_lookup_free(TJSLookup *lookup);

#endif
