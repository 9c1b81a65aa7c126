/* The inside of a system socket. */
#ifndef TJS_NET_SOCKET_SYSTEM_STATE_H
#define TJS_NET_SOCKET_SYSTEM_STATE_H

#include "net/socket/lookup.h"
#include "net/socket/system.h"

#ifndef MSG_NOSIGNAL
#define MSG_NOSIGNAL 0 /* such systems have SO_NOSIGPIPE */
#endif

typedef struct TJSSystemSocket {
    TJSSocket socket;
    TJSSocketOptions options;
    TJSAddress remote; /* AF_UNSPEC for none */
    char host[TJS_HOST_SIZE];
    TJSLookup *lookup;
    size_t tried_count; /* of the lookup's addresses */
    uint64_t give_up_at;
} TJSSystemSocket;

TJSSystemSocket *tjs_system_new(TJSRuntime *runtime, const TJSSocketOptions *options);

/* Gives the socket a new descriptor with its options set. 0, or libuv's error. */
int tjs_system_create(TJSSystemSocket *self, int family);

/* The same for a descriptor that exists, which is closed on failure. */
int tjs_system_adopt(TJSSystemSocket *self, int descriptor);

void tjs_system_close_descriptor(TJSSystemSocket *self);

/* Sets `host`, and puts it to the permission check. False after failing the socket. */
bool tjs_system_allow(TJSSystemSocket *self, const char *scheme, const char *host, uint16_t port);

/* After a call that set errno: waits for `event`, or fails the socket. */
ptrdiff_t tjs_system_handle_error(TJSSocket *socket, int event);

/* Starts a lookup of `host`, with a deadline. False after failing the socket. */
bool tjs_system_look_up(TJSSystemSocket *self, uint16_t port, int family);

/* The lookup's addresses. NULL while it runs, or after failing the socket. */
const TJSLookupResult *tjs_system_addresses(TJSSystemSocket *self);

void tjs_system_continue_connecting(TJSSocket *socket);

#endif
