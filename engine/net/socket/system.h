/*
 * The system's own TCP and UDP sockets. They are polled rather than made libuv's streams, whose writes raise SIGPIPE.
 *
 * The host's permission is asked for "tcp://HOST:PORT" or "udp://HOST:PORT" before any name is looked up, and for
 * "tcp+listen://ADDRESS:PORT" or "udp+listen://ADDRESS:PORT".
 */
#ifndef TJS_NET_SOCKET_SYSTEM_H
#define TJS_NET_SOCKET_SYSTEM_H

#include "net/socket/address.h"
#include "net/socket/socket.h"

/* A zeroed field takes the system's default. */
typedef struct TJSSocketOptions {
    bool is_datagram;
    bool has_no_delay; /* a listener passes it on */
    bool is_ipv6_only;
    int family; /* of the addresses that a name may give */
    uint32_t keep_alive_ms;
    uint32_t send_buffer_size;
    uint32_t receive_buffer_size;
    uint32_t backlog;
} TJSSocketOptions;

/* Both give NULL only when memory runs out: any other failure is the socket's. Binding is done when it returns. */
TJSSocket *tjs_socket_connect(TJSRuntime *runtime, const char *host, uint16_t port, const TJSSocketOptions *options);
TJSSocket *tjs_socket_bind(TJSRuntime *runtime, const char *address, uint16_t port, const TJSSocketOptions *options);

/* NULL while there is no connection to take. A lack of descriptors or memory is waited out, and is no failure. */
TJSSocket *tjs_socket_accept(TJSSocket *listener);

/* False when the socket has no such end. */
bool tjs_socket_local_address(const TJSSocket *socket, TJSAddress *address);
bool tjs_socket_remote_address(const TJSSocket *socket, TJSAddress *address);

/* Reads one datagram, which may be empty, into `scratch`. */
ptrdiff_t tjs_datagram_receive(TJSSocket *socket, TJSAddress *sender);

typedef struct TJSDatagram {
    const uint8_t *bytes;
    size_t size;
    const char *host; /* NULL on a connected socket */
    uint16_t port;
    int family;
} TJSDatagram;

/* After TJS_SOCKET_AGAIN, send the same datagram when there is news. */
ptrdiff_t tjs_datagram_send(TJSSocket *socket, const TJSDatagram *datagram);

#endif
