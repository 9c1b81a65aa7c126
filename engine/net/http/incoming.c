/* The response, from the transport to whoever reads it. */
#include "net/http/syntax.h"
#include "net/http/transfer_state.h"

#include <stdalign.h>
#include <string.h>

/* A server's Content-Length is trusted with this much memory before the bytes arrive. */
#define MAX_RESERVATION ((size_t)16 * 1024 * 1024)

/* Past this, a transport is not holding the peer back, and the body counts as read whole. */
#define MAX_UNREAD_SIZE (64 * TJS_NET_HIGH_WATER)

/* A body that is read whole is decompressed this much at a time, with a round of the loop in between. */
#define GATHER_STEP ((size_t)1024 * 1024)

void tjs_download_drop_body(TJSTransfer *transfer) {
    TJSDownload *download = &transfer->download;
    tjs_decoder_free(download->decoder);
    download->decoder = NULL;
    tjs_buffer_free(transfer->network->heap, &download->received);
    tjs_buffer_free(transfer->network->heap, &download->decoded);
    download->is_received = false;
    download->is_gathered = false;
}

void tjs_download_reset(TJSTransfer *transfer) {
    TJSDownload *download = &transfer->download;
    tjs_download_drop_body(transfer);
    tjs_buffer_free(transfer->network->heap, &download->head);
    *download = (TJSDownload){.head_budget = transfer->network->options.max_header_size};
    transfer->progress.received = 0;
    transfer->progress.receive_total = -1;
}

/* ---- The head ---- */

bool tjs_download_count_head(TJSTransfer *transfer, size_t size) {
    if (size > transfer->download.head_budget) {
        return tjs_transfer_fail(transfer, TJS_NET_TOO_LARGE, "the response's headers pass the limit of %zu bytes",
                                 transfer->network->options.max_header_size);
    }
    transfer->download.head_budget -= size;
    return true;
}

static bool append_text(TJSTransfer *transfer, const char *text, size_t length) {
    TJSBuffer *head = &transfer->download.head;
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

bool tjs_download_begin_head(TJSTransfer *transfer, int status, const char *text, size_t length) {
    transfer->download.head.size = 0;
    transfer->download.response = (TJSTransferResponse){.status = status};
    return append_text(transfer, text, length);
}

bool tjs_download_add_header(TJSTransfer *transfer, const char *name, size_t name_length, const char *value,
                             size_t value_length) {
    if (!tjs_http_is_token(name, name_length)) {
        return tjs_transfer_fail(transfer, TJS_NET_BAD_RESPONSE, "a response header has an invalid name");
    }
    TJSHttpText trimmed = tjs_http_trim(value, value_length);
    transfer->download.response.header_count++;
    return append_text(transfer, name, name_length) && append_text(transfer, trimmed.data, trimmed.length);
}

bool tjs_download_extend_header(TJSTransfer *transfer, const char *text, size_t length) {
    TJSBuffer *head = &transfer->download.head;
    TJSHttpText trimmed = tjs_http_trim(text, length);
    if (transfer->download.response.header_count == 0 || trimmed.length == 0) {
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
    TJSBuffer *head = &transfer->download.head;
    TJSTransferResponse *response = &transfer->download.response;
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
    response->redirect_count = transfer->redirect_count;
    return true;
}

static int64_t expected_size(const TJSTransfer *transfer, bool is_encoded) {
    const TJSTransferResponse *response = &transfer->download.response;
    if (response->status == 204 || response->status == 304 || strcmp(transfer->method, "HEAD") == 0) {
        return 0;
    }
    const char *length = tjs_http_find_header(response->headers, response->header_count, "content-length");
    if (!length || tjs_http_find_header(response->headers, response->header_count, "transfer-encoding") ||
        (!is_encoded && tjs_http_find_header(response->headers, response->header_count, "content-encoding"))) {
        return -1;
    }
    return tjs_http_parse_length(length);
}

void tjs_download_end_body(TJSTransfer *transfer) {
    transfer->download.is_received = transfer->download.has_response;
    tjs_transfer_touch(transfer);
}

/* A transport reports the end only once the upload is over too, and the script may wait for this before ending it. */
static void detect_early_end(TJSTransfer *transfer) {
    if (!transfer->upload.is_ended && transfer->progress.received == transfer->progress.receive_total) {
        tjs_download_end_body(transfer);
    }
}

bool tjs_download_end_head(TJSTransfer *transfer, bool is_encoded) {
    TJSDownload *download = &transfer->download;
    tjs_transfer_touch(transfer);
    download->read_at = transfer->active_at;
    if (!index_head(transfer) || !tjs_redirect_detect(transfer)) {
        return false;
    }
    if (download->location) {
        return true;
    }
    transfer->progress.receive_total = expected_size(transfer, is_encoded);
    download->has_response = !is_encoded || tjs_decoder_new(transfer, &download->response, &download->decoder);
    detect_early_end(transfer);
    return download->has_response;
}

const TJSTransferResponse *tjs_transfer_response(const TJSTransfer *transfer) {
    return transfer->download.has_response ? &transfer->download.response : NULL;
}

/* ---- The body ---- */

static bool check_size(TJSTransfer *transfer, uint64_t size) {
    size_t max_growth = transfer->network->options.max_inflated_size;
    if (size > transfer->max_body_size) {
        return tjs_transfer_fail(transfer, TJS_NET_TOO_LARGE, "the response's body passes the limit of %zu bytes",
                                 transfer->max_body_size);
    }
    if (transfer->download.decoder && size > max_growth && size - max_growth > (uint64_t)transfer->progress.received) {
        return tjs_transfer_fail(transfer, TJS_NET_TOO_LARGE,
                                 "decompressing the response's body passes the limit of %zu bytes", max_growth);
    }
    return true;
}

/* Guesses how much will arrive before the next read, so that the buffer seldom moves. */
static void reserve_ahead(TJSTransfer *transfer) {
    TJSDownload *download = &transfer->download;
    int64_t left = transfer->progress.receive_total - transfer->progress.received;
    size_t guess =
        transfer->is_collected && !download->decoder && left > 0 ? MAX_RESERVATION : download->last_chunk_size;
    if (left > 0 && ((uint64_t)left < guess || (uint64_t)left < TJS_NET_HIGH_WATER)) {
        guess = (size_t)left;
    }
    tjs_buffer_reserve(transfer->network->heap, &download->received, guess + 1);
}

bool tjs_download_write(TJSTransfer *transfer, const void *bytes, size_t size) {
    TJSDownload *download = &transfer->download;
    if (transfer->error.message) {
        return false;
    }
    if (download->location || download->is_received || size == 0) {
        return true;
    }
    if (!download->has_response) {
        return tjs_transfer_fail(transfer, TJS_NET_BAD_RESPONSE, "the response's body came before its headers");
    }
    if (!download->received.data) {
        reserve_ahead(transfer);
    }
    if (!tjs_buffer_append(transfer->network->heap, &download->received, bytes, size)) {
        return tjs_transfer_fail_for_memory(transfer);
    }
    transfer->progress.received += (int64_t)size;
    detect_early_end(transfer);
    tjs_transfer_touch(transfer);
    bool is_piling_up = transfer->is_collected || download->received.size > MAX_UNREAD_SIZE;
    return !is_piling_up || check_size(transfer, download->received.size);
}

bool tjs_download_is_full(const TJSTransfer *transfer) {
    return !transfer->is_collected && transfer->download.received.size >= TJS_NET_HIGH_WATER;
}

/* Returns true once all of the body is in `received`. */
static bool gather_decoded(TJSTransfer *transfer) {
    TJSDownload *download = &transfer->download;
    size_t step_end = download->decoded.size + GATHER_STEP;
    TJSReadResult result;
    while ((result = tjs_decoder_read(download->decoder, &download->decoded)) == TJS_READ_DATA) {
        if (!check_size(transfer, download->decoded.size)) {
            return false;
        }
        if (download->decoded.size >= step_end) {
            transfer->active_at = tjs_network_now();
            tjs_network_postpone(transfer->network, &transfer->changed_link);
            return false;
        }
    }
    if (result != TJS_READ_END) {
        return false;
    }
    transfer->has_news = true;
    tjs_decoder_free(download->decoder);
    download->decoder = NULL;
    tjs_buffer_free(transfer->network->heap, &download->received);
    download->received = download->decoded;
    download->decoded = (TJSBuffer){0};
    return true;
}

static bool gather_plain(TJSTransfer *transfer) {
    const TJSTransferProgress *progress = &transfer->progress;
    int64_t left = progress->receive_total > progress->received ? progress->receive_total - progress->received : 0;
    return check_size(transfer, transfer->download.received.size + (uint64_t)left) && transfer->download.is_received;
}

void tjs_download_gather(TJSTransfer *transfer) {
    TJSDownload *download = &transfer->download;
    JSRuntime *heap = transfer->network->heap;
    if (!transfer->is_collected || !download->has_response || download->is_gathered) {
        return;
    }
    if (!transfer->error.message && (download->decoder ? gather_decoded(transfer) : gather_plain(transfer))) {
        download->is_gathered = tjs_buffer_append(heap, &download->received, "", 1);
        if (download->is_gathered) {
            download->received.size--;
        } else {
            tjs_transfer_fail_for_memory(transfer);
        }
    }
    if (transfer->error.message) {
        tjs_download_drop_body(transfer); /* reporting the failure may need the memory */
    }
}

static void resume_if_relieved(TJSTransfer *transfer, bool was_full) {
    if (was_full && !tjs_download_is_full(transfer)) {
        transfer->active_at = tjs_network_now();
        tjs_network_schedule(transfer->network, &transfer->changed_link);
    }
}

void tjs_transfer_collect(TJSTransfer *transfer) {
    if (!transfer->network) {
        return;
    }
    bool was_full = tjs_download_is_full(transfer);
    transfer->is_collected = true;
    tjs_download_gather(transfer);
    resume_if_relieved(transfer, was_full);
}

TJSReadResult tjs_transfer_read(TJSTransfer *transfer, TJSBuffer *chunk) {
    TJSDownload *download = &transfer->download;
    *chunk = (TJSBuffer){0};
    if (!download->has_response || (transfer->is_collected && !download->is_gathered)) {
        return transfer->error.message ? TJS_READ_FAILED : TJS_READ_AGAIN;
    }
    JSRuntime *heap = transfer->network->heap;
    bool was_full = tjs_download_is_full(transfer);
    TJSReadResult result = download->is_received ? TJS_READ_END : TJS_READ_AGAIN;
    if (download->decoder) {
        result = tjs_decoder_read(download->decoder, &download->decoded);
        if (result == TJS_READ_DATA) {
            *chunk = tjs_buffer_take(heap, &download->decoded);
        }
    } else if (download->received.size > 0) {
        result = TJS_READ_DATA;
        download->last_chunk_size = download->received.size;
        *chunk = tjs_buffer_take(heap, &download->received);
    }
    download->read_size += chunk->size;
    download->read_at = tjs_network_now();
    if (transfer->is_kept_whole && !check_size(transfer, download->read_size)) {
        tjs_buffer_free(heap, chunk);
        return TJS_READ_FAILED;
    }
    resume_if_relieved(transfer, was_full);
    return result == TJS_READ_AGAIN && transfer->error.message ? TJS_READ_FAILED : result;
}

const uint8_t *tjs_transfer_body(const TJSTransfer *transfer, size_t *size) {
    const TJSDownload *download = &transfer->download;
    bool has_body = download->is_gathered && download->received.data;
    *size = has_body ? download->received.size : 0;
    return has_body ? download->received.data : (const uint8_t *)"";
}
