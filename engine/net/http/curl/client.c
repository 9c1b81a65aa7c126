/* Starts, paces and ends the exchanges on libcurl. */
#include "net/http/curl_client.h"

#include "net/connection/curl/capabilities.h"
#include "net/http/curl/exchange.h"
#include "net/http/curl/header_list.h"
#include "net/http/curl/sharing.h"
#include "net/http/session_hooks.h"

#include <stdlib.h>
#include <string.h>

/* Further pools, for getting round the connections that a full stream blocks: see sharing.h. */
#define LANE_COUNT 4

struct TJSCurlClient {
    const TJSCurl *curl;
    /* By TJSHttpVersion, since libcurl would reuse a connection that speaks another version than was asked for. */
    TJSCurlPool *pools[TJS_HTTP_2 + 1][LANE_COUNT];
    TJSLink leaders; /* see connect_queue.h */
    TJSLink sharers; /* see sharing.h */
};

static bool has_old_http2(void) {
    return !tjs_curl_has(TJS_CURL_BUFFERS_HTTP2_STREAMS);
}

static bool ends_with_connection(const TJSTransfer *transfer) {
    const TJSTransferResponse *response = &transfer->incoming.response;
    return response->status != 204 && response->status != 304 && strcmp(transfer->outgoing.method, "HEAD") != 0 &&
           !tjs_http_find_header(response->headers, response->header_count, "content-length") &&
           !tjs_http_find_header(response->headers, response->header_count, "transfer-encoding");
}

static void on_done(TJSCurlJob *job, CURLcode result) {
    TJSCurlExchange *exchange = TJS_CONTAINER_OF(job, TJSCurlExchange, job);
    TJSTransfer *transfer = exchange->transfer;
    /* A tunnel that broke is to blame for libcurl's failure, and has cut short a body that only the end delimits. */
    TJSNetError tunnel_error = tjs_curl_job_tunnel_error(job);
    if (tunnel_error.message && (result != CURLE_OK || ends_with_connection(transfer))) {
        tjs_transfer_end_exchange(transfer, &tunnel_error);
    }
    if (result == CURLE_OK) {
        tjs_transfer_end_exchange(transfer, NULL);
        return;
    }
    if (result == CURLE_OUT_OF_MEMORY && exchange->head_state == TJS_HEAD_FINAL) {
        tjs_transfer_fail(transfer, TJS_NET_TOO_LARGE, "a response header passes the limit of %d bytes",
                          CURL_MAX_HTTP_HEADER);
    }
    char message[TJS_CURL_MESSAGE_SIZE];
    tjs_curl_job_describe_error(job, exchange->client->curl, result, message);
    int code = (int)result == TJS_CURLE_TOO_LARGE ? TJS_NET_TOO_LARGE : (int)result;
    tjs_transfer_end_exchange(transfer, &(TJSNetError){.code = code, .message = message});
}

static void start_job(TJSCurlExchange *exchange) {
    CURLMcode result = tjs_curl_pool_start(exchange->pool, &exchange->job);
    if (result != CURLM_OK) {
        int code = result == CURLM_OUT_OF_MEMORY ? TJS_NET_OUT_OF_MEMORY : TJS_NET_FAILED_INIT;
        tjs_transfer_fail(exchange->transfer, code, "%s", exchange->client->curl->curl_multi_strerror(result));
    }
}

static bool is_under_way(const TJSCurlExchange *exchange) {
    curl_off_t time = 0;
    exchange->client->curl->curl_easy_getinfo(exchange->job.easy, CURLINFO_PRETRANSFER_TIME_T, &time);
    return time > 0;
}

static bool must_pause_receiving(TJSCurlExchange *exchange) {
    TJSLink *sharers = &exchange->client->sharers;
    if (exchange->head_state == TJS_HEAD_OVER && !exchange->is_http2) {
        tjs_curl_sharing_leave(sharers, exchange);
    }
    if (!exchange->is_pause_shared || tjs_list_is_empty(&exchange->sharing_link)) {
        /* Where it can, only the write callback begins a pause: 8.14 spins on a stream that was paused from outside. */
        bool may_pause = !tjs_curl_has(TJS_CURL_PAUSES_HTTP2_IN_CALLBACK) || (exchange->pause_flags & CURLPAUSE_RECV);
        return may_pause && tjs_incoming_is_full(exchange->transfer);
    }
    return tjs_curl_sharing_must_pause(sharers, exchange) && is_under_way(exchange);
}

static void set_paused(TJSCurlExchange *exchange, int flags) {
    if (flags == exchange->pause_flags) {
        return;
    }
    exchange->pause_flags = flags;
    /* Resuming opens a stream's window again, so all that libcurl has kept must be taken, or that would pile up. */
    exchange->may_write_pause_http2 = false;
    CURLcode result = exchange->client->curl->curl_easy_pause(exchange->job.easy, flags);
    exchange->may_write_pause_http2 = tjs_curl_has(TJS_CURL_PAUSES_HTTP2_IN_CALLBACK);
    /* That is what it says of a handle that is between connections. */
    if (result != CURLE_OK && result != CURLE_BAD_FUNCTION_ARGUMENT) {
        on_done(&exchange->job, result);
    }
}

static void sync_exchange(void *pointer) {
    TJSCurlExchange *exchange = pointer;
    if (tjs_connect_queue_take_turn(&exchange->queue_entry)) {
        start_job(exchange);
    }
    int flags = must_pause_receiving(exchange) ? CURLPAUSE_RECV : 0;
    if (tjs_upload_is_starved(exchange->transfer)) {
        flags |= exchange->pause_flags & CURLPAUSE_SEND;
    }
    if (exchange->needs_flush && is_under_way(exchange)) {
        set_paused(exchange, flags | CURLPAUSE_RECV); /* resuming is what makes libcurl send */
    }
    exchange->needs_flush = false;
    set_paused(exchange, flags);
    tjs_curl_exchange_detect_end(exchange);
}

static void drop_exchange(void *pointer) {
    TJSCurlExchange *exchange = pointer;
    tjs_connect_queue_leave(&exchange->queue_entry);
    tjs_curl_sharing_leave(&exchange->client->sharers, exchange);
    bool may_be_http2 = exchange->is_http2 || (exchange->head_state == TJS_HEAD_EXPECTED && exchange->may_multiplex);
    bool needs_reset = may_be_http2 && !exchange->job.is_done && !tjs_curl_has(TJS_CURL_RESETS_STREAMS_AT_ONCE);
    if (needs_reset) {
        /* This closes a connection that nobody else is on. On any other, those that are left send the reset. */
        exchange->client->curl->curl_easy_setopt(exchange->job.easy, CURLOPT_FORBID_REUSE, 1L);
        tjs_curl_sharing_flush(&exchange->client->sharers, exchange);
    }
    tjs_curl_pool_finish(exchange->pool, &exchange->job);
    free(exchange->headers);
    free(exchange);
}

static const TJSExchangeType curl_exchange_type = {.sync = sync_exchange, .drop = drop_exchange};

static TJSCurlClient *new_client(const TJSCurl *curl) {
    TJSCurlClient *client = calloc(1, sizeof *client);
    if (client) {
        client->curl = curl;
        tjs_list_init(&client->leaders);
        tjs_list_init(&client->sharers);
    }
    return client;
}

static bool is_secure(const TJSTransfer *transfer) {
    return transfer->target.parsed.scheme == TJS_URL_SCHEME_HTTPS;
}

static bool may_multiplex(const TJSTransfer *transfer) {
    TJSHttpVersion version = transfer->route.options.http_version;
    return version == TJS_HTTP_2 || (version == TJS_HTTP_ANY && is_secure(transfer));
}

static TJSCurlClient **client_of(const TJSTransfer *transfer) {
    TJSHttpSessionHooks *session = tjs_http_session_hooks(&transfer->route);
    return session ? &session->client : &transfer->scheduling.dispatcher->curl;
}

static void defer_pump(void *dispatcher) {
    tjs_dispatcher_defer_pump(dispatcher);
}

static void pump(void *dispatcher) {
    tjs_dispatcher_pump(dispatcher);
}

static TJSCurlPool *new_pool(const TJSTransfer *transfer, const TJSCurl *curl) {
    TJSCurlPool *pool = tjs_curl_pool_new(transfer->network, curl);
    if (!pool) {
        return NULL;
    }
    tjs_curl_pool_observe(pool, &(TJSPoolObserver){defer_pump, pump, transfer->scheduling.dispatcher});
    const TJSHttpSessionHooks *session = tjs_http_session_hooks(&transfer->route);
    if (session) {
        tjs_curl_pool_follow_limits(pool, &session->limits);
    }
    return pool;
}

static TJSCurlPool *find_pool(TJSTransfer *transfer) {
    const char *problem;
    const TJSCurl *curl = tjs_curl_open(&problem);
    if (!curl) {
        tjs_transfer_fail(transfer, TJS_NET_FAILED_INIT, "%s", problem);
        return NULL;
    }
    TJSCurlClient **client = client_of(transfer);
    if (!*client && !(*client = new_client(curl))) {
        tjs_transfer_fail_for_memory(transfer);
        return NULL;
    }
    TJSCurlPool **pool = (*client)->pools[transfer->route.options.http_version];
    TJSCurlPool **last = pool + LANE_COUNT - 1;
    if (transfer->upload.kind == TJS_BODY_STREAM && has_old_http2() && may_multiplex(transfer)) {
        pool = last; /* its stream may be a response from the same origin, which it must be able to hold back */
    }
    while (has_old_http2() && *pool && pool < last &&
           tjs_curl_sharing_is_blocked(&(*client)->sharers, *pool, &transfer->target.parsed)) {
        pool++;
    }
    if (!*pool && !(*pool = new_pool(transfer, curl))) {
        tjs_transfer_fail_for_memory(transfer);
    }
    return *pool;
}

static bool set_options(TJSCurlExchange *exchange, TJSCurlSetter *setter, const TJSHttpRequest *request,
                        const TJSRouteDefaults *defaults, TJSNetError *error) {
    const TJSTransfer *transfer = exchange->transfer;
    if (!tjs_curl_set_route(setter, &exchange->job, &transfer->route, defaults, request->url, error)) {
        return false;
    }
    tjs_curl_set_parsed_url(setter, &exchange->job, request->url);
    tjs_curl_exchange_set_request(exchange, setter, request);
    const TJSHttpSessionHooks *session = tjs_http_session_hooks(&transfer->route);
    return !session || session->attach(transfer, &exchange->job, setter, error);
}

static void start_exchange(TJSCurlExchange *exchange, const TJSHttpRequest *request, const TJSRouteDefaults *defaults) {
    TJSTransfer *transfer = exchange->transfer;
    TJSCurlSetter setter = {.curl = exchange->client->curl, .easy = exchange->job.easy};
    TJSNetError error = {0};
    if (!set_options(exchange, &setter, request, defaults, &error)) {
        tjs_transfer_fail_with(transfer, &error);
        return;
    }
    bool must_wait = false;
    exchange->may_multiplex = may_multiplex(transfer);
    if (exchange->may_multiplex && !is_secure(transfer) && has_old_http2()) {
        /* It garbles the second request on such a connection. */
        TJS_CURL_SET(&setter, CURLOPT_FRESH_CONNECT, 1L);
        TJS_CURL_SET(&setter, CURLOPT_FORBID_REUSE, 1L);
    } else if (exchange->may_multiplex) {
        must_wait = tjs_connect_queue_enter(&exchange->queue_entry, &exchange->client->leaders, &setter);
        exchange->is_pause_shared = has_old_http2();
        if (!tjs_curl_has(TJS_CURL_RESETS_STREAMS_AT_ONCE)) {
            tjs_curl_sharing_join(&exchange->client->sharers, exchange);
        }
    } else if (tjs_curl_pool_is_crowded(exchange->pool)) {
        must_wait = tjs_connect_queue_enter(&exchange->queue_entry, &exchange->client->leaders, &setter);
    }
    if (setter.result != CURLE_OK) {
        on_done(&exchange->job, setter.result);
    } else if (!must_wait) {
        start_job(exchange);
    }
}

static TJSCurlExchange *new_exchange(TJSTransfer *transfer, const TJSHttpRequest *request,
                                     const TJSRouteDefaults *defaults) {
    TJSCurlPool *pool = find_pool(transfer);
    if (!pool) {
        return NULL;
    }
    TJSCurlExchange *exchange = malloc(sizeof *exchange);
    if (!exchange) {
        tjs_transfer_fail_for_memory(transfer);
        return NULL;
    }
    bool may_use_proxy = tjs_route_proxy(&transfer->route, defaults);
    *exchange = (TJSCurlExchange){
        .job.on_done = on_done,
        .client = *client_of(transfer),
        .pool = pool,
        .transfer = transfer,
        .headers = tjs_curl_new_header_list(request, tjs_http_uses_cookie_jar(&transfer->route), may_use_proxy),
        .may_write_pause_http2 = tjs_curl_has(TJS_CURL_PAUSES_HTTP2_IN_CALLBACK),
    };
    if (!exchange->headers || !tjs_curl_pool_prepare(pool, &exchange->job)) {
        free(exchange->headers);
        free(exchange);
        tjs_transfer_fail_for_memory(transfer);
        return NULL;
    }
    tjs_connect_queue_init(&exchange->queue_entry, transfer, pool);
    tjs_list_init(&exchange->sharing_link);
    tjs_transfer_begin_exchange(transfer, &curl_exchange_type, exchange);
    return exchange;
}

void tjs_curl_client_start(TJSTransfer *transfer, const TJSHttpRequest *request) {
    TJSRouteDefaults defaults;
    TJSNetError error = {0};
    bool has_defaults = tjs_route_find_defaults(&transfer->route, &transfer->target.parsed, &defaults, &error) ||
                        tjs_transfer_fail_with(transfer, &error);
    TJSCurlExchange *exchange = has_defaults ? new_exchange(transfer, request, &defaults) : NULL;
    if (exchange) {
        start_exchange(exchange, request, &defaults);
    }
    tjs_route_free_defaults(&defaults);
}

void tjs_curl_client_free(TJSCurlClient *client) {
    for (size_t i = 0; client && i < TJS_COUNT_OF(client->pools); i++) {
        for (size_t lane = 0; lane < LANE_COUNT; lane++) {
            tjs_curl_pool_free(client->pools[i][lane]);
        }
    }
    free(client);
}
