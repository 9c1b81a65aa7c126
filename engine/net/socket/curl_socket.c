#include "net/socket/curl_socket.h"

#include "base/text.h"
#include "net/http/curl_client.h"
#include "net/http/transfer_state.h"

#include <stdlib.h>
#include <string.h>

/* libcurl searches a pool's connections at every read and write, so pools are kept small. */
#define DIALS_PER_POOL 64

#define TLS_RECORD_SIZE ((size_t)16 * 1024)

/* Roughly what libcurl and TLS hold for a connection. */
#define CURL_OVERHEAD ((size_t)48 * 1024)

struct TJSDialPool {
    TJSLink link;
    TJSCurlPool *connections;
    TJSLink dials;
    size_t dial_count;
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
        TJSDialPool *pool = TJS_CONTAINER_OF(link, TJSDialPool, link);
        for (TJSLink *member; (member = tjs_list_shift(&pool->dials));) {
            tjs_dial_release(&TJS_CONTAINER_OF(member, TJSDial, link)->socket);
        }
        tjs_curl_pool_free(pool->connections);
        free(pool);
    }
}

static const TJSPartType pools_part = {.size = sizeof(TJSLink), .init = init_pools, .close = close_pools};

static TJSDialPool *find_pool(TJSNetwork *network, const TJSCurl *curl, bool is_tunnelled) {
    TJSLink *pools = tjs_part(network->runtime, &pools_part);
    if (!pools) {
        return NULL;
    }
    for (TJSLink *link = pools->previous; link != pools; link = link->previous) {
        TJSDialPool *pool = TJS_CONTAINER_OF(link, TJSDialPool, link);
        if (pool->dial_count < DIALS_PER_POOL && pool->is_tunnelled == is_tunnelled &&
            !tjs_curl_pool_is_damaged(pool->connections)) {
            return pool;
        }
    }
    TJSDialPool *pool = calloc(1, sizeof *pool);
    if (!pool || !(pool->connections = tjs_curl_pool_new(network, curl))) {
        free(pool);
        return NULL;
    }
    tjs_curl_pool_lift_host_limit(pool->connections);
    pool->is_tunnelled = is_tunnelled;
    tjs_list_init(&pool->dials);
    tjs_list_append(pools, &pool->link);
    return pool;
}

static bool join_pool(TJSDial *dial, TJSNetwork *network, bool is_tunnelled) {
    TJSDialPool *pool = find_pool(network, dial->curl, is_tunnelled);
    if (!pool || !tjs_memory_charge(network->runtime, CURL_OVERHEAD)) {
        return false;
    }
    dial->pool = pool;
    pool->dial_count++;
    tjs_list_append(&pool->dials, &dial->link);
    return tjs_curl_pool_prepare(pool->connections, &dial->job);
}

void tjs_dial_release(TJSSocket *socket) {
    TJSDial *dial = (TJSDial *)socket;
    tjs_socket_detach(socket);
    if (dial->job.easy) {
        tjs_curl_pool_finish(dial->pool->connections, &dial->job);
    }
    if (dial->pool) {
        tjs_memory_refund(socket->runtime, CURL_OVERHEAD);
        tjs_list_remove(&dial->link);
        dial->pool->dial_count--;
    }
    tjs_visit_free(dial->visit);
    free(dial->headers);
    free(dial->record);
    dial->visit = NULL;
    dial->pool = NULL;
    dial->headers = NULL;
    dial->record = NULL;
}

/* ---- Bytes ---- */

static bool fail(TJSDial *dial, CURLcode result) {
    const TJSSocketError *cause = tjs_visit_failure(dial->visit);
    if (cause) {
        dial->socket.error.is_denied |= cause->is_denied;
        return tjs_socket_fail(&dial->socket, cause->code, "%s", cause->message);
    }
    const char *summary = dial->curl->curl_easy_strerror(result);
    tjs_certificate_files_explain(&dial->job.certificate_files, dial->error_text, sizeof dial->error_text);
    const char *detail = dial->error_text;
    if (!*detail || strstr(detail, summary)) {
        return tjs_socket_fail(&dial->socket, (int)result, "%s", *detail ? detail : summary);
    }
    return tjs_socket_fail(&dial->socket, (int)result, "%s: %s", summary, detail);
}

ptrdiff_t tjs_dial_handle_error(TJSDial *dial, CURLcode result, int event) {
    if (result == CURLE_AGAIN) {
        return tjs_socket_await(&dial->socket, event);
    }
    fail(dial, result);
    return TJS_SOCKET_FAILED;
}

/* A short read does not mean that all has been read: TLS may hold more, which the descriptor does not show. */
ptrdiff_t tjs_dial_receive(TJSSocket *socket, uint8_t *buffer, size_t capacity) {
    TJSDial *dial = (TJSDial *)socket;
    size_t size = 0;
    CURLcode result = dial->curl->curl_easy_recv(dial->job.easy, buffer, capacity, &size);
    if (result == CURLE_OK && size == 0 && tjs_visit_failure(dial->visit)) {
        result = CURLE_RECV_ERROR;
    }
    return result == CURLE_OK ? (ptrdiff_t)size : tjs_dial_handle_error(dial, result, UV_READABLE);
}

static ptrdiff_t send_bytes(TJSSocket *socket, const uint8_t *bytes, size_t size) {
    TJSDial *dial = (TJSDial *)socket;
    if (dial->has_tls) {
        if (!dial->record && !(dial->record = malloc(TLS_RECORD_SIZE))) {
            tjs_socket_fail_for_memory(socket);
            return TJS_SOCKET_FAILED;
        }
        if (dial->record_size == 0) {
            dial->record_size = size < TLS_RECORD_SIZE ? size : TLS_RECORD_SIZE;
            memcpy(dial->record, bytes, dial->record_size);
        }
        bytes = dial->record;
        size = dial->record_size;
    }
    size_t sent = 0;
    CURLcode result = dial->curl->curl_easy_send(dial->job.easy, bytes, size, &sent);
    if (result != CURLE_OK || sent == 0) {
        return tjs_dial_handle_error(dial, result == CURLE_OK ? CURLE_AGAIN : result, UV_WRITABLE);
    }
    dial->record_size = 0;
    return (ptrdiff_t)sent;
}

const TJSSocketType tjs_dial_type = {
    .size = sizeof(TJSDial),
    .open = tjs_dial_open,
    .receive = tjs_dial_receive,
    .send = send_bytes,
    .release = tjs_dial_release,
};

/* ---- Connecting ---- */

static void on_done(TJSCurlJob *job, CURLcode result) {
    TJSDial *dial = TJS_CONTAINER_OF(job, TJSDial, job);
    dial->is_connected = result == CURLE_OK || fail(dial, result);
    tjs_socket_wake(&dial->socket);
}

void tjs_dial_open(TJSSocket *socket) {
    TJSDial *dial = (TJSDial *)socket;
    curl_socket_t descriptor = CURL_SOCKET_BAD;
    if (!dial->is_connected) {
        if (socket->is_late) {
            tjs_socket_fail(socket, TJS_NET_TIMED_OUT, "not connected within the limit of %u ms", dial->timeout_ms);
        }
    } else if (dial->curl->curl_easy_getinfo(dial->job.easy, CURLINFO_ACTIVESOCKET, &descriptor) != CURLE_OK ||
               descriptor == CURL_SOCKET_BAD) {
        tjs_socket_fail(socket, TJS_NET_NO_RESPONSE, "the connection ended as soon as it was made");
    } else {
        socket->is_open = tjs_socket_attach(socket, descriptor);
        if (dial->is_raw) {
            tjs_socket_set_deadline(socket, 0);
        }
    }
}

typedef struct Attempt {
    TJSDial *dial;
    const TJSDialRequest *request;
} Attempt;

static size_t discard_body(char *bytes, size_t one, size_t size, void *user) {
    (void)bytes;
    (void)user;
    return one * size;
}

static bool is_https(const char *url) {
    return url && strncmp(url, "https:", strlen("https:")) == 0;
}

static bool start(TJSTransfer *transfer, const char *target, const TJSRouteDefaults *defaults) {
    const Attempt *attempt = transfer->user;
    TJSDial *dial = attempt->dial;
    const char *problem;
    if (!(dial->curl = tjs_curl_open(&problem))) {
        return tjs_transfer_fail(transfer, TJS_NET_FAILED_INIT, "%s", problem);
    }
    if (!join_pool(dial, transfer->network, tjs_session_is_tunnelled(transfer->detour.session))) {
        return tjs_transfer_fail_for_memory(transfer);
    }
    const TJSHttpRoute *route = &transfer->route;
    dial->has_tls = is_https(transfer->target.url) || is_https(route->proxy ? route->proxy : defaults->proxy);
    dial->job.on_done = on_done;
    TJSCurlSetter setter = {.curl = dial->curl, .easy = dial->job.easy};
    if (!tjs_curl_set_route(&setter, transfer, transfer->target.url, defaults, &dial->job.certificate_files)) {
        return false;
    }
    TJS_CURL_SET(&setter, CURLOPT_CONNECT_ONLY, 1L);
    TJS_CURL_SET(&setter, CURLOPT_HTTPPROXYTUNNEL, 1L);
    TJS_CURL_SET(&setter, CURLOPT_CONNECTTIMEOUT_MS, (long)INT32_MAX); /* the socket's deadline takes its place */
    TJS_CURL_SET(&setter, CURLOPT_ERRORBUFFER, dial->error_text);
    TJS_CURL_SET(&setter, CURLOPT_WRITEFUNCTION, discard_body);
    if (dial->is_raw) {
        TJS_CURL_SET(&setter, CURLOPT_SSL_ENABLE_ALPN, 0L);
    }
    if (transfer->detour.session && !(dial->visit = tjs_visit_new(transfer, &dial->job, &setter, false))) {
        return false;
    }

    TJSDialHead head = {&transfer->target.parsed, target, transfer->headers, transfer->header_count};
    if (transfer->target.authorization && !tjs_http_find_header(head.headers, head.header_count, "authorization")) {
        transfer->headers[head.header_count++] = (TJSHttpHeader){"Authorization", transfer->target.authorization};
    }
    const TJSDialRequest *request = attempt->request;
    if (request->prepare && !request->prepare(&dial->socket, &setter, &head, request->user)) {
        return tjs_transfer_fail_for_memory(transfer);
    }
    if (setter.result != CURLE_OK) {
        return fail(dial, setter.result);
    }
    CURLMcode result = tjs_curl_pool_start(dial->pool->connections, &dial->job);
    return result == CURLM_OK ||
           tjs_transfer_fail(transfer, TJS_NET_FAILED_INIT, "%s", dial->curl->curl_multi_strerror(result));
}

static bool check_and_start(TJSTransfer *transfer) {
    const TJSDialRequest *request = ((const Attempt *)transfer->user)->request;
    TJSText text = {0};
    const TJSUrl *url = &transfer->target.parsed;
    if (request->scheme) {
        tjs_text_append_string(&text, request->scheme);
        tjs_text_append_string(&text, transfer->target.url + url->scheme_end);
    } else {
        TJSUrlText host = tjs_url_get(url, TJS_URL_HOSTNAME);
        tjs_text_printf(&text, "tcp://%.*s:%d", (int)host.length, host.data, tjs_url_effective_port(url));
    }
    char *target = tjs_text_finish(&text);
    if (!target) {
        return tjs_transfer_fail_for_memory(transfer);
    }
    TJSRouteDefaults defaults = {0};
    bool has_started = tjs_route_allow(transfer, TJS_ALLOW_NET, target) &&
                       (!transfer->route.is_insecure || tjs_route_allow(transfer, TJS_ALLOW_INSECURE_TLS, target)) &&
                       tjs_route_find_defaults(transfer, &defaults) && start(transfer, target, &defaults);
    tjs_route_free_defaults(&defaults);
    free(target);
    return has_started;
}

/* A transfer makes the checks, and is freed as soon as libcurl has its own copy of the options. */
TJSSocket *tjs_socket_dial(TJSRuntime *runtime, const TJSDialRequest *request) {
    TJSNetwork *network = tjs_network(runtime);
    TJSSocket *socket = network ? tjs_socket_new(runtime, request->type ? request->type : &tjs_dial_type) : NULL;
    if (!socket) {
        return NULL;
    }
    Attempt attempt = {(TJSDial *)socket, request};
    attempt.dial->is_raw = !request->scheme;
    TJSTransferRequest checked = {.url = request->url,
                                  .headers = request->headers,
                                  .header_count = request->header_count,
                                  .route = request->route,
                                  .detour = request->detour,
                                  .take_over = check_and_start};
    checked.route.http_version = TJS_HTTP_1_1;
    TJSTransfer *transfer = tjs_transfer_start(runtime, &checked, NULL, &attempt);
    const TJSTransferError *error = transfer ? tjs_transfer_error(transfer) : NULL;
    if (!transfer) {
        tjs_socket_fail_for_memory(socket);
    } else if (error) {
        socket->error.is_denied = error->denied_access != 0;
        tjs_socket_fail(socket, error->code, "%s", error->message);
    }
    tjs_transfer_free(transfer);
    attempt.dial->timeout_ms = request->timeout_ms ? request->timeout_ms : network->options.connect_timeout_ms;
    tjs_socket_set_deadline(socket, attempt.dial->timeout_ms);
    return socket;
}
