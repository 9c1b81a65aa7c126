#include "net/http/curl/exchange.h"

#include "net/http/syntax.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MAX_INLINE_BODY_SIZE (16 * 1024)

/* libcurl has checked the line: "HTTP/1.1 200 OK", or "HTTP/2 200 ". */
static bool on_status_line(TJSCurlExchange *exchange, TJSHttpText line) {
    const char *end = line.data + line.length;
    const char *cursor = memchr(line.data, ' ', line.length);
    int status = 0;
    while (cursor && cursor < end && *cursor == ' ') {
        cursor++;
    }
    for (; cursor && cursor < end && *cursor >= '0' && *cursor <= '9' && status < 1000; cursor++) {
        status = status * 10 + (*cursor - '0');
    }
    if (!cursor || status < 100 || status == 101 || status > 999) {
        return tjs_transfer_fail(exchange->transfer, TJS_NET_BAD_RESPONSE, "the response has the status %d", status);
    }
    exchange->is_http2 = strncmp(line.data, "HTTP/2", strlen("HTTP/2")) == 0;
    /* libcurl 7.88 takes an HTTP/1 server's word for it, and the end of the connection would then go unseen. */
    if (exchange->is_http2 && (!exchange->may_multiplex || line.data[strlen("HTTP/2")] != ' ')) {
        return tjs_transfer_fail(exchange->transfer, TJS_NET_BAD_RESPONSE, "an HTTP/1 response claims to be HTTP/2");
    }
    exchange->head_state = status < 200 ? TJS_HEAD_INTERIM : TJS_HEAD_FINAL;
    TJSHttpText text = tjs_http_trim(cursor, (size_t)(end - cursor));
    return tjs_incoming_begin_head(exchange->transfer, status, text.data, text.length);
}

static bool on_header_line(TJSTransfer *transfer, const char *line, size_t length) {
    if (*line == ' ' || *line == '\t') {
        return tjs_incoming_extend_header(transfer, line, length);
    }
    const char *colon = memchr(line, ':', length);
    if (!colon) {
        return tjs_transfer_fail(transfer, TJS_NET_BAD_RESPONSE, "a response header has no colon");
    }
    TJSHttpText name = tjs_http_trim(line, (size_t)(colon - line));
    return tjs_incoming_add_header(transfer, name.data, name.length, colon + 1, length - (size_t)(colon + 1 - line));
}

static bool is_chunked(const TJSTransferResponse *response) {
    for (size_t i = 0; i < response->header_count; i++) {
        const char *list = response->headers[i].value;
        TJSHttpText coding;
        while (tjs_http_names_match(response->headers[i].name, "transfer-encoding") &&
               tjs_http_next_item(&list, &coding)) {
            if (tjs_http_text_is(coding, "chunked")) {
                return true;
            }
        }
    }
    return false;
}

static bool on_head_end(TJSCurlExchange *exchange) {
    TJSTransfer *transfer = exchange->transfer;
    exchange->head_state = TJS_HEAD_OVER;
    exchange->job.is_established = true;
    if (exchange->has_inline_body) {
        transfer->progress.sent = transfer->progress.send_total;
    }
    if (!tjs_incoming_end_head(transfer, true)) {
        return false;
    }
    bool is_duplex = transfer->upload.kind == TJS_BODY_STREAM;
    exchange->is_chunked = is_duplex && !exchange->is_http2 && is_chunked(&transfer->incoming.response);
    return true;
}

static bool on_head_line(TJSCurlExchange *exchange, const char *line, size_t length) {
    bool is_blank = length == 0 || *line == '\r' || *line == '\n';
    switch (exchange->head_state) {
    case TJS_HEAD_EXPECTED:
        return on_status_line(exchange, tjs_http_trim(line, length));
    case TJS_HEAD_INTERIM:
        exchange->head_state = is_blank ? TJS_HEAD_EXPECTED : TJS_HEAD_INTERIM;
        return true;
    case TJS_HEAD_FINAL:
        return is_blank ? on_head_end(exchange) : on_header_line(exchange->transfer, line, length);
    default:
        return true;
    }
}

/* Usually one line. But the lines that libcurl reads while a transfer is paused come together when it resumes. */
static size_t on_header(char *lines, size_t one, size_t size, void *user) {
    (void)one;
    TJSCurlExchange *exchange = user;
    bool is_ok = tjs_incoming_count_head(exchange->transfer, size);
    for (const char *line = lines, *end = lines + size; is_ok && line < end;) {
        const char *line_feed = memchr(line, '\n', (size_t)(end - line));
        const char *next = line_feed ? line_feed + 1 : end;
        is_ok = on_head_line(exchange, line, (size_t)(next - line));
        line = next;
    }
    return is_ok ? size : CURL_WRITEFUNC_ERROR;
}

static size_t on_body(char *bytes, size_t one, size_t size, void *user) {
    (void)one;
    TJSCurlExchange *exchange = user;
    /* libcurl would go on for megabytes. Where this is not safe, it is paused later instead. */
    if ((!exchange->is_http2 || exchange->may_write_pause_http2) && tjs_incoming_is_full(exchange->transfer)) {
        exchange->pause_flags |= CURLPAUSE_RECV;
        return CURL_WRITEFUNC_PAUSE;
    }
    bool is_ok = exchange->is_chunked ? tjs_chunks_read(&exchange->chunks, exchange->transfer, bytes, size)
                                      : tjs_incoming_write(exchange->transfer, bytes, size);
    return is_ok ? size : CURL_WRITEFUNC_ERROR;
}

static size_t on_body_wanted(char *buffer, size_t one, size_t capacity, void *user) {
    (void)one;
    TJSCurlExchange *exchange = user;
    exchange->has_stopped_reading &= exchange->is_sending;
    exchange->is_sending = true;
    ptrdiff_t size = tjs_upload_read(exchange->transfer, buffer, capacity);
    if (size == TJS_HTTP_AGAIN) {
        exchange->pause_flags |= CURLPAUSE_SEND;
        return CURL_READFUNC_PAUSE;
    }
    return size < 0 ? CURL_READFUNC_ABORT : (size_t)size;
}

/* libcurl starts again when a kept connection turns out to be dead. */
static int on_rewind(void *user, curl_off_t offset, int origin) {
    TJSTransfer *transfer = ((TJSCurlExchange *)user)->transfer;
    if (offset != 0 || origin != SEEK_SET || (transfer->upload.kind == TJS_BODY_STREAM && transfer->progress.sent)) {
        return CURL_SEEKFUNC_FAIL;
    }
    transfer->progress.sent = 0;
    return CURL_SEEKFUNC_OK;
}

static void on_reading_change(TJSCurlJob *job, bool is_reading) {
    TJSCurlExchange *exchange = TJS_CONTAINER_OF(job, TJSCurlExchange, job);
    if (!(exchange->pause_flags & CURLPAUSE_RECV)) {
        exchange->has_stopped_reading = !is_reading;
    }
    tjs_transfer_schedule(exchange->transfer);
}

void tjs_curl_exchange_detect_end(TJSCurlExchange *exchange) {
    TJSTransfer *transfer = exchange->transfer;
    bool is_over = exchange->is_sending && exchange->has_stopped_reading;
    if (!is_over || exchange->is_http2 || !tjs_upload_is_writing(transfer) || tjs_incoming_is_received(transfer)) {
        return;
    }
    /* The framing would have told of a whole response, so the connection has ended. */
    bool is_cut =
        tjs_incoming_has_response(transfer) && (exchange->is_chunked || transfer->progress.receive_total >= 0);
    TJSNetError error = {.code = TJS_NET_PARTIAL_BODY,
                         .message = "the connection ended before the response's body did"};
    tjs_transfer_end_exchange(transfer, is_cut ? &error : NULL);
}

static void set_body(TJSCurlExchange *exchange, TJSCurlSetter *setter, int64_t length) {
    const TJSUpload *upload = &exchange->transfer->upload;
    exchange->has_inline_body = upload->kind == TJS_BODY_BYTES && length <= MAX_INLINE_BODY_SIZE;
    if (exchange->has_inline_body) {
        TJS_CURL_SET(setter, CURLOPT_POSTFIELDSIZE_LARGE, (curl_off_t)length);
        TJS_CURL_SET(setter, CURLOPT_POSTFIELDS, length > 0 ? (const char *)upload->bytes : "");
        return;
    }
    if (upload->kind == TJS_BODY_STREAM) {
        exchange->job.on_reading_change = on_reading_change;
        TJS_CURL_SET(setter, CURLOPT_HTTP_TRANSFER_DECODING, 0L);
    }
    TJS_CURL_SET(setter, CURLOPT_UPLOAD, 1L);
    TJS_CURL_SET(setter, CURLOPT_INFILESIZE_LARGE, (curl_off_t)(length < 0 ? -1 : length));
    TJS_CURL_SET(setter, CURLOPT_READFUNCTION, on_body_wanted);
    TJS_CURL_SET(setter, CURLOPT_READDATA, exchange);
    TJS_CURL_SET(setter, CURLOPT_SEEKFUNCTION, on_rewind);
    TJS_CURL_SET(setter, CURLOPT_SEEKDATA, exchange);
}

void tjs_curl_exchange_set_request(TJSCurlExchange *exchange, TJSCurlSetter *setter, const TJSHttpRequest *request) {
    tjs_curl_pool_own_sockets(exchange->pool, &exchange->job);
    TJS_CURL_SET(setter, CURLOPT_HTTPHEADER, exchange->headers);
    TJS_CURL_SET(setter, CURLOPT_HEADERFUNCTION, on_header);
    TJS_CURL_SET(setter, CURLOPT_HEADERDATA, exchange);
    TJS_CURL_SET(setter, CURLOPT_WRITEFUNCTION, on_body);
    TJS_CURL_SET(setter, CURLOPT_WRITEDATA, exchange);
    if (strcmp(request->method, "HEAD") == 0) {
        TJS_CURL_SET(setter, CURLOPT_NOBODY, 1L);
        return;
    }
    if (request->body_length != TJS_HTTP_NO_BODY) {
        set_body(exchange, setter, request->body_length);
    }
    if (request->body_length != TJS_HTTP_NO_BODY || strcmp(request->method, "GET") != 0) {
        TJS_CURL_SET(setter, CURLOPT_CUSTOMREQUEST, request->method);
    }
}
