/* The Socket class. A closed one has no socket, and acts as one that has ended. */
#include "native/http_arguments.h"
#include "native/sockets_shared.h"
#include "net/socket/curl_socket.h"
#include "net/socket/system.h"

struct tjs_sockets_Socket {
    TJSWatched watched;
    TJSSocket *socket;
};

TJSSocket *tjs_take_socket(tjs_sockets_Socket *self) {
    TJSSocket *socket = self->socket;
    self->socket = NULL;
    return socket;
}

static void stop(TJSWatched *watched) {
    tjs_socket_close(tjs_take_socket((tjs_sockets_Socket *)watched));
}

static void on_news(void *user) {
    tjs_sockets_Listener *listener = ((TJSWatched *)user)->listeners[0];
    if (listener) {
        tjs_sockets_Listener_call(listener);
    }
}

static tjs_sockets_Socket *wrap(TJSCall *call, TJSSocket *socket) {
    tjs_sockets_Socket *self = socket ? tjs_watched_new(call, sizeof *self, stop) : NULL;
    if (!self) {
        tjs_socket_close(socket);
        TJS_FailOutOfMemory(call);
        return NULL;
    }
    self->socket = socket;
    tjs_socket_set_owner(socket, on_news, self);
    return self;
}

static int to_family(tjs_sockets_OptionalFamily family) {
    if (!family.has_value) {
        return AF_UNSPEC;
    }
    return family.value == TJS_SOCKETS_FAMILY_IPV4 ? AF_INET : AF_INET6;
}

#define OR_ZERO(optional) ((optional).has_value ? (optional).value : 0)

static TJSSocketOptions to_options(tjs_sockets_SocketOptions options) {
    return (TJSSocketOptions){
        .is_datagram = OR_ZERO(options.is_datagram),
        .has_no_delay = OR_ZERO(options.no_delay),
        .is_ipv6_only = OR_ZERO(options.ipv6_only),
        .family = to_family(options.dns_query_type),
        .keep_alive_ms = OR_ZERO(options.keep_alive_delay),
        .send_buffer_size = OR_ZERO(options.send_buffer_size),
        .receive_buffer_size = OR_ZERO(options.receive_buffer_size),
        .backlog = OR_ZERO(options.backlog),
    };
}

/* A host with a NUL in it must not pass for the part before that. */
static const char *to_host(TJSString text) {
    return strlen(text.data) == text.length ? text.data : "";
}

bool tjs_sockets_is_ip_address(TJSCall *call, TJSString text) {
    (void)call;
    TJSAddress address;
    return tjs_address_parse(&address, to_host(text), 0);
}

tjs_sockets_Socket *tjs_sockets_Socket_connect(TJSCall *call, TJSString host, uint16_t port,
                                               tjs_sockets_SocketOptions options) {
    TJSSocketOptions converted = to_options(options);
    return wrap(call, tjs_socket_connect(TJS_GetCallRuntime(call), to_host(host), port, &converted));
}

tjs_sockets_Socket *tjs_sockets_Socket_bind(TJSCall *call, TJSString address, uint16_t port,
                                            tjs_sockets_SocketOptions options) {
    TJSSocketOptions converted = to_options(options);
    return wrap(call, tjs_socket_bind(TJS_GetCallRuntime(call), to_host(address), port, &converted));
}

tjs_sockets_Socket *tjs_sockets_Socket_connect_with_curl(TJSCall *call, TJSString url, tjs_sockets_Route route,
                                                         uint32_t connect_timeout) {
    TJSCurlSocketRequest request = {
        .url = url.data,
        .route = TJS_TO_HTTP_ROUTE(route),
        .session = TJS_TO_SESSION_OPTIONS(route),
        .timeout_ms = connect_timeout,
    };
    return wrap(call, tjs_curl_socket_connect(TJS_GetCallRuntime(call), &request));
}

void tjs_sockets_Socket_finalize(TJSCall *call, tjs_sockets_Socket *self) {
    (void)call;
    /* What a script wrote should still arrive when it only forgot to close. */
    tjs_sockets_Socket_close(call, self, true);
    tjs_watched_free(&self->watched);
}

void tjs_sockets_Socket_watch(TJSCall *call, tjs_sockets_Socket *self, tjs_sockets_Listener *listener) {
    (void)call;
    tjs_watched_listen(&self->watched, self->socket ? listener : NULL, NULL, NULL);
    if (self->socket && listener) {
        tjs_socket_wake(self->socket);
    }
}

void tjs_sockets_Socket_close(TJSCall *call, tjs_sockets_Socket *self, bool lingers) {
    (void)call;
    if (lingers && self->socket && self->socket->sent_size > 0) {
        tjs_socket_linger(tjs_take_socket(self), 0, true);
    }
    tjs_watched_close(&self->watched);
}

tjs_sockets_OptionalFailure tjs_sockets_Socket_failure(TJSCall *call, tjs_sockets_Socket *self) {
    (void)call;
    static const TJSSocketError closed = {.code = UV_ECANCELED, .message = "the socket is closed"};
    if (!self->socket) {
        return tjs_describe_failure(&closed);
    }
    return tjs_describe_failure(self->socket->has_failed ? &self->socket->error : NULL);
}

static tjs_sockets_Endpoint describe_address(TJSCall *call, const TJSAddress *address) {
    char text[TJS_HOST_SIZE];
    tjs_address_format(address, text);
    return (tjs_sockets_Endpoint){TJS_CopyString(call, text, strlen(text)), tjs_address_port(address)};
}

static tjs_sockets_OptionalEndpoint find_endpoint(TJSCall *call, const TJSSocket *socket,
                                                  bool (*find)(const TJSSocket *socket, TJSAddress *address)) {
    TJSAddress address;
    if (!socket || !find(socket, &address)) {
        return (tjs_sockets_OptionalEndpoint){0};
    }
    return (tjs_sockets_OptionalEndpoint){.has_value = true, .value = describe_address(call, &address)};
}

tjs_sockets_OptionalEndpoint tjs_sockets_Socket_local_endpoint(TJSCall *call, tjs_sockets_Socket *self) {
    return find_endpoint(call, self->socket, tjs_socket_local_address);
}

tjs_sockets_OptionalEndpoint tjs_sockets_Socket_remote_endpoint(TJSCall *call, tjs_sockets_Socket *self) {
    return find_endpoint(call, self->socket, tjs_socket_remote_address);
}

/* ---- TCP ---- */

tjs_sockets_Content tjs_sockets_Socket_read(TJSCall *call, tjs_sockets_Socket *self, uint32_t limit) {
    (void)call;
    ptrdiff_t size = self->socket ? tjs_socket_read(self->socket, limit) : 0;
    if (size <= 0) {
        return (tjs_sockets_Content){.tag = TJS_SOCKETS_CONTENT_BOOLEAN, .as.boolean = size != TJS_SOCKET_AGAIN};
    }
    TJSBytes bytes = {.data = self->socket->scratch, .length = (size_t)size};
    return (tjs_sockets_Content){.tag = TJS_SOCKETS_CONTENT_UINT8_ARRAY, .as.uint8_array = bytes};
}

void tjs_sockets_Socket_stop_reading(TJSCall *call, tjs_sockets_Socket *self) {
    (void)call;
    if (self->socket) {
        tjs_socket_stop_reading(self->socket);
    }
}

void tjs_sockets_Socket_queue(TJSCall *call, tjs_sockets_Socket *self, TJSBytes bytes) {
    if (self->socket && !tjs_socket_queue(self->socket, bytes.data, bytes.length)) {
        TJS_FailOutOfMemory(call);
    }
}

tjs_sockets_Outcome tjs_sockets_Socket_flush(TJSCall *call, tjs_sockets_Socket *self) {
    (void)call;
    if (self->socket && !tjs_socket_flush(self->socket)) {
        return TJS_SOCKETS_OUTCOME_AGAIN;
    }
    return self->socket && !self->socket->is_output_broken ? TJS_SOCKETS_OUTCOME_DONE : TJS_SOCKETS_OUTCOME_FAILED;
}

void tjs_sockets_Socket_end_output(TJSCall *call, tjs_sockets_Socket *self) {
    (void)call;
    if (self->socket) {
        tjs_socket_end_output(self->socket);
    }
}

tjs_sockets_Socket *tjs_sockets_Socket_accept(TJSCall *call, tjs_sockets_Socket *self) {
    TJSSocket *accepted = self->socket ? tjs_socket_accept(self->socket) : NULL;
    if (!accepted) {
        return NULL;
    }
    tjs_socket_wake(self->socket); /* there may be more */
    return wrap(call, accepted);
}

/* ---- UDP ---- */

tjs_sockets_Received tjs_sockets_Socket_receive(TJSCall *call, tjs_sockets_Socket *self) {
    TJSAddress address;
    ptrdiff_t size = self->socket ? tjs_datagram_receive(self->socket, &address) : TJS_SOCKET_FAILED;
    if (size < 0) {
        return (tjs_sockets_Received){.tag = TJS_SOCKETS_RECEIVED_BOOLEAN, .as.boolean = size == TJS_SOCKET_FAILED};
    }
    tjs_sockets_Endpoint sender = describe_address(call, &address);
    TJSBytes bytes = {.data = self->socket->scratch, .length = (size_t)size};
    return (tjs_sockets_Received){.tag = TJS_SOCKETS_RECEIVED_DATAGRAM,
                                  .as.datagram = {bytes, sender.address, sender.port}};
}

tjs_sockets_Outcome tjs_sockets_Socket_send(TJSCall *call, tjs_sockets_Socket *self, TJSBytes bytes,
                                            tjs_sockets_OptionalDestination destination) {
    (void)call;
    TJSDatagram datagram = {.bytes = bytes.data, .size = bytes.length};
    if (destination.has_value) {
        datagram.host = to_host(destination.value.host);
        datagram.port = destination.value.port;
        datagram.family = to_family(destination.value.dns_query_type);
    }
    ptrdiff_t result = self->socket ? tjs_datagram_send(self->socket, &datagram) : TJS_SOCKET_FAILED;
    if (result == TJS_SOCKET_AGAIN) {
        return TJS_SOCKETS_OUTCOME_AGAIN;
    }
    return result < 0 ? TJS_SOCKETS_OUTCOME_FAILED : TJS_SOCKETS_OUTCOME_DONE;
}
