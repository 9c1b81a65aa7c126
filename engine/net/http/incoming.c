/* The response, from the transport to whoever reads it. */
#include "net/http/syntax.h"
#include "net/http/transfer_state.h"

#include <assert.h>
#include <stdalign.h>
#include <string.h>

/* A server's Content-Length is trusted with this much memory before the bytes arrive. */
#define MAX_RESERVATION ((size_t)16 * 1024 * 1024)

/* Past this, a transport is not holding the peer back, and the body counts as read whole. */
#define MAX_UNREAD_SIZE (64 * TJS_NET_HIGH_WATER)

/* A body that is read whole is decompressed this much at a time, with a round of the loop in between. */
#define GATHER_STEP ((size_t)1024 * 1024)

void tjs_incoming_drop_body(TJSTransfer *transfer) {
    TJSIncoming *incoming = &transfer->incoming;
    tjs_decoder_free(incoming->decoder);
    incoming->decoder = NULL;
    tjs_buffer_free(transfer->network->heap, &incoming->received);
    tjs_buffer_free(transfer->network->heap, &incoming->decoded);
    if (tjs_incoming_is_received(transfer)) {
        incoming->phase = TJS_INCOMING_BODY; /* so that a read does not take what is left for the whole */
    }
}

void tjs_incoming_reset(TJSTransfer *transfer) {
    TJSIncoming *incoming = &transfer->incoming;
    tjs_incoming_drop_body(transfer);
    tjs_buffer_free(transfer->network->heap, &incoming->head);
    *incoming = (TJSIncoming){.head_budget = transfer->network->options.max_header_size};
    transfer->progress.received = 0;
    transfer->progress.receive_total = -1;
}

/* ---- The head ---- */

bool tjs_incoming_count_head(TJSTransfer *transfer, size_t size) {
    if (size > transfer->incoming.head_budget) {
        return tjs_transfer_fail(transfer, TJS_NET_TOO_LARGE, "the response's headers pass the limit of %zu bytes",
                                 transfer->network->options.max_header_size);
    }
    transfer->incoming.head_budget -= size;
    return true;
}

static bool append_text(TJSTransfer *transfer, const char *text, size_t length) {
    TJSBuffer *head = &transfer->incoming.head;
    size_t least_room = head->data ? 1 : TJS_SMALL_BUFFER_SIZE;
    if (!tjs_buffer_reserve(transfer->network->heap, head, length < least_room ? least_room : length + 1)) {
        return tjs_transfer_fail_for_memory(transfer);
    }
    for (size_t i = 0; i < length; i++) {
        if (text[i] == '\0' || text[i] == '\r' || text[i] == '\n') {
            return tjs_transfer_fail(transfer, TJS_NET_BAD_RESPONSE, "a response header holds CR, LF or NUL");
        }
        head->data[head->size++] = (uint8_t)text[i];
    }
    head->data[head->size++] = '\0';
    return true;
}

bool tjs_incoming_begin_head(TJSTransfer *transfer, int status, const char *text, size_t length) {
    assert(transfer->incoming.phase == TJS_INCOMING_HEAD);
    transfer->incoming.head.size = 0;
    transfer->incoming.response = (TJSTransferResponse){.status = status};
    return append_text(transfer, text, length);
}

bool tjs_incoming_add_header(TJSTransfer *transfer, const char *name, size_t name_length, const char *value,
                             size_t value_length) {
    if (!tjs_http_is_token(name, name_length)) {
        return tjs_transfer_fail(transfer, TJS_NET_BAD_RESPONSE, "a response header has an invalid name");
    }
    TJSHttpText trimmed = tjs_http_trim(value, value_length);
    transfer->incoming.response.header_count++;
    return append_text(transfer, name, name_length) && append_text(transfer, trimmed.data, trimmed.length);
}

bool tjs_incoming_extend_header(TJSTransfer *transfer, const char *text, size_t length) {
    TJSBuffer *head = &transfer->incoming.head;
    TJSHttpText trimmed = tjs_http_trim(text, length);
    if (transfer->incoming.response.header_count == 0 || trimmed.length == 0) {
        return true;
    }
    if (head->data[head->size - 2] == '\0') {
        head->size--;
    } else {
        head->data[head->size - 1] = ' ';
    }
    return append_text(transfer, trimmed.data, trimmed.length);
}

static const char *next_text(const char **cursor) {
    const char *text = *cursor;
    *cursor += strlen(text) + 1;
    return text;
}

static bool index_head(TJSTransfer *transfer) {
    TJSBuffer *head = &transfer->incoming.head;
    TJSTransferResponse *response = &transfer->incoming.response;
    size_t padding = alignof(TJSHttpHeader) - head->size % alignof(TJSHttpHeader);
    size_t array_size = response->header_count * sizeof(TJSHttpHeader);
    if (!tjs_buffer_reserve(transfer->network->heap, head, padding + array_size)) {
        return tjs_transfer_fail_for_memory(transfer);
    }
    TJSHttpHeader *headers = (void *)(head->data + head->size + padding);
    const char *cursor = (const char *)head->data;
    response->status_text = next_text(&cursor);
    for (size_t i = 0; i < response->header_count; i++) {
        headers[i].name = next_text(&cursor);
        headers[i].value = next_text(&cursor);
    }
    response->headers = headers;
    response->url = transfer->target.url;
    response->redirect_count = transfer->outgoing.redirect_count;
    return true;
}

static int64_t expected_size(const TJSTransfer *transfer, bool is_encoded) {
    const TJSTransferResponse *response = &transfer->incoming.response;
    if (response->status == 204 || response->status == 304 || strcmp(transfer->outgoing.method, "HEAD") == 0) {
        return 0;
    }
    const char *length = tjs_http_find_header(response->headers, response->header_count, "content-length");
    if (!length || tjs_http_find_header(response->headers, response->header_count, "transfer-encoding") ||
        (!is_encoded && tjs_http_find_header(response->headers, response->header_count, "content-encoding"))) {
        return -1;
    }
    return tjs_http_parse_length(length);
}

void tjs_incoming_end_body(TJSTransfer *transfer) {
    if (transfer->incoming.phase == TJS_INCOMING_BODY) {
        transfer->incoming.phase = TJS_INCOMING_RECEIVED;
    }
    tjs_transfer_touch(transfer);
}

/* A transport reports the end only once the upload is over too, and the script may wait for this before ending it. */
static void detect_early_end(TJSTransfer *transfer) {
    if (tjs_upload_is_writing(transfer) && transfer->progress.received == transfer->progress.receive_total) {
        tjs_incoming_end_body(transfer);
    }
}

bool tjs_incoming_end_head(TJSTransfer *transfer, bool is_encoded) {
    TJSIncoming *incoming = &transfer->incoming;
    tjs_transfer_touch(transfer);
    incoming->read_at = transfer->timing.active_at;
    if (!index_head(transfer) || !tjs_redirect_detect(transfer)) {
        return false;
    }
    if (incoming->location) {
        return true;
    }
    transfer->progress.receive_total = expected_size(transfer, is_encoded);
    if (is_encoded && !tjs_decoder_new(transfer, &incoming->response, &incoming->decoder)) {
        return false;
    }
    incoming->phase = TJS_INCOMING_BODY;
    detect_early_end(transfer);
    return true;
}

const TJSTransferResponse *tjs_transfer_response(const TJSTransfer *transfer) {
    return tjs_incoming_has_response(transfer) ? &transfer->incoming.response : NULL;
}

/* ---- The body ---- */

static bool check_size(TJSTransfer *transfer, uint64_t size) {
    size_t max_growth = transfer->network->options.max_inflated_size;
    if (size > transfer->owner.max_body_size) {
        return tjs_transfer_fail(transfer, TJS_NET_TOO_LARGE, "the response's body passes the limit of %zu bytes",
                                 transfer->owner.max_body_size);
    }
    if (transfer->incoming.decoder && size > max_growth && size - max_growth > (uint64_t)transfer->progress.received) {
        return tjs_transfer_fail(transfer, TJS_NET_TOO_LARGE,
                                 "decompressing the response's body passes the limit of %zu bytes", max_growth);
    }
    return true;
}

/* Guesses how much will arrive before the next read, so that the buffer seldom moves. */
static void reserve_ahead(TJSTransfer *transfer) {
    TJSIncoming *incoming = &transfer->incoming;
    int64_t left = transfer->progress.receive_total - transfer->progress.received;
    size_t guess =
        transfer->owner.is_collected && !incoming->decoder && left > 0 ? MAX_RESERVATION : incoming->last_chunk_size;
    if (left > 0 && ((uint64_t)left < guess || (uint64_t)left < TJS_NET_HIGH_WATER)) {
        guess = (size_t)left;
    }
    tjs_buffer_reserve(transfer->network->heap, &incoming->received, guess + 1);
}

bool tjs_incoming_write(TJSTransfer *transfer, const void *bytes, size_t size) {
    TJSIncoming *incoming = &transfer->incoming;
    if (tjs_transfer_has_failed(transfer)) {
        return false;
    }
    if (incoming->location || tjs_incoming_is_received(transfer) || size == 0) {
        return true;
    }
    if (!tjs_incoming_has_response(transfer)) {
        return tjs_transfer_fail(transfer, TJS_NET_BAD_RESPONSE, "the response's body came before its headers");
    }
    if (!incoming->received.data) {
        reserve_ahead(transfer);
    }
    if (!tjs_buffer_append(transfer->network->heap, &incoming->received, bytes, size)) {
        return tjs_transfer_fail_for_memory(transfer);
    }
    transfer->progress.received += (int64_t)size;
    detect_early_end(transfer);
    tjs_transfer_touch(transfer);
    bool is_piling_up = transfer->owner.is_collected || incoming->received.size > MAX_UNREAD_SIZE;
    return !is_piling_up || check_size(transfer, incoming->received.size);
}

bool tjs_incoming_is_full(const TJSTransfer *transfer) {
    return !transfer->owner.is_collected && transfer->incoming.received.size >= TJS_NET_HIGH_WATER;
}

/* Returns true once all of the body is in `received`. */
static bool gather_decoded(TJSTransfer *transfer) {
    TJSIncoming *incoming = &transfer->incoming;
    size_t step_end = incoming->decoded.size + GATHER_STEP;
    TJSReadResult result;
    while ((result = tjs_decoder_read(incoming->decoder, &incoming->decoded)) == TJS_READ_DATA) {
        if (!check_size(transfer, incoming->decoded.size)) {
            return false;
        }
        if (incoming->decoded.size >= step_end) {
            transfer->timing.active_at = tjs_network_now();
            tjs_dispatcher_postpone(transfer->scheduling.dispatcher, &transfer->scheduling.changed_link);
            return false;
        }
    }
    if (result != TJS_READ_END) {
        return false;
    }
    transfer->owner.has_news = true;
    tjs_decoder_free(incoming->decoder);
    incoming->decoder = NULL;
    tjs_buffer_free(transfer->network->heap, &incoming->received);
    incoming->received = incoming->decoded;
    incoming->decoded = (TJSBuffer){0};
    return true;
}

static bool gather_plain(TJSTransfer *transfer) {
    const TJSTransferProgress *progress = &transfer->progress;
    int64_t left = progress->receive_total > progress->received ? progress->receive_total - progress->received : 0;
    return check_size(transfer, transfer->incoming.received.size + (uint64_t)left) &&
           tjs_incoming_is_received(transfer);
}

void tjs_incoming_gather(TJSTransfer *transfer) {
    TJSIncoming *incoming = &transfer->incoming;
    JSRuntime *heap = transfer->network->heap;
    if (!transfer->owner.is_collected || !tjs_incoming_has_response(transfer) ||
        incoming->phase == TJS_INCOMING_GATHERED) {
        return;
    }
    if (!tjs_transfer_has_failed(transfer) && (incoming->decoder ? gather_decoded(transfer) : gather_plain(transfer))) {
        assert(incoming->phase == TJS_INCOMING_RECEIVED);
        if (tjs_buffer_append(heap, &incoming->received, "", 1)) {
            incoming->phase = TJS_INCOMING_GATHERED;
            incoming->received.size--;
        } else {
            tjs_transfer_fail_for_memory(transfer);
        }
    }
    if (tjs_transfer_has_failed(transfer)) {
        tjs_incoming_drop_body(transfer); /* reporting the failure may need the memory */
    }
}

static void resume_if_relieved(TJSTransfer *transfer, bool was_full) {
    if (was_full && !tjs_incoming_is_full(transfer)) {
        transfer->timing.active_at = tjs_network_now();
        tjs_transfer_schedule(transfer);
    }
}

void tjs_transfer_collect(TJSTransfer *transfer) {
    if (transfer->state == TJS_TRANSFER_DETACHED) {
        return;
    }
    bool was_full = tjs_incoming_is_full(transfer);
    transfer->owner.is_collected = true;
    tjs_incoming_gather(transfer);
    resume_if_relieved(transfer, was_full);
}

TJSReadResult tjs_transfer_read(TJSTransfer *transfer, TJSBuffer *chunk) {
    TJSIncoming *incoming = &transfer->incoming;
    *chunk = (TJSBuffer){0};
    if (!tjs_incoming_has_response(transfer) ||
        (transfer->owner.is_collected && incoming->phase != TJS_INCOMING_GATHERED)) {
        return tjs_transfer_has_failed(transfer) ? TJS_READ_FAILED : TJS_READ_AGAIN;
    }
    JSRuntime *heap = transfer->network->heap;
    bool was_full = tjs_incoming_is_full(transfer);
    TJSReadResult result = tjs_incoming_is_received(transfer) ? TJS_READ_END : TJS_READ_AGAIN;
    if (incoming->decoder) {
        result = tjs_decoder_read(incoming->decoder, &incoming->decoded);
        if (result == TJS_READ_DATA) {
            *chunk = tjs_buffer_take(heap, &incoming->decoded);
        }
    } else if (incoming->received.size > 0) {
        result = TJS_READ_DATA;
        incoming->last_chunk_size = incoming->received.size;
        *chunk = tjs_buffer_take(heap, &incoming->received);
    }
    incoming->read_size += chunk->size;
    incoming->read_at = tjs_network_now();
    if (transfer->owner.is_kept_whole && !check_size(transfer, incoming->read_size)) {
        tjs_buffer_free(heap, chunk);
        return TJS_READ_FAILED;
    }
    resume_if_relieved(transfer, was_full);
    return result == TJS_READ_AGAIN && tjs_transfer_has_failed(transfer) ? TJS_READ_FAILED : result;
}

const uint8_t *tjs_transfer_body(const TJSTransfer *transfer, size_t *size) {
    const TJSIncoming *incoming = &transfer->incoming;
    bool has_body = incoming->phase == TJS_INCOMING_GATHERED && incoming->received.data;
    *size = has_body ? incoming->received.size : 0;
    return has_body ? incoming->received.data : (const uint8_t *)"";
}
