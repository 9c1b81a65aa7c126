/*
 * The connection layer: all that HTTP transfers, sockets and WebSockets do alike to reach a server. It knows nothing of
 * the layers above it, which it calls only through the callbacks and hooks that they give it.
 *
 *     network.h, here    the host's options, one set for each runtime
 *     target.h           the server's URL, without its credentials
 *     route.h            the proxy, the TLS settings and the session, each put to the check in permission.h
 *     curl/              libcurl: loading it, what its version can do, and the pools that hold its connections
 *
 * Its functions never throw or run a script. A step that fails fills in a TJSNetError for its caller to report.
 */
#ifndef TJS_NET_CONNECTION_NETWORK_H
#define TJS_NET_CONNECTION_NETWORK_H

#include "runtime/loop.h"

typedef struct TJSNetwork {
    TJSRuntime *runtime;
    JSRuntime *heap;           /* the engine's, so that buffers count against the memory limit */
    TJSNetworkOptions options; /* with the defaults filled in; owns its strings */
    bool is_closed;            /* the runtime is being freed, so nothing new may start */
} TJSNetwork;

/* Made on first use. NULL when that fails or the runtime is being freed. */
TJSNetwork *tjs_network(TJSRuntime *runtime);

/* Sets `is_closed`. A part that is made after the network closes before it, and may call this first. */
void tjs_network_close(TJSNetwork *network);

/* In milliseconds. libuv's own clock stands still while scripts run. */
uint64_t tjs_network_now(void);

#endif
