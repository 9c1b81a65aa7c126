#ifndef TJS_NET_CONNECTION_POOL_LIMITS_H
#define TJS_NET_CONNECTION_POOL_LIMITS_H

#include <stdint.h>

/* Numbers of connections; 0 for no limit. The host's limit for one host holds as well. */
typedef struct TJSPoolLimits {
    uint32_t total;
    uint32_t idle;
    uint32_t per_host;
} TJSPoolLimits;

#endif
