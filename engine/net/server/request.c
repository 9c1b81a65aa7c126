/*
 * Finds where a request's lines, content and chunks begin and end (RFC 9112), and refuses whatever two parsers could
 * read in two ways. A request is a series of lines with runs of content between them. A line is read once it is whole:
 * in place when it came in one piece, and otherwise from the connection's `line`. So no byte is looked at again for
 * each piece, and the result does not depend on how the bytes were split.
 */
#include "net/server/state.h"

#include <assert.h>
#include <string.h>

bool tjs_request_refuse(TJSHttpConnection *connection, unsigned status, const char *problem) {
    connection->exchange.refusal_status = status;
    connection->exchange.refusal = problem;
    return false;
}

bool tjs_request_keep(TJSHttpConnection *connection, TJSBuffer *buffer, const char *text, size_t length) {
    return tjs_buffer_append(connection->heap, buffer, text, length) ||
           tjs_request_refuse(connection, 503, "out of memory");
}

static bool end_request(TJSServerExchange *exchange) {
    exchange->is_received = true;
    exchange->expects_continue = false;
    return true;
}

/* ---- Whole lines ---- */

static bool end_head(TJSHttpConnection *connection) {
    TJSServerExchange *exchange = &connection->exchange;
    if (!tjs_head_end(connection)) {
        return false;
    }
    exchange->stage = exchange->is_chunked_in ? TJS_REQUEST_CHUNK_SIZE : TJS_REQUEST_CONTENT;
    exchange->framing_size = 0;
    return !exchange->is_body_delivered || end_request(exchange);
}

/* Trailers are checked, and dropped. */
static bool read_field(TJSHttpConnection *connection, TJSHttpText line) {
    if (*line.data == ' ' || *line.data == '\t') {
        return tjs_request_refuse(connection, 400, "a line is folded");
    }
    const char *colon = memchr(line.data, ':', line.length);
    TJSHttpText name = {line.data, colon ? (size_t)(colon - line.data) : 0};
    if (!colon || !tjs_http_is_token(name.data, name.length)) {
        return tjs_request_refuse(connection, 400, "a header's name is not valid");
    }
    if (connection->exchange.stage == TJS_REQUEST_HEADERS) {
        return tjs_head_read_header(connection, name, tjs_http_trim(colon + 1, line.length - name.length - 1));
    }
    bool is_framing = tjs_http_text_is(name, "content-length") || tjs_http_text_is(name, "transfer-encoding");
    return !is_framing || tjs_request_refuse(connection, 400, "a trailer makes the length of the body ambiguous");
}

/* Extensions are dropped, but another parser would look for the end of an open quote past the end of the line. */
static bool are_chunk_extensions(TJSHttpText text) {
    bool is_quoted = false;
    for (size_t i = 0; i < text.length; i++) {
        if (text.data[i] == '"') {
            is_quoted = !is_quoted;
        } else if (text.data[i] == '\\' && is_quoted) {
            i++;
        }
    }
    return text.length == 0 || (*text.data == ';' && !is_quoted);
}

static bool read_chunk_size(TJSHttpConnection *connection, TJSHttpText line) {
    uint64_t size = 0;
    size_t count = 0;
    for (; count < line.length && tjs_hex_value(line.data[count]) >= 0 && size <= INT64_MAX / 16; count++) {
        size = size * 16 + (uint64_t)tjs_hex_value(line.data[count]);
    }
    if (count == 0 || !are_chunk_extensions(tjs_http_trim(line.data + count, line.length - count))) {
        return tjs_request_refuse(connection, 400, "a chunk's size or extensions are not valid");
    }
    connection->exchange.unread_size = size;
    connection->exchange.stage = size > 0 ? TJS_REQUEST_CONTENT : TJS_REQUEST_TRAILERS;
    connection->exchange.framing_size = 0;
    return true;
}

static bool read_line(TJSHttpConnection *connection, TJSHttpText line) {
    TJSServerExchange *exchange = &connection->exchange;
    switch (exchange->stage) {
    case TJS_REQUEST_FIRST_LINE:
        exchange->stage = line.length > 0 ? TJS_REQUEST_HEADERS : TJS_REQUEST_FIRST_LINE;
        return line.length == 0 || tjs_head_read_first_line(connection, line);
    case TJS_REQUEST_HEADERS:
        return line.length > 0 ? read_field(connection, line) : end_head(connection);
    case TJS_REQUEST_CHUNK_SIZE:
        return read_chunk_size(connection, line);
    case TJS_REQUEST_CHUNK_END:
        exchange->stage = TJS_REQUEST_CHUNK_SIZE;
        return true;
    default:
        assert(exchange->stage == TJS_REQUEST_TRAILERS);
        return line.length > 0 ? read_field(connection, line) : end_request(exchange);
    }
}

/* ---- Pieces of input. Each of these consumes at least one byte. ---- */

/* The number of bytes before the first control character other than a tab. */
static size_t measure_text(const uint8_t *bytes, size_t size) {
    const uint8_t *next = bytes;
    const uint8_t *end = bytes + size;
    while (next < end && ((*next >= ' ' && *next <= '~') || *next == '\t' || *next >= 0x80)) {
        next++;
    }
    return (size_t)(next - bytes);
}

static bool count_framing(TJSHttpConnection *connection, size_t size) {
    connection->exchange.framing_size += size;
    if (connection->exchange.framing_size <= connection->limits.max_header_size) {
        return true;
    }
    return connection->exchange.stage == TJS_REQUEST_FIRST_LINE && connection->exchange.has_begun
               ? tjs_request_refuse(connection, 414, "the request's first line is longer than the limit")
               : tjs_request_refuse(connection, 431, "the headers are larger than the limit");
}

/* A bad byte is refused as it arrives, since a client that speaks another protocol may never end its line. */
static bool take_line(TJSHttpConnection *connection, TJSByteQueue *input) {
    TJSServerExchange *exchange = &connection->exchange;
    TJSBuffer *kept = &connection->line;
    const char *start = (const char *)tjs_queue_front(input);
    size_t available = tjs_queue_size(input);
    bool has_cr = kept->size > 0 && kept->data[kept->size - 1] == '\r';
    size_t size = has_cr ? 0 : measure_text(tjs_queue_front(input), available);
    if (size > 0 && exchange->stage == TJS_REQUEST_CHUNK_END) {
        return tjs_request_refuse(connection, 400, "a chunk is longer than its size says");
    }
    if (size > 0 && !exchange->has_begun) {
        exchange->has_begun = true;
        exchange->framing_size = 0;
    }
    if (!has_cr && size < available && start[size] == '\r') {
        has_cr = true;
        size++;
    }
    bool is_stopped = size < available;
    size += is_stopped;
    input->start += size;
    if (!count_framing(connection, size)) {
        return false;
    }
    if (!is_stopped) {
        return tjs_request_keep(connection, kept, start, size);
    }
    bool has_lf = start[size - 1] == '\n';
    if (!has_cr || !has_lf) {
        return tjs_request_refuse(connection, 400,
                                  has_cr || has_lf ? "a line does not end in CR LF" : "a line has a control character");
    }
    if (kept->size > 0) {
        if (!tjs_request_keep(connection, kept, start, size)) {
            return false;
        }
        start = (const char *)kept->data;
        size = kept->size;
        kept->size = 0;
    }
    return read_line(connection, (TJSHttpText){start, size - 2});
}

static bool take_content(TJSHttpConnection *connection, TJSByteQueue *input) {
    TJSServerExchange *exchange = &connection->exchange;
    assert(exchange->unread_size > 0);
    size_t size = tjs_queue_size(input) < exchange->unread_size ? tjs_queue_size(input) : (size_t)exchange->unread_size;
    if (!tjs_request_keep(connection, &connection->body, (const char *)tjs_queue_front(input), size)) {
        return false;
    }
    input->start += size;
    exchange->unread_size -= size;
    exchange->expects_continue = false;
    if (exchange->unread_size == 0 && exchange->is_chunked_in) {
        exchange->stage = TJS_REQUEST_CHUNK_END;
    } else if (exchange->unread_size == 0) {
        end_request(exchange);
    }
    return true;
}

void tjs_request_parser_reset(TJSHttpConnection *connection) {
    connection->exchange = (TJSServerExchange){0};
    tjs_buffer_free(connection->heap, &connection->line);
    tjs_buffer_free(connection->heap, &connection->head);
    tjs_buffer_free(connection->heap, &connection->more_cookies);
    tjs_buffer_free(connection->heap, &connection->body);
    tjs_url_free(&connection->url);
}

bool tjs_request_parser_run(TJSHttpConnection *connection) {
    const TJSServerExchange *exchange = &connection->exchange;
    TJSByteQueue *input = &connection->socket->input;
    bool is_valid = true;
    while (is_valid && !exchange->is_received && tjs_queue_size(input) > 0) {
        is_valid =
            exchange->stage == TJS_REQUEST_CONTENT ? take_content(connection, input) : take_line(connection, input);
    }
    return is_valid;
}
