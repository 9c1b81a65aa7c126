/* What all system sockets share, and listening. */
#include "base/system_error.h"
#include "net/connection/permission.h"
#include "net/socket/system_state.h"
#include "platform/inheritance.h"

#include <errno.h>
#include <limits.h>
#include <netinet/tcp.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define DEFAULT_BACKLOG 4096
#define ACCEPT_RETRY_MS 100
#define MAX_KEEP_ALIVE_SECONDS 32767

ptrdiff_t tjs_system_handle_error(TJSSocket *socket, int event) {
    int status = uv_translate_sys_error(errno);
    if (status == UV_EAGAIN || status == UV_EINTR) {
        return tjs_socket_await(socket, event);
    }
    tjs_socket_fail(socket, status, "cannot %s: %s", event == UV_READABLE ? "receive" : "send",
                    TJS_SYSTEM_ERROR_TEXT(status));
    return TJS_SOCKET_FAILED;
}

static ptrdiff_t receive_bytes(TJSSocket *socket, uint8_t *buffer, size_t capacity) {
    ssize_t size = recv(socket->descriptor, buffer, capacity, 0);
    if (size < 0) {
        return tjs_system_handle_error(socket, UV_READABLE);
    }
    if (size > 0 && (size_t)size < capacity) {
        tjs_socket_await(socket, UV_READABLE); /* spares a call that would find nothing */
    }
    return size;
}

static ptrdiff_t send_bytes(TJSSocket *socket, const uint8_t *bytes, size_t size) {
    ssize_t sent = send(socket->descriptor, bytes, size, MSG_NOSIGNAL);
    return sent < 0 ? tjs_system_handle_error(socket, UV_WRITABLE) : sent;
}

void tjs_system_close_descriptor(TJSSystemSocket *self) {
    int descriptor = self->socket.descriptor;
    tjs_socket_detach(&self->socket);
    if (descriptor >= 0) {
        close(descriptor);
    }
}

static void release(TJSSocket *socket) {
    TJSSystemSocket *self = (TJSSystemSocket *)socket;
    tjs_system_close_descriptor(self);
    tjs_lookup_free(self->lookup);
    self->lookup = NULL;
}

static const TJSSocketType system_type = {
    .size = sizeof(TJSSystemSocket),
    .open = tjs_system_continue_connecting,
    .receive = receive_bytes,
    .send = send_bytes,
    .release = release,
};

TJSSystemSocket *tjs_system_new(TJSRuntime *runtime, const TJSSocketOptions *options) {
    TJSSystemSocket *self = (TJSSystemSocket *)tjs_socket_new(runtime, &system_type);
    if (self) {
        self->options = *options;
    }
    return self;
}

/* Options are requests, so one that the system refuses is no failure. */
static void set_option(int descriptor, int level, int name, uint32_t value) {
    int number = value < INT_MAX ? (int)value : INT_MAX;
    if (number > 0) {
        setsockopt(descriptor, level, name, &number, sizeof number);
    }
}

static void set_options(int descriptor, const TJSSocketOptions *options) {
    uint32_t seconds = options->keep_alive_ms / 1000;
    seconds = seconds < MAX_KEEP_ALIVE_SECONDS ? seconds : MAX_KEEP_ALIVE_SECONDS;
    set_option(descriptor, SOL_SOCKET, SO_SNDBUF, options->send_buffer_size);
    set_option(descriptor, SOL_SOCKET, SO_RCVBUF, options->receive_buffer_size);
    set_option(descriptor, IPPROTO_TCP, TCP_NODELAY, options->has_no_delay);
    set_option(descriptor, SOL_SOCKET, SO_KEEPALIVE, seconds > 0);
    set_option(descriptor, IPPROTO_TCP, TCP_KEEPINTVL, seconds);
#ifdef TCP_KEEPIDLE
    set_option(descriptor, IPPROTO_TCP, TCP_KEEPIDLE, seconds);
#else
    set_option(descriptor, IPPROTO_TCP, TCP_KEEPALIVE, seconds);
#endif
#ifdef SO_NOSIGPIPE
    set_option(descriptor, SOL_SOCKET, SO_NOSIGPIPE, true);
#endif
}

int tjs_system_adopt(TJSSystemSocket *self, int descriptor) {
    set_options(descriptor, &self->options);
    /* libuv makes it non-blocking. */
    if (!tjs_socket_attach(&self->socket, descriptor)) {
        close(descriptor);
        return self->socket.error.code;
    }
    return 0;
}

int tjs_system_create(TJSSystemSocket *self, int family) {
    int type = self->options.is_datagram ? SOCK_DGRAM : SOCK_STREAM;
    int descriptor = tjs_open_socket(family, type, 0);
    return descriptor < 0 ? uv_translate_sys_error(errno) : tjs_system_adopt(self, descriptor);
}

bool tjs_system_allow(TJSSystemSocket *self, const char *scheme, const char *host, uint16_t port) {
    TJSSocket *socket = &self->socket;
    if (!tjs_host_normalize(host, self->host)) {
        return tjs_socket_fail(socket, UV_EINVAL, "\"%.100s\" is no host name or IP address", host);
    }
    char target[TJS_HOST_SIZE + 32];
    snprintf(target, sizeof target, strchr(self->host, ':') ? "%s://[%s]:%u" : "%s://%s:%u", scheme, self->host, port);
    TJSNetError error = {0};
    if (tjs_net_allow(socket->runtime, TJS_ALLOW_NET, target, &error)) {
        return true;
    }
    error.code = UV_EACCES;
    return tjs_socket_fail_with(socket, &error);
}

bool tjs_socket_local_address(const TJSSocket *socket, TJSAddress *address) {
    socklen_t size = sizeof *address;
    return getsockname(socket->descriptor, &address->any, &size) == 0;
}

bool tjs_socket_remote_address(const TJSSocket *socket, TJSAddress *address) {
    *address = ((const TJSSystemSocket *)socket)->remote;
    return address->any.sa_family != AF_UNSPEC;
}

/* ---- Listening ---- */

static int bind_address(TJSSystemSocket *self, const TJSAddress *address) {
    const TJSSocketOptions *options = &self->options;
    int status = tjs_system_create(self, address->any.sa_family);
    if (status < 0) {
        return status;
    }
    int descriptor = self->socket.descriptor;
    int is_ipv6_only = options->is_ipv6_only;
    if (address->any.sa_family == AF_INET6) {
        setsockopt(descriptor, IPPROTO_IPV6, IPV6_V6ONLY, &is_ipv6_only, sizeof is_ipv6_only);
    }
    set_option(descriptor, SOL_SOCKET, SO_REUSEADDR, !options->is_datagram);
    uint32_t backlog = options->backlog ? options->backlog : DEFAULT_BACKLOG;
    if (bind(descriptor, &address->any, tjs_address_size(address)) < 0 ||
        (!options->is_datagram && listen(descriptor, backlog < INT_MAX ? (int)backlog : INT_MAX) < 0)) {
        return uv_translate_sys_error(errno);
    }
    return 0;
}

TJSSocket *tjs_socket_bind(TJSRuntime *runtime, const char *address, uint16_t port, const TJSSocketOptions *options) {
    TJSSystemSocket *self = tjs_system_new(runtime, options);
    if (!self || !tjs_system_allow(self, options->is_datagram ? "udp+listen" : "tcp+listen", address, port)) {
        return (TJSSocket *)self;
    }
    TJSAddress local;
    int status = tjs_address_parse(&local, self->host, port) ? bind_address(self, &local) : UV_EADDRNOTAVAIL;
    if (status < 0) {
        tjs_socket_fail(&self->socket, status, "cannot listen on %s port %u: %s", self->host, port,
                        TJS_SYSTEM_ERROR_TEXT(status));
    }
    self->socket.is_open = status == 0;
    return &self->socket;
}

static void retry_later(TJSSocket *listener) {
    tjs_socket_stop_reading(listener);
    tjs_socket_set_deadline(listener, ACCEPT_RETRY_MS);
}

TJSSocket *tjs_socket_accept(TJSSocket *listener) {
    if (!(listener->ready_events & UV_READABLE)) {
        return NULL;
    }
    TJSAddress remote;
    int descriptor = tjs_accept_socket(listener->descriptor, &remote.any, &(socklen_t){sizeof remote});
    if (descriptor < 0) {
        if (errno == EAGAIN || errno == ECONNABORTED || errno == EINTR) {
            tjs_socket_await(listener, UV_READABLE);
        } else {
            retry_later(listener);
        }
        return NULL;
    }
    TJSSystemSocket *self = tjs_system_new(listener->runtime, &((TJSSystemSocket *)listener)->options);
    if (!self) {
        close(descriptor);
    }
    if (!self || tjs_system_adopt(self, descriptor) < 0) {
        tjs_socket_close((TJSSocket *)self);
        retry_later(listener);
        return NULL;
    }
    self->remote = remote;
    self->socket.is_open = true;
    return &self->socket;
}
