/* Writes responses, and frames their bodies. */
#include "net/server/state.h"

#include <stdio.h>
#include <string.h>

/* Every response starts with this, so its bytes can be sent before the status is known. */
#define STATUS_PREFIX "HTTP/1.1 "

/* A chunk's size may start with zeros, but clients read no more than 16 digits. */
#define CHUNK_SIZE_PREFIX "00000000"

/* Queues all of some output or, when memory runs out, none of it. */
typedef struct Writer {
    TJSSocket *socket;
    TJSServerExchange *exchange;
    size_t size_before;
    bool has_failed;
} Writer;

static Writer begin_writing(TJSHttpConnection *connection) {
    return (Writer){connection->socket, &connection->exchange, tjs_queue_size(&connection->socket->output), false};
}

static void put_bytes(Writer *writer, const void *bytes, size_t size) {
    writer->has_failed = writer->has_failed || !tjs_socket_queue(writer->socket, bytes, size);
}

static void put(Writer *writer, const char *text) {
    put_bytes(writer, text, strlen(text));
}

static void put_number(Writer *writer, uint64_t number, unsigned base) {
    char digits[TJS_MAX_DIGITS];
    char *end = digits + sizeof digits;
    char *start = tjs_format_unsigned(end, number, base);
    put_bytes(writer, start, (size_t)(end - start));
}

static bool end_writing(const Writer *writer) {
    TJSByteQueue *output = &writer->socket->output;
    if (writer->has_failed) {
        output->buffer.size = output->start + writer->size_before;
    } else if (tjs_queue_size(output) > writer->size_before) {
        writer->exchange->probe_count = 0;
    }
    tjs_socket_wake(writer->socket);
    return !writer->has_failed;
}

/* strftime() would follow the host's locale. */
static const char *date_line(TJSHttpConnection *connection) {
    time_t now = time(NULL);
    struct tm parts;
    if (now != connection->date_time && gmtime_r(&now, &parts)) {
        connection->date_time = now;
        snprintf(connection->date_line, sizeof connection->date_line, "Date: %.3s, %02d %.3s %d %02d:%02d:%02d GMT\r\n",
                 &"SunMonTueWedThuFriSat"[3 * parts.tm_wday], parts.tm_mday,
                 &"JanFebMarAprMayJunJulAugSepOctNovDec"[3 * parts.tm_mon], 1900 + parts.tm_year, parts.tm_hour,
                 parts.tm_min, parts.tm_sec);
    }
    return connection->date_line;
}

static void put_status(Writer *writer, unsigned status, const char *text) {
    put(writer, &STATUS_PREFIX[writer->exchange->probe_count]);
    put_number(writer, status, 10);
    put(writer, " ");
    put(writer, *text ? text : tjs_http_status_text(status));
    put(writer, "\r\n");
}

static bool asks_to_close(const char *value) {
    for (TJSHttpText item; tjs_http_next_item(&value, &item);) {
        if (tjs_http_text_is(item, "close")) {
            return true;
        }
    }
    return false;
}

/* Leaves out those that frame the message. Returns the stated length, or -1. */
static int64_t put_headers(Writer *writer, TJSHttpConnection *connection, const TJSHttpHeader *headers, size_t count) {
    int64_t length = -1;
    bool has_date = false;
    for (const TJSHttpHeader *header = headers; count > 0; header++, count--) {
        TJSHttpText name = {header->name, strlen(header->name)};
        if (tjs_http_text_is(name, "content-length")) {
            length = tjs_http_parse_length(header->value);
        } else if (tjs_http_text_is(name, "connection")) {
            connection->exchange.is_kept_alive &= !asks_to_close(header->value);
        } else if (!tjs_http_text_is(name, "transfer-encoding") && !tjs_http_text_is(name, "keep-alive")) {
            has_date = has_date || tjs_http_text_is(name, "date");
            put_bytes(writer, name.data, name.length);
            put(writer, ": ");
            put(writer, header->value);
            put(writer, "\r\n");
        }
    }
    put(writer, has_date ? "" : date_line(connection));
    return length;
}

static void put_framing(Writer *writer, TJSHttpConnection *connection, int64_t length, bool sends_body) {
    TJSServerExchange *exchange = &connection->exchange;
    exchange->unwritten_size = length;
    exchange->is_chunked_out = sends_body && length < 0 && !exchange->is_version_1_0;
    bool is_ended_by_close = sends_body && length < 0 && exchange->is_version_1_0;
    /* A client that was not asked for its body may or may not send it. */
    exchange->is_kept_alive &= !is_ended_by_close && !exchange->expects_continue && !connection->is_finishing;
    if (length >= 0) {
        put(writer, "Content-Length: ");
        put_number(writer, (uint64_t)length, 10);
        put(writer, "\r\n");
    }
    put(writer, exchange->is_chunked_out ? "Transfer-Encoding: chunked\r\n" : "");
    if (!exchange->is_kept_alive || exchange->is_version_1_0) {
        put(writer, exchange->is_kept_alive ? "Connection: keep-alive\r\n" : "Connection: close\r\n");
    }
    put(writer, "\r\n");
}

static bool is_in_phase(const TJSHttpConnection *connection, TJSResponsePhase phase) {
    return connection->socket && !connection->close_reason && connection->exchange.response == phase;
}

void tjs_http_ask_for_body(TJSHttpConnection *connection) {
    if (connection->exchange.expects_continue && is_in_phase(connection, TJS_RESPONSE_DUE)) {
        Writer writer = begin_writing(connection);
        put_status(&writer, 100, "Continue");
        put(&writer, "\r\n");
        connection->exchange.expects_continue = !end_writing(&writer);
    }
}

void tjs_response_probe(TJSHttpConnection *connection) {
    TJSServerExchange *exchange = &connection->exchange;
    const char *prefix = exchange->response == TJS_RESPONSE_DUE ? STATUS_PREFIX
                         : exchange->is_chunked_out             ? CHUNK_SIZE_PREFIX
                                                                : "";
    if (exchange->probe_count < strlen(prefix) &&
        tjs_socket_queue(connection->socket, &prefix[exchange->probe_count], 1)) {
        exchange->probe_count++;
    }
}

static bool queue_response(TJSHttpConnection *connection, const TJSHttpResponse *response) {
    TJSServerExchange *exchange = &connection->exchange;
    bool has_content = response->status != 204 && response->status != 304;
    bool sends_body = has_content && !exchange->is_head_method;
    Writer writer = begin_writing(connection);
    put_status(&writer, response->status, response->status_text);
    int64_t length = put_headers(&writer, connection, response->headers, response->header_count);
    if (response->status == 204) {
        length = -1;
    } else if (sends_body ? !response->is_streamed : response->body && length < 0) {
        length = (int64_t)response->body_size;
    }
    put_framing(&writer, connection, length, sends_body);
    if (sends_body && response->body) {
        put_bytes(&writer, response->body, response->body_size);
    }
    if (!writer.has_failed) {
        exchange->response = sends_body && response->is_streamed ? TJS_RESPONSE_STREAMING : TJS_RESPONSE_OVER;
    }
    return end_writing(&writer);
}

TJSHttpWriteResult tjs_http_respond(TJSHttpConnection *connection, const TJSHttpResponse *response) {
    if (response->is_streamed) {
        tjs_http_ask_for_body(connection); /* the stream may yet read it */
    }
    if (is_in_phase(connection, TJS_RESPONSE_DUE) && !queue_response(connection, response)) {
        return TJS_HTTP_WRITE_NO_MEMORY;
    }
    return is_in_phase(connection, TJS_RESPONSE_STREAMING) ? TJS_HTTP_WRITE_READY : TJS_HTTP_WRITE_OVER;
}

void tjs_response_refuse(TJSHttpConnection *connection, unsigned status, const char *problem) {
    static const TJSHttpHeader type = {"Content-Type", "text/plain;charset=UTF-8"};
    TJSServerExchange *exchange = &connection->exchange;
    if (exchange->response == TJS_RESPONSE_NOT_DUE || exchange->response == TJS_RESPONSE_DUE) {
        char body[256];
        snprintf(body, sizeof body, "%s: %s\n", tjs_http_status_text(status), problem);
        exchange->is_kept_alive = false;
        queue_response(connection, &(TJSHttpResponse){status, "", &type, 1, (uint8_t *)body, strlen(body), false});
    }
}

static TJSHttpWriteResult abort_for_length(TJSHttpConnection *connection) {
    tjs_http_connection_abort(connection);
    return TJS_HTTP_WRITE_WRONG_LENGTH;
}

TJSHttpWriteResult tjs_http_write(TJSHttpConnection *connection, const uint8_t *bytes, size_t size) {
    TJSServerExchange *exchange = &connection->exchange;
    if (!is_in_phase(connection, TJS_RESPONSE_STREAMING)) {
        return TJS_HTTP_WRITE_OVER;
    }
    if (exchange->unwritten_size >= 0 && size > (uint64_t)exchange->unwritten_size) {
        return abort_for_length(connection);
    }
    Writer writer = begin_writing(connection);
    bool is_chunk = exchange->is_chunked_out && size > 0;
    if (is_chunk) {
        put_number(&writer, size, 16);
        put(&writer, "\r\n");
    }
    put_bytes(&writer, bytes, size);
    put(&writer, is_chunk ? "\r\n" : "");
    if (!end_writing(&writer)) {
        return TJS_HTTP_WRITE_NO_MEMORY;
    }
    exchange->unwritten_size -= exchange->unwritten_size >= 0 ? (int64_t)size : 0;
    exchange->is_drain_awaited = tjs_queue_size(&connection->socket->output) >= TJS_SOCKET_HIGH_WATER;
    return exchange->is_drain_awaited ? TJS_HTTP_WRITE_FULL : TJS_HTTP_WRITE_READY;
}

TJSHttpWriteResult tjs_http_end(TJSHttpConnection *connection) {
    TJSServerExchange *exchange = &connection->exchange;
    if (!is_in_phase(connection, TJS_RESPONSE_STREAMING)) {
        return TJS_HTTP_WRITE_OVER;
    }
    if (exchange->unwritten_size > 0) {
        return abort_for_length(connection);
    }
    Writer writer = begin_writing(connection);
    put(&writer, exchange->is_chunked_out ? "0\r\n\r\n" : "");
    if (!end_writing(&writer)) {
        return TJS_HTTP_WRITE_NO_MEMORY;
    }
    exchange->response = TJS_RESPONSE_OVER;
    return TJS_HTTP_WRITE_OVER;
}

TJSSocket *tjs_http_upgrade(TJSHttpConnection *connection, const TJSHttpHeader *headers, size_t header_count) {
    TJSSocket *socket = connection->socket;
    if (!is_in_phase(connection, TJS_RESPONSE_DUE) || !connection->exchange.is_upgrade) {
        return NULL;
    }
    Writer writer = begin_writing(connection);
    put_status(&writer, 101, "");
    put_headers(&writer, connection, headers, header_count);
    put(&writer, "Connection: Upgrade\r\n\r\n");
    if (!end_writing(&writer)) {
        return NULL;
    }
    tjs_socket_set_deadline(socket, 0);
    connection->socket = NULL;
    return socket;
}
