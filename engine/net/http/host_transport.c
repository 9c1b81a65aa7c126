/* The runtime's side of the host's transport. */
#include "net/http/host_transport.h"

#include "net/http/host_exchange.h"

#include <stdlib.h>
#include <string.h>

#define UPLOAD_STEP ((size_t)64 * 1024)

static void on_wake(uv_async_t *wake) {
    TJSHostTransport *host = TJS_CONTAINER_OF(wake, TJSHostTransport, wake);
    tjs_dispatcher_defer_pump(host->dispatcher);
    uv_mutex_lock(&host->lock);
    for (TJSLink *link; (link = tjs_list_shift(&host->ready));) {
        tjs_transfer_touch(TJS_CONTAINER_OF(link, TJSHttpExchange, ready_link)->transfer);
    }
    uv_mutex_unlock(&host->lock);
    tjs_dispatcher_pump(host->dispatcher);
}

static void on_wake_closed(uv_handle_t *wake) {
    TJSHostTransport *host = TJS_CONTAINER_OF(wake, TJSHostTransport, wake);
    uv_mutex_lock(&host->lock);
    tjs_host_transport_unreference(host);
}

static TJSHostTransport *new_host_transport(TJSDispatcher *dispatcher) {
    uv_loop_t *loop = tjs_loop(dispatcher->network->runtime);
    TJSHostTransport *host = calloc(1, sizeof *host);
    if (!host || uv_mutex_init(&host->lock) != 0) {
        goto free_memory;
    }
    if (uv_mutex_init_recursive(&host->callback_lock) != 0) {
        goto destroy_lock;
    }
    if (uv_async_init(loop, &host->wake, on_wake) == 0) {
        uv_unref((uv_handle_t *)&host->wake);
        tjs_list_init(&host->ready);
        host->dispatcher = dispatcher;
        host->use_count = 1;
        host->reference_count = 1;
        return host;
    }
    uv_mutex_destroy(&host->callback_lock);
destroy_lock:
    uv_mutex_destroy(&host->lock);
free_memory:
    free(host);
    return NULL;
}

void tjs_host_transport_release(TJSHostTransport *host) {
    if (!host || --host->use_count > 0) {
        return;
    }
    if (host->callbacks.release) {
        host->callbacks.release(host->user);
    }
    uv_close((uv_handle_t *)&host->wake, on_wake_closed);
}

int TJS_SetHttpTransport(TJSRuntime *runtime, const TJSHttpTransport *transport, void *user) {
    JSContext *ctx = TJS_GetJSContext(runtime);
    if (transport && transport->version > TJS_HTTP_TRANSPORT_VERSION) {
        JS_ThrowTypeError(ctx, "TJSHttpTransport has version %d, but this library knows only %d", transport->version,
                          TJS_HTTP_TRANSPORT_VERSION);
        return -1;
    }
    if (transport && !transport->start) {
        JS_ThrowTypeError(ctx, "TJSHttpTransport needs a start callback");
        return -1;
    }
    TJSDispatcher *dispatcher = tjs_dispatcher(runtime);
    TJSHostTransport *host = dispatcher && transport ? new_host_transport(dispatcher) : NULL;
    if (!dispatcher || (transport && !host)) {
        JS_ThrowOutOfMemory(ctx);
        return -1;
    }
    if (host) {
        host->callbacks = *transport;
        host->user = user;
    }
    TJSHostTransport *previous = dispatcher->host;
    dispatcher->host = host;
    tjs_host_transport_release(previous);
    return 0;
}

/* Returns whether the host was waiting for what it can now have, as move_response() does. */
static bool move_upload(TJSHttpExchange *exchange) {
    TJSTransfer *transfer = exchange->transfer;
    if (transfer->upload.kind != TJS_BODY_STREAM) {
        transfer->progress.sent = exchange->read_size;
        return false;
    }
    if (exchange->unread_size > 0 || exchange->is_upload_ended || tjs_upload_is_starved(transfer)) {
        return false;
    }
    if (!tjs_buffer_reserve(NULL, &exchange->queue, UPLOAD_STEP)) {
        return tjs_transfer_fail_for_memory(transfer);
    }
    ptrdiff_t size = tjs_upload_read(transfer, exchange->queue.data, UPLOAD_STEP);
    exchange->unread = exchange->queue.data;
    exchange->unread_size = size > 0 ? (size_t)size : 0;
    exchange->is_upload_ended = size == 0;
    bool was_waiting = exchange->is_waiting_to_read;
    exchange->is_waiting_to_read = false;
    return was_waiting;
}

static void move_head(TJSHttpExchange *exchange) {
    TJSTransfer *transfer = exchange->transfer;
    const char *text = (const char *)exchange->head.data;
    const char *end = text + exchange->head.size;
    bool is_ok = tjs_incoming_count_head(transfer, exchange->head.size) &&
                 tjs_incoming_begin_head(transfer, exchange->status, text, strlen(text));
    for (text += strlen(text) + 1; is_ok && text < end; text += strlen(text) + 1) {
        const char *name = text;
        text += strlen(name) + 1;
        is_ok = tjs_incoming_add_header(transfer, name, strlen(name), text, strlen(text));
    }
    if (is_ok) {
        tjs_incoming_end_head(transfer, false);
    }
    tjs_buffer_free(NULL, &exchange->head);
}

static bool move_response(TJSHttpExchange *exchange) {
    TJSTransfer *transfer = exchange->transfer;
    if (exchange->head.data) {
        move_head(exchange);
    }
    bool has_failed = *exchange->error_message;
    bool is_over = exchange->is_ended || has_failed;
    if (tjs_incoming_is_full(transfer) && !is_over) {
        return false;
    }
    bool is_ok = tjs_incoming_write(transfer, exchange->body.data, exchange->body.size);
    exchange->body.size = 0;
    if (is_over) {
        TJSNetError error = {.code = exchange->error_code, .message = exchange->error_message};
        tjs_transfer_end_exchange(transfer, has_failed ? &error : NULL);
    }
    bool was_waiting = exchange->is_waiting_to_write;
    exchange->is_waiting_to_write = false;
    return was_waiting && is_ok && !is_over;
}

static void notify_host(TJSHttpExchange *exchange, void (*callback)(TJSHttpExchange *exchange, void *user)) {
    TJSHostTransport *host = exchange->host;
    uv_mutex_lock(&host->callback_lock);
    uv_mutex_lock(&host->lock);
    bool is_ended = exchange->is_ended;
    uv_mutex_unlock(&host->lock);
    if (callback && !is_ended) {
        callback(exchange, host->user);
    }
    uv_mutex_unlock(&host->callback_lock);
}

static void sync_exchange(void *pointer) {
    TJSHttpExchange *exchange = pointer;
    uv_mutex_lock(&exchange->host->lock);
    bool can_read = move_upload(exchange);
    bool can_write = move_response(exchange);
    uv_mutex_unlock(&exchange->host->lock);
    if (can_read || can_write) {
        notify_host(exchange, exchange->host->callbacks.resume);
    }
}

static void drop_exchange(void *pointer) {
    TJSHttpExchange *exchange = pointer;
    TJSHostTransport *host = exchange->host;
    notify_host(exchange, host->callbacks.cancel);
    uv_mutex_lock(&host->lock);
    exchange->transfer = NULL;
    tjs_list_remove(&exchange->ready_link);
    tjs_host_exchange_unlock(exchange);
    tjs_host_transport_release(host);
}

static const TJSExchangeType host_exchange_type = {.sync = sync_exchange, .drop = drop_exchange};

bool tjs_host_transport_start(TJSTransfer *transfer, const TJSHttpRequest *request) {
    TJSHostTransport *host = transfer->scheduling.dispatcher->host;
    if (!host) {
        return false;
    }
    TJSHttpExchange *exchange = calloc(1, sizeof *exchange);
    if (!exchange) {
        tjs_transfer_fail_for_memory(transfer);
        return true;
    }
    exchange->host = host;
    exchange->transfer = transfer;
    tjs_list_init(&exchange->ready_link);
    if (transfer->upload.kind != TJS_BODY_STREAM) {
        exchange->unread = transfer->upload.bytes;
        exchange->unread_size = (size_t)transfer->progress.send_total;
        exchange->is_upload_ended = true;
    }
    host->use_count++;
    uv_mutex_lock(&host->lock);
    host->reference_count++;
    uv_mutex_unlock(&host->lock);

    if (!host->callbacks.start(exchange, request, host->user)) {
        exchange->is_ended = true;
        drop_exchange(exchange);
        return false;
    }
    tjs_transfer_begin_exchange(transfer, &host_exchange_type, exchange);
    return true;
}
