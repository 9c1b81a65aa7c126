/* Looks a name up, and tries its addresses in turn. */
#include "base/system_error.h"
#include "net/connection/network.h"
#include "net/socket/system_state.h"

#include <errno.h>

/* The host's limit for the name lookup and the connection together. */
static uint32_t connect_timeout_ms(TJSRuntime *runtime) {
    const TJSNetwork *network = tjs_network(runtime);
    return network ? network->options.connect_timeout_ms : 1;
}

bool tjs_system_look_up(TJSSystemSocket *self, uint16_t port, int family) {
    self->lookup = tjs_lookup_start(&self->socket, self->host, port, family);
    if (self->lookup && !tjs_lookup_result(self->lookup)) {
        tjs_socket_set_deadline(&self->socket, connect_timeout_ms(self->socket.runtime));
    }
    return self->lookup || tjs_socket_fail_for_memory(&self->socket);
}

const TJSLookupResult *tjs_system_addresses(TJSSystemSocket *self) {
    const TJSLookupResult *result = tjs_lookup_result(self->lookup);
    const char *problem = result ? result->problem : (self->socket.is_late ? "timed out" : NULL);
    if (problem) {
        tjs_socket_fail(&self->socket, UV_EAI_NONAME, "cannot resolve the host %s: %s", self->host, problem);
    }
    return problem ? NULL : result;
}

/* 0 once connected, UV_EAGAIN while it is under way, or an error. */
static int start_attempt(TJSSystemSocket *self, const TJSLookupResult *found) {
    TJSSocket *socket = &self->socket;
    size_t untried_count = found->count - self->tried_count;
    self->remote = found->addresses[self->tried_count++];
    tjs_system_close_descriptor(self);
    int status = tjs_system_create(self, self->remote.any.sa_family);
    if (status < 0 || connect(socket->descriptor, &self->remote.any, tjs_address_size(&self->remote)) == 0) {
        return status;
    }
    if (errno != EINPROGRESS && errno != EINTR) {
        return errno == EAGAIN ? UV_EADDRNOTAVAIL : uv_translate_sys_error(errno);
    }
    /* Each address gets its share of the time, so that a silent one does not use it all. */
    uint64_t now = tjs_network_now();
    uint64_t share = self->give_up_at > now ? (self->give_up_at - now) / untried_count : 0;
    tjs_socket_set_deadline(socket, share > 0 ? (uint32_t)share : 1);
    tjs_socket_await(socket, UV_WRITABLE);
    return UV_EAGAIN;
}

static int check_attempt(const TJSSocket *socket) {
    if (!(socket->ready_events & UV_WRITABLE)) {
        return socket->is_late ? UV_ETIMEDOUT : UV_EAGAIN;
    }
    int error = 0;
    socklen_t size = sizeof error;
    getsockopt(socket->descriptor, SOL_SOCKET, SO_ERROR, &error, &size);
    return uv_translate_sys_error(error);
}

void tjs_system_continue_connecting(TJSSocket *socket) {
    TJSSystemSocket *self = (TJSSystemSocket *)socket;
    const TJSLookupResult *found = tjs_system_addresses(self);
    if (!found) {
        return;
    }
    int status = self->tried_count > 0 ? check_attempt(socket) : start_attempt(self, found);
    while (status < 0 && status != UV_EAGAIN && self->tried_count < found->count && !socket->has_failed) {
        status = start_attempt(self, found);
    }
    if (status == UV_EAGAIN) {
        return;
    }
    if (status < 0) {
        tjs_socket_fail(socket, status, "cannot connect to %s port %u: %s", self->host, tjs_address_port(&self->remote),
                        TJS_SYSTEM_ERROR_TEXT(status));
    }
    socket->is_open = status == 0;
    tjs_socket_set_deadline(socket, 0);
    tjs_lookup_free(self->lookup);
    self->lookup = NULL;
}

TJSSocket *tjs_socket_connect(TJSRuntime *runtime, const char *host, uint16_t port, const TJSSocketOptions *options) {
    TJSSystemSocket *self = tjs_system_new(runtime, options);
    if (self && tjs_system_allow(self, options->is_datagram ? "udp" : "tcp", host, port)) {
        self->give_up_at = tjs_network_now() + connect_timeout_ms(runtime);
        tjs_system_look_up(self, port, options->family);
    }
    return (TJSSocket *)self;
}
