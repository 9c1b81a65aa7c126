/* Starts, paces and ends the exchanges on libcurl. */
#include "net/curl_client.h"

#include "net/curl/exchange.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct TJSCurlClient {
    const TJSCurl *curl;
    /* By TJSHttpVersion, since libcurl would reuse a connection that speaks another version than was asked for. */
    TJSCurlPool *pools[TJS_HTTP_2 + 1];
};

static void on_done(TJSCurlJob *job, CURLcode result) {
    TJSCurlExchange *exchange = TJS_CONTAINER_OF(job, TJSCurlExchange, job);
    if (result == CURLE_OK) {
        tjs_transfer_end_exchange(exchange->transfer, 0, NULL);
        return;
    }
    const char *summary = exchange->client->curl->curl_easy_strerror(result);
    const char *detail = exchange->error_text;
    char message[2 * CURL_ERROR_SIZE];
    snprintf(message, sizeof message, "%s: %s", summary, detail);
    tjs_transfer_end_exchange(exchange->transfer, (int)result,
                              !*detail ? summary : (strstr(detail, summary) ? detail : message));
}

static void sync_exchange(void *pointer) {
    TJSCurlExchange *exchange = pointer;
    int flags = tjs_download_is_full(exchange->transfer) ? CURLPAUSE_RECV : 0;
    if (tjs_upload_is_starved(exchange->transfer)) {
        flags |= exchange->pause_flags & CURLPAUSE_SEND;
    }
    if (flags == exchange->pause_flags) {
        return;
    }
    exchange->pause_flags = flags;
    CURLcode result = exchange->client->curl->curl_easy_pause(exchange->job.easy, flags);
    if (result != CURLE_OK) {
        on_done(&exchange->job, result);
    }
}

static void drop_exchange(void *pointer) {
    TJSCurlExchange *exchange = pointer;
    tjs_curl_pool_finish(exchange->pool, &exchange->job);
    free(exchange->headers);
    free(exchange);
}

static const TJSExchangeType curl_exchange_type = {.sync = sync_exchange, .drop = drop_exchange};

static TJSCurlPool *find_pool(TJSTransfer *transfer) {
    TJSNetwork *network = transfer->network;
    const char *problem;
    const TJSCurl *curl = tjs_curl_open(&problem);
    if (!curl) {
        tjs_transfer_fail(transfer, TJS_NET_FAILED_INIT, "%s", problem);
        return NULL;
    }
    if (!network->curl && !(network->curl = calloc(1, sizeof *network->curl))) {
        tjs_transfer_fail_for_memory(transfer);
        return NULL;
    }
    network->curl->curl = curl;
    TJSCurlPool **pool = &network->curl->pools[transfer->route.http_version];
    if (!*pool && !(*pool = tjs_curl_pool_new(network, curl))) {
        tjs_transfer_fail_for_memory(transfer);
    }
    return *pool;
}

static void start_exchange(TJSCurlExchange *exchange, const TJSHttpRequest *request, const TJSRouteDefaults *defaults) {
    TJSTransfer *transfer = exchange->transfer;
    TJSCurlSetter setter = {.curl = exchange->client->curl, .easy = exchange->job.easy};
    tjs_curl_set_route(&setter, transfer->network, request->url, request->route, defaults);
    tjs_curl_exchange_set_request(exchange, &setter, request);
    if (setter.result != CURLE_OK) {
        on_done(&exchange->job, setter.result);
        return;
    }
    CURLMcode result = tjs_curl_pool_start(exchange->pool, &exchange->job);
    if (result != CURLM_OK) {
        int code = result == CURLM_OUT_OF_MEMORY ? TJS_NET_OUT_OF_MEMORY : TJS_NET_FAILED_INIT;
        tjs_transfer_fail(transfer, code, "%s", setter.curl->curl_multi_strerror(result));
    }
}

static TJSCurlExchange *new_exchange(TJSTransfer *transfer, const TJSHttpRequest *request) {
    TJSCurlPool *pool = find_pool(transfer);
    if (!pool) {
        return NULL;
    }
    TJSCurlExchange *exchange = calloc(1, sizeof *exchange);
    struct curl_slist *headers = tjs_curl_new_header_list(request);
    if (!exchange || !headers || !tjs_curl_pool_prepare(pool, &exchange->job)) {
        free(exchange);
        free(headers);
        tjs_transfer_fail_for_memory(transfer);
        return NULL;
    }
    exchange->job.on_done = on_done;
    exchange->client = transfer->network->curl;
    exchange->pool = pool;
    exchange->transfer = transfer;
    exchange->headers = headers;
    transfer->exchange_type = &curl_exchange_type;
    transfer->exchange = exchange;
    return exchange;
}

void tjs_curl_client_start(TJSTransfer *transfer, const TJSHttpRequest *request) {
    TJSRouteDefaults defaults;
    TJSCurlExchange *exchange = tjs_route_find_defaults(transfer, &defaults) ? new_exchange(transfer, request) : NULL;
    if (exchange) {
        start_exchange(exchange, request, &defaults);
    }
    tjs_route_free_defaults(&defaults);
}

void tjs_curl_client_free(TJSCurlClient *client) {
    for (size_t i = 0; client && i < TJS_COUNT_OF(client->pools); i++) {
        tjs_curl_pool_free(client->pools[i]);
    }
    free(client);
}
