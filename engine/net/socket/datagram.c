#include "net/socket/system_state.h"

/* Tries even before libuv has seen it ready, since what waits too long is dropped. */
ptrdiff_t tjs_datagram_receive(TJSSocket *socket, TJSAddress *sender) {
    socklen_t sender_size = sizeof *sender;
    ssize_t size = recvfrom(socket->descriptor, socket->scratch, TJS_SOCKET_READ_SIZE, 0, &sender->any, &sender_size);
    return size < 0 ? tjs_system_handle_error(socket, UV_READABLE) : size;
}

static ptrdiff_t send_to(TJSSocket *socket, const TJSDatagram *datagram, const TJSAddress *address) {
    ssize_t size = sendto(socket->descriptor, datagram->bytes, datagram->size, MSG_NOSIGNAL,
                          address ? &address->any : NULL, address ? tjs_address_size(address) : 0);
    return size < 0 ? tjs_system_handle_error(socket, UV_WRITABLE) : size;
}

/* A socket that is bound to one address can only reach that address's family. */
static int reachable_family(const TJSSystemSocket *self) {
    TJSAddress local;
    if (!tjs_socket_local_address(&self->socket, &local)) {
        return AF_UNSPEC;
    }
    bool is_dual =
        local.any.sa_family == AF_INET6 && IN6_IS_ADDR_UNSPECIFIED(&local.v6.sin6_addr) && !self->options.is_ipv6_only;
    return is_dual ? AF_UNSPEC : local.any.sa_family;
}

ptrdiff_t tjs_datagram_send(TJSSocket *socket, const TJSDatagram *datagram) {
    TJSSystemSocket *self = (TJSSystemSocket *)socket;
    if (!datagram->host) {
        return send_to(socket, datagram, NULL);
    }
    if (!self->lookup) {
        TJSAddress address;
        if (!tjs_system_allow(self, "udp", datagram->host, datagram->port)) {
            return TJS_SOCKET_FAILED;
        }
        if (tjs_address_parse(&address, self->host, datagram->port)) {
            return send_to(socket, datagram, &address);
        }
        if (!tjs_system_look_up(self, datagram->port, datagram->family ? datagram->family : reachable_family(self))) {
            return TJS_SOCKET_FAILED;
        }
    }
    const TJSLookupResult *found = tjs_system_addresses(self);
    ptrdiff_t result = socket->has_failed ? TJS_SOCKET_FAILED : TJS_SOCKET_AGAIN;
    result = found ? send_to(socket, datagram, found->addresses) : result;
    if (result != TJS_SOCKET_AGAIN) {
        tjs_socket_set_deadline(socket, 0);
        tjs_lookup_free(self->lookup);
        self->lookup = NULL;
    }
    return result;
}
