#include "net/socket/curl_socket.h"

#include "net/connection/curl/pool.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

/* libcurl searches a pool's connections at every read and write, so pools are kept small. */
#define SOCKETS_PER_POOL 64

#define TLS_RECORD_SIZE ((size_t)16 * 1024)

/* Roughly what libcurl and TLS hold for a connection. */
#define CURL_OVERHEAD ((size_t)48 * 1024)

struct TJSCurlSocketPool {
    TJSLink link; /* among the runtime's */
    TJSCurlPool *connections;
    TJSLink sockets;
    size_t socket_count;
    bool is_tunnelled; /* its cache of names holds a stand-in for them all */
};

static bool init_pools(TJSRuntime *runtime, void *pools) {
    (void)runtime;
    tjs_list_init(pools);
    return true;
}

static void close_pools(TJSRuntime *runtime, void *pools) {
    (void)runtime;
    for (TJSLink *link; (link = tjs_list_shift(pools));) {
        TJSCurlSocketPool *pool = TJS_CONTAINER_OF(link, TJSCurlSocketPool, link);
        for (TJSLink *member; (member = tjs_list_shift(&pool->sockets));) {
            tjs_curl_socket_release(&TJS_CONTAINER_OF(member, TJSCurlSocket, link)->socket);
        }
        tjs_curl_pool_free(pool->connections);
        free(pool);
    }
}

static const TJSPartType pools_part = {.size = sizeof(TJSLink), .init = init_pools, .close = close_pools};

static TJSCurlSocketPool *find_pool(TJSNetwork *network, const TJSCurl *curl, bool is_tunnelled) {
    TJSLink *pools = tjs_part(network->runtime, &pools_part);
    if (!pools) {
        return NULL;
    }
    for (TJSLink *link = pools->previous; link != pools; link = link->previous) {
        TJSCurlSocketPool *pool = TJS_CONTAINER_OF(link, TJSCurlSocketPool, link);
        if (pool->socket_count < SOCKETS_PER_POOL && pool->is_tunnelled == is_tunnelled &&
            !tjs_curl_pool_is_damaged(pool->connections)) {
            return pool;
        }
    }
    TJSCurlSocketPool *pool = calloc(1, sizeof *pool);
    if (!pool || !(pool->connections = tjs_curl_pool_new(network, curl))) {
        free(pool);
        return NULL;
    }
    tjs_curl_pool_lift_host_limit(pool->connections);
    pool->is_tunnelled = is_tunnelled;
    tjs_list_init(&pool->sockets);
    tjs_list_append(pools, &pool->link);
    return pool;
}

static bool join_pool(TJSCurlSocket *self, TJSNetwork *network, bool is_tunnelled) {
    TJSCurlSocketPool *pool = find_pool(network, self->curl, is_tunnelled);
    if (!pool || !tjs_memory_charge(network->runtime, CURL_OVERHEAD)) {
        return false;
    }
    self->pool = pool;
    pool->socket_count++;
    tjs_list_append(&pool->sockets, &self->link);
    return tjs_curl_pool_prepare(pool->connections, &self->job);
}

void tjs_curl_socket_release(TJSSocket *socket) {
    TJSCurlSocket *self = (TJSCurlSocket *)socket;
    tjs_socket_detach(socket);
    if (self->job.easy) {
        tjs_curl_pool_finish(self->pool->connections, &self->job);
    }
    if (self->pool) {
        tjs_memory_refund(socket->runtime, CURL_OVERHEAD);
        tjs_list_remove(&self->link);
        self->pool->socket_count--;
    }
    free(self->headers);
    free(self->record);
    self->pool = NULL;
    self->headers = NULL;
    self->record = NULL;
}

/* ---- Bytes ---- */

static bool fail(TJSCurlSocket *self, CURLcode result) {
    TJSNetError tunnel_error = tjs_curl_job_tunnel_error(&self->job);
    if (tunnel_error.message) {
        return tjs_socket_fail_with(&self->socket, &tunnel_error);
    }
    char message[TJS_CURL_MESSAGE_SIZE];
    tjs_curl_job_describe_error(&self->job, self->curl, result, message);
    return tjs_socket_fail(&self->socket, (int)result, "%s", message);
}

ptrdiff_t tjs_curl_socket_handle_error(TJSCurlSocket *self, CURLcode result, int event) {
    if (result == CURLE_AGAIN) {
        return tjs_socket_await(&self->socket, event);
    }
    fail(self, result);
    return TJS_SOCKET_FAILED;
}

/* A short read does not mean that all has been read: TLS may hold more, which the descriptor does not show. */
ptrdiff_t tjs_curl_socket_receive(TJSSocket *socket, uint8_t *buffer, size_t capacity) {
    TJSCurlSocket *self = (TJSCurlSocket *)socket;
    assert(self->is_connected);
    size_t size = 0;
    CURLcode result = self->curl->curl_easy_recv(self->job.easy, buffer, capacity, &size);
    if (result == CURLE_OK && size == 0 && tjs_curl_job_tunnel_error(&self->job).message) {
        result = CURLE_RECV_ERROR;
    }
    return result == CURLE_OK ? (ptrdiff_t)size : tjs_curl_socket_handle_error(self, result, UV_READABLE);
}

static ptrdiff_t send_bytes(TJSSocket *socket, const uint8_t *bytes, size_t size) {
    TJSCurlSocket *self = (TJSCurlSocket *)socket;
    assert(self->is_connected && size >= self->record_size);
    if (self->has_tls) {
        if (!self->record && !(self->record = malloc(TLS_RECORD_SIZE))) {
            tjs_socket_fail_for_memory(socket);
            return TJS_SOCKET_FAILED;
        }
        if (self->record_size == 0) {
            self->record_size = size < TLS_RECORD_SIZE ? size : TLS_RECORD_SIZE;
            memcpy(self->record, bytes, self->record_size);
        }
        bytes = self->record;
        size = self->record_size;
    }
    size_t sent = 0;
    CURLcode result = self->curl->curl_easy_send(self->job.easy, bytes, size, &sent);
    if (result != CURLE_OK || sent == 0) {
        return tjs_curl_socket_handle_error(self, result == CURLE_OK ? CURLE_AGAIN : result, UV_WRITABLE);
    }
    self->record_size = 0;
    return (ptrdiff_t)sent;
}

const TJSSocketType tjs_curl_socket_type = {
    .size = sizeof(TJSCurlSocket),
    .open = tjs_curl_socket_open,
    .receive = tjs_curl_socket_receive,
    .send = send_bytes,
    .release = tjs_curl_socket_release,
};

/* ---- Connecting ---- */

static void on_done(TJSCurlJob *job, CURLcode result) {
    TJSCurlSocket *self = TJS_CONTAINER_OF(job, TJSCurlSocket, job);
    self->is_connected = result == CURLE_OK || fail(self, result);
    tjs_socket_wake(&self->socket);
}

void tjs_curl_socket_open(TJSSocket *socket) {
    TJSCurlSocket *self = (TJSCurlSocket *)socket;
    curl_socket_t descriptor = CURL_SOCKET_BAD;
    if (!self->is_connected) {
        if (socket->is_late) {
            tjs_socket_fail(socket, TJS_NET_TIMED_OUT, "not connected within the limit of %u ms", self->timeout_ms);
        }
    } else if (self->curl->curl_easy_getinfo(self->job.easy, CURLINFO_ACTIVESOCKET, &descriptor) != CURLE_OK ||
               descriptor == CURL_SOCKET_BAD) {
        tjs_socket_fail(socket, TJS_NET_NO_RESPONSE, "the connection ended as soon as it was made");
    } else {
        socket->is_open = tjs_socket_attach(socket, descriptor);
        if (self->is_raw) {
            tjs_socket_set_deadline(socket, 0);
        }
    }
}

/* What setting up a connection needs. libcurl copies its options, so none of it outlasts the call. */
typedef struct Setup {
    const TJSCurlSocketRequest *request;
    TJSRoute route;
    TJSRouteDefaults defaults;
    TJSTarget target;
    char *allowed_url; /* what the host is asked about */
    TJSNetError error;
} Setup;

static char *format_allowed_url(const TJSTarget *target, const char *scheme) {
    const TJSUrl *url = &target->parsed;
    if (scheme) {
        return tjs_format("%s%s", scheme, target->url + url->scheme_end);
    }
    TJSUrlText host = tjs_url_get(url, TJS_URL_HOSTNAME);
    return tjs_format("tcp://%.*s:%d", (int)host.length, host.data, tjs_url_effective_port(url));
}

static bool check(Setup *setup) {
    TJSNetError *error = &setup->error;
    if (!tjs_target_parse(&setup->target, setup->request->url, NULL, error) || !tjs_route_check(&setup->route, error)) {
        return false;
    }
    setup->allowed_url = format_allowed_url(&setup->target, setup->request->scheme);
    if (!setup->allowed_url) {
        return tjs_net_fail_for_memory(error);
    }
    return tjs_route_allow_server(&setup->route, setup->allowed_url, error) &&
           tjs_route_find_defaults(&setup->route, &setup->target.parsed, &setup->defaults, error);
}

static size_t discard_body(char *bytes, size_t one, size_t size, void *user) {
    (void)bytes;
    (void)user;
    return one * size;
}

static bool set_options(TJSCurlSocket *self, Setup *setup, TJSCurlSetter *setter) {
    const TJSRoute *route = &setup->route;
    if (!tjs_curl_set_route(setter, &self->job, route, &setup->defaults, setup->target.url, &setup->error)) {
        return false;
    }
    TJS_CURL_SET(setter, CURLOPT_CONNECT_ONLY, 1L);
    TJS_CURL_SET(setter, CURLOPT_HTTPPROXYTUNNEL, 1L);
    TJS_CURL_SET(setter, CURLOPT_CONNECTTIMEOUT_MS, (long)INT32_MAX); /* the socket's deadline takes its place */
    TJS_CURL_SET(setter, CURLOPT_WRITEFUNCTION, discard_body);
    if (self->is_raw) {
        TJS_CURL_SET(setter, CURLOPT_SSL_ENABLE_ALPN, 0L);
    }
    const TJSSessionHooks *session = route->session.hooks;
    if (session && !session->attach(route, &setup->target.parsed, &self->job, setter, &setup->error)) {
        return false;
    }
    const TJSCurlSocketRequest *request = setup->request;
    if (request->prepare &&
        !request->prepare(&self->socket, setter, &setup->target, setup->allowed_url, request->user)) {
        return tjs_net_fail_for_memory(&setup->error);
    }
    return true;
}

static bool start(TJSCurlSocket *self, Setup *setup) {
    const TJSRoute *route = &setup->route;
    TJSNetError *error = &setup->error;
    const char *problem;
    if (!(self->curl = tjs_curl_open(&problem))) {
        return tjs_net_fail(error, TJS_NET_FAILED_INIT, "%s", problem);
    }
    if (!join_pool(self, route->network, tjs_route_is_tunnelled(route))) {
        return tjs_net_fail_for_memory(error);
    }
    self->has_tls =
        setup->target.parsed.scheme == TJS_URL_SCHEME_HTTPS || tjs_route_has_tls_proxy(route, &setup->defaults);
    self->job.on_done = on_done;
    TJSCurlSetter setter = {.curl = self->curl, .easy = self->job.easy};
    if (!set_options(self, setup, &setter)) {
        return false;
    }
    if (setter.result != CURLE_OK) {
        char message[TJS_CURL_MESSAGE_SIZE];
        tjs_curl_job_describe_error(&self->job, self->curl, setter.result, message);
        return tjs_net_fail(error, (int)setter.result, "%s", message);
    }
    CURLMcode result = tjs_curl_pool_start(self->pool->connections, &self->job);
    return result == CURLM_OK ||
           tjs_net_fail(error, TJS_NET_FAILED_INIT, "%s", self->curl->curl_multi_strerror(result));
}

TJSSocket *tjs_curl_socket_connect(TJSRuntime *runtime, const TJSCurlSocketRequest *request) {
    const TJSSocketType *type = request->type ? request->type : &tjs_curl_socket_type;
    assert(type->size >= sizeof(TJSCurlSocket));
    TJSNetwork *network = tjs_network(runtime);
    TJSSocket *socket = network ? tjs_socket_new(runtime, type) : NULL;
    if (!socket) {
        return NULL;
    }
    TJSCurlSocket *self = (TJSCurlSocket *)socket;
    self->is_raw = !request->scheme;

    Setup setup = {.request = request};
    tjs_route_init(&setup.route, network, &request->route, &request->session);
    setup.route.options.http_version = TJS_HTTP_1_1;
    if (!check(&setup) || !start(self, &setup)) {
        tjs_socket_fail_with(socket, &setup.error);
    }
    free(setup.allowed_url);
    tjs_target_free(&setup.target);
    tjs_route_free_defaults(&setup.defaults);
    tjs_route_free(&setup.route);

    self->timeout_ms = request->timeout_ms ? request->timeout_ms : network->options.connect_timeout_ms;
    tjs_socket_set_deadline(socket, self->timeout_ms);
    return socket;
}
