/* The host's side of an exchange. Any thread. */
#include "net/http/host_exchange.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void tjs_host_transport_unreference(TJSHostTransport *host) {
    bool is_last = --host->reference_count == 0;
    uv_mutex_unlock(&host->lock);
    if (is_last) {
        uv_mutex_destroy(&host->lock);
        uv_mutex_destroy(&host->callback_lock);
        free(host);
    }
}

void tjs_host_exchange_unlock(TJSHttpExchange *exchange) {
    TJSHostTransport *host = exchange->host;
    if (exchange->transfer || !exchange->is_ended) {
        uv_mutex_unlock(&host->lock);
        return;
    }
    tjs_buffer_free(NULL, &exchange->queue);
    tjs_buffer_free(NULL, &exchange->head);
    tjs_buffer_free(NULL, &exchange->body);
    free(exchange);
    tjs_host_transport_unreference(host);
}

static void wake_transfer(TJSHttpExchange *exchange) {
    if (exchange->transfer && tjs_list_is_empty(&exchange->ready_link)) {
        tjs_list_append(&exchange->host->ready, &exchange->ready_link);
        uv_async_send(&exchange->host->wake);
    }
}

static void note_failure(TJSHttpExchange *exchange, int code, const char *message) {
    if (!*exchange->error_message) {
        exchange->error_code = code;
        snprintf(exchange->error_message, sizeof exchange->error_message, "%s", message);
    }
}

void TJS_HttpSetData(TJSHttpExchange *exchange, void *data) {
    uv_mutex_lock(&exchange->host->lock);
    exchange->data = data;
    uv_mutex_unlock(&exchange->host->lock);
}

void *TJS_HttpGetData(TJSHttpExchange *exchange) {
    uv_mutex_lock(&exchange->host->lock);
    void *data = exchange->data;
    uv_mutex_unlock(&exchange->host->lock);
    return data;
}

static ptrdiff_t read_body(TJSHttpExchange *exchange, void *buffer, size_t capacity) {
    if (!exchange->transfer) {
        return TJS_HTTP_CANCELLED;
    }
    if (exchange->unread_size == 0) {
        exchange->is_waiting_to_read = !exchange->is_upload_ended;
        return exchange->is_upload_ended ? 0 : TJS_HTTP_AGAIN;
    }
    size_t size = exchange->unread_size < capacity ? exchange->unread_size : capacity;
    memcpy(buffer, exchange->unread, size);
    exchange->unread += size;
    exchange->unread_size -= size;
    exchange->read_size += (int64_t)size;
    wake_transfer(exchange);
    return (ptrdiff_t)size;
}

ptrdiff_t TJS_HttpRead(TJSHttpExchange *exchange, void *buffer, size_t capacity) {
    uv_mutex_lock(&exchange->host->lock);
    ptrdiff_t result = read_body(exchange, buffer, capacity);
    uv_mutex_unlock(&exchange->host->lock);
    return result;
}

static void append_to_head(TJSHttpExchange *exchange, const char *text) {
    text = text ? text : "";
    if (!tjs_buffer_append(NULL, &exchange->head, text, strlen(text) + 1)) {
        note_failure(exchange, TJS_NET_OUT_OF_MEMORY, "out of memory");
    }
}

void TJS_HttpRespond(TJSHttpExchange *exchange, int status, const char *status_text, const TJSHttpHeader *headers,
                     size_t header_count) {
    uv_mutex_lock(&exchange->host->lock);
    if (exchange->status || status < 200 || status > 999) {
        note_failure(exchange, TJS_NET_BAD_RESPONSE, "the host's transport must respond once, with 200 to 999");
    } else {
        exchange->status = status;
        append_to_head(exchange, status_text);
        for (size_t i = 0; i < header_count; i++) {
            append_to_head(exchange, headers[i].name);
            append_to_head(exchange, headers[i].value);
        }
    }
    if (exchange->error_code == TJS_NET_OUT_OF_MEMORY) {
        tjs_buffer_free(NULL, &exchange->head);
    }
    wake_transfer(exchange);
    uv_mutex_unlock(&exchange->host->lock);
}

bool TJS_HttpWrite(TJSHttpExchange *exchange, const void *bytes, size_t size) {
    uv_mutex_lock(&exchange->host->lock);
    bool is_wanted = exchange->transfer && !*exchange->error_message;
    if (is_wanted && !tjs_buffer_append(NULL, &exchange->body, bytes, size)) {
        note_failure(exchange, TJS_NET_OUT_OF_MEMORY, "out of memory");
    }
    bool has_room = is_wanted && exchange->body.size < TJS_NET_HIGH_WATER;
    exchange->is_waiting_to_write = !has_room;
    wake_transfer(exchange);
    uv_mutex_unlock(&exchange->host->lock);
    return has_room;
}

/* `message` is NULL on success. */
static void end_exchange(TJSHttpExchange *exchange, int code, const char *message) {
    TJSHostTransport *host = exchange->host;
    uv_mutex_lock(&host->callback_lock);
    uv_mutex_lock(&host->lock);
    uv_mutex_unlock(&host->callback_lock);
    if (message) {
        note_failure(exchange, code, message);
    }
    exchange->is_ended = true;
    wake_transfer(exchange);
    tjs_host_exchange_unlock(exchange);
}

void TJS_HttpFinish(TJSHttpExchange *exchange) {
    end_exchange(exchange, 0, NULL);
}

void TJS_HttpFail(TJSHttpExchange *exchange, int code, const char *message) {
    end_exchange(exchange, code, message && *message ? message : "the host's transport failed");
}
