/* A transfer's life: its start, its hops, its deadlines and its end. */
#include "net/connection/route.h"
#include "net/http/curl_client.h"
#include "net/http/transfer_state.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MAX_MESSAGE_SIZE 1024

static const TJSTransferError freed_error = {.code = TJS_NET_ABORTED, .message = "the runtime is being freed"};

static void schedule(TJSTransfer *transfer) {
    transfer->has_news = true;
    tjs_network_schedule(transfer->network, &transfer->changed_link);
}

void tjs_transfer_touch(TJSTransfer *transfer) {
    transfer->active_at = tjs_network_now();
    transfer->is_overdue = false;
    schedule(transfer);
}

bool tjs_transfer_fail(TJSTransfer *transfer, int code, const char *format, ...) {
    if (transfer->error.message) {
        return false;
    }
    char message[MAX_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    transfer->error_text = strdup(message);
    transfer->error.code = transfer->error_text ? code : TJS_NET_OUT_OF_MEMORY;
    transfer->error.message = transfer->error_text ? transfer->error_text : "out of memory";
    schedule(transfer);
    return false;
}

bool tjs_transfer_fail_for_memory(TJSTransfer *transfer) {
    return tjs_transfer_fail(transfer, TJS_NET_OUT_OF_MEMORY, "out of memory");
}

void tjs_transfer_end_exchange(TJSTransfer *transfer, int code, const char *message) {
    TJSDownload *download = &transfer->download;
    transfer->is_exchange_over = true;
    tjs_transfer_touch(transfer);
    if (download->location || download->is_received) {
        return; /* all that matters of the response is in */
    }
    if (message) {
        tjs_transfer_fail(transfer, code, "%s", message);
    } else if (!download->has_response) {
        tjs_transfer_fail(transfer, TJS_NET_NO_RESPONSE, "the connection ended before the response's headers did");
    } else if (!transfer->error.message) {
        download->is_received = true;
    }
}

static void drop_exchange(TJSTransfer *transfer) {
    void *exchange = transfer->exchange;
    transfer->exchange = NULL;
    if (exchange) {
        transfer->exchange_type->drop(exchange);
    }
}

static void update_liveness(TJSTransfer *transfer) {
    /* With the response in and nothing to send, only a script could move it on, and that needs some other wake-up. */
    bool is_idle = transfer->download.is_received && tjs_upload_is_starved(transfer);
    bool keeps_alive = transfer->is_awaited && !transfer->is_done && !is_idle;
    transfer->network->alive_count -= transfer->keeps_alive;
    transfer->network->alive_count += keeps_alive;
    transfer->keeps_alive = keeps_alive;
    tjs_network_update_liveness(transfer->network);
}

static void finish(TJSTransfer *transfer) {
    if (transfer->is_done) {
        return;
    }
    TJSNetwork *network = transfer->network;
    transfer->is_done = true;
    drop_exchange(transfer);
    tjs_session_release(transfer->detour.session);
    transfer->detour.session = NULL;
    tjs_buffer_free(network->heap, &transfer->upload.queue);
    transfer->upload.offset = 0;
    network->running_count--;
    update_liveness(transfer);
}

void tjs_transfer_advance(TJSTransfer *transfer) {
    if (transfer->exchange && !transfer->is_exchange_over && !transfer->error.message) {
        transfer->exchange_type->sync(transfer->exchange);
    }
    if (transfer->download.location && !transfer->error.message) {
        /* A redirect's body is not worth waiting for. One that came with its headers has kept the connection. */
        drop_exchange(transfer);
        if (tjs_redirect_follow(transfer)) {
            tjs_request_send(transfer);
        }
    }
    tjs_download_gather(transfer);
    bool is_still_decoding = transfer->is_collected && transfer->download.decoder && transfer->download.is_received;
    if (transfer->error.message || (transfer->is_exchange_over && !is_still_decoding)) {
        finish(transfer);
    } else {
        update_liveness(transfer);
    }

    bool has_news = transfer->has_news;
    transfer->has_news = false;
    if (has_news && transfer->on_change) {
        transfer->on_change(transfer, transfer->user);
    }
}

/* Silence is no stall while the next move is the script's. */
static bool is_waiting_for_peer(const TJSTransfer *transfer) {
    return transfer->is_awaited && !transfer->is_held && !tjs_download_is_full(transfer) &&
           !tjs_upload_is_starved(transfer);
}

static uint64_t next_deadline(const TJSTransfer *transfer) {
    uint64_t stall =
        transfer->stall_timeout_ms == TJS_NO_TIMEOUT ? UINT64_MAX : transfer->active_at + transfer->stall_timeout_ms;
    uint64_t total = transfer->timeout_ms == TJS_NO_TIMEOUT ? UINT64_MAX : transfer->started_at + transfer->timeout_ms;
    return stall < total ? stall : total;
}

uint64_t tjs_transfer_check_deadlines(TJSTransfer *transfer, uint64_t now) {
    if (transfer->is_done) {
        return UINT64_MAX;
    }
    if (!is_waiting_for_peer(transfer)) {
        transfer->active_at = now;
    }
    if (transfer->timeout_ms != TJS_NO_TIMEOUT && now >= transfer->started_at + transfer->timeout_ms) {
        tjs_transfer_fail(transfer, TJS_NET_TIMED_OUT, "timed out after %u ms", (unsigned)transfer->timeout_ms);
    } else if (now >= next_deadline(transfer)) {
        /* The sockets get one more look first, in case it was a busy script that let the time pass. */
        if (transfer->is_overdue) {
            tjs_transfer_fail(transfer, TJS_NET_TIMED_OUT, "the server stalled for longer than the limit of %u ms",
                              (unsigned)transfer->stall_timeout_ms);
        }
        transfer->is_overdue = true;
    }
    if (transfer->sync_at && now >= transfer->sync_at) {
        transfer->sync_at = 0;
        tjs_network_schedule(transfer->network, &transfer->changed_link);
    }
    uint64_t deadline = next_deadline(transfer);
    return transfer->sync_at && transfer->sync_at < deadline ? transfer->sync_at : deadline;
}

void tjs_transfer_sync_at(TJSTransfer *transfer, uint64_t time) {
    transfer->sync_at = time;
    tjs_network_set_deadline(transfer->network, time);
}

static bool set_first_target(TJSTransfer *transfer, const TJSTransferRequest *request) {
    return request->parsed_url ? tjs_target_copy(transfer, request->parsed_url)
                               : tjs_target_parse(transfer, request->url, NULL);
}

TJSTransfer *tjs_transfer_start(TJSRuntime *runtime, const TJSTransferRequest *request, TJSTransferCallback *on_change,
                                void *user) {
    TJSNetwork *network = tjs_network(runtime);
    TJSTransfer *transfer = network ? calloc(1, sizeof *transfer) : NULL;
    if (!transfer) {
        return NULL;
    }
    const TJSNetworkOptions *options = &network->options;
    transfer->network = network;
    transfer->on_change = on_change;
    transfer->user = user;
    transfer->detour = request->detour;
    tjs_session_retain(transfer->detour.session);
    transfer->redirect = request->redirect;
    transfer->is_collected = request->is_collected;
    transfer->is_kept_whole = request->is_kept_whole;
    transfer->is_awaited = true;
    transfer->max_body_size = request->max_body_size ? request->max_body_size : options->max_body_size;
    transfer->timeout_ms = request->timeout_ms ? request->timeout_ms : TJS_NO_TIMEOUT;
    transfer->stall_timeout_ms = request->stall_timeout_ms ? request->stall_timeout_ms : options->stall_timeout_ms;
    transfer->started_at = tjs_network_now();
    transfer->active_at = transfer->started_at;
    tjs_list_init(&transfer->changed_link);
    tjs_list_append(&network->transfers, &transfer->link);
    network->running_count++;
    update_liveness(transfer);
    tjs_network_set_deadline(network, next_deadline(transfer));

    if (tjs_request_copy(transfer, request) && set_first_target(transfer, request) && tjs_route_check(transfer)) {
        (request->take_over ? request->take_over : tjs_request_send)(transfer);
    }
    return transfer;
}

void tjs_transfer_cancel(TJSTransfer *transfer) {
    if (transfer->network) {
        tjs_transfer_fail(transfer, TJS_NET_ABORTED, "the request was cancelled");
        finish(transfer);
        tjs_list_remove(&transfer->changed_link);
        tjs_download_drop_body(transfer);
    }
}

void tjs_transfer_detach(TJSTransfer *transfer) {
    finish(transfer);
    tjs_download_reset(transfer);
    tjs_memory_refund(transfer->network->runtime, transfer->charged_size);
    tjs_list_remove(&transfer->link);
    tjs_list_remove(&transfer->changed_link);
    transfer->network = NULL;
    transfer->error = freed_error;
}

void tjs_transfer_free(TJSTransfer *transfer) {
    if (!transfer) {
        return;
    }
    if (transfer->network) {
        tjs_transfer_detach(transfer);
    }
    tjs_target_free(&transfer->target);
    tjs_route_free(transfer);
    free(transfer->headers);
    free(transfer->error_text);
    free(transfer);
}

void tjs_transfer_set_awaited(TJSTransfer *transfer, bool is_awaited) {
    if (transfer->is_done || transfer->is_awaited == is_awaited) {
        return;
    }
    TJSNetwork *network = transfer->network;
    transfer->is_awaited = is_awaited;
    if (is_awaited) {
        transfer->active_at = tjs_network_now();
    }
    update_liveness(transfer);
    if (transfer->is_held) {
        tjs_network_schedule(network, &transfer->changed_link);
    }
}

bool tjs_transfer_is_done(const TJSTransfer *transfer) {
    return transfer->is_done || transfer->error.message;
}

const TJSTransferError *tjs_transfer_error(const TJSTransfer *transfer) {
    return transfer->error.message ? &transfer->error : NULL;
}

const TJSTransferProgress *tjs_transfer_progress(const TJSTransfer *transfer) {
    return &transfer->progress;
}
