/* What a request's first line and headers mean to the server. */
#include "net/server/state.h"

#include <string.h>

#define COOKIE_SEPARATOR "; "

/* Most names are told apart by their length. */
#define IS_NAMED(name, literal) ((name).length == sizeof(literal) - 1 && tjs_http_text_is(name, literal))

static TJSHttpText head_text(const TJSHttpConnection *connection, TJSHeadSpan span) {
    return (TJSHttpText){(const char *)connection->head.data + span.start, span.size};
}

static const char *method_of(const TJSHttpConnection *connection) {
    return (const char *)connection->head.data;
}

/* Adds `text` and then `end` to the head. */
static bool keep(TJSHttpConnection *connection, TJSHttpText text, char end) {
    TJSBuffer *head = &connection->head;
    size_t least_room = head->data ? 1 : TJS_SMALL_BUFFER_SIZE;
    if (!tjs_buffer_reserve(connection->heap, head, text.length < least_room ? least_room : text.length + 1)) {
        return tjs_request_refuse(connection, 503, "out of memory");
    }
    memcpy(head->data + head->size, text.data, text.length);
    head->size += text.length;
    head->data[head->size++] = (uint8_t)end;
    return true;
}

/* ---- The first line ---- */

/* Moves `*rest` past its first word and the spaces after it. */
static TJSHttpText take_word(TJSHttpText *rest) {
    const char *space = memchr(rest->data, ' ', rest->length);
    TJSHttpText word = {rest->data, space ? (size_t)(space - rest->data) : rest->length};
    size_t taken = word.length;
    while (taken < rest->length && rest->data[taken] == ' ') {
        taken++;
    }
    *rest = (TJSHttpText){rest->data + taken, rest->length - taken};
    return word;
}

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

/* A later minor version is read as 1.1 (RFC 9110, section 2.5). */
static bool read_version(TJSHttpConnection *connection, TJSHttpText version) {
    if (version.length != strlen("HTTP/1.1") || memcmp(version.data, "HTTP/", strlen("HTTP/")) != 0 ||
        !is_digit(version.data[5]) || version.data[6] != '.' || !is_digit(version.data[7])) {
        return tjs_request_refuse(connection, 400, "the first line is not a method, a target and a version of HTTP");
    }
    if (version.data[5] != '1') {
        return tjs_request_refuse(connection, 505, "only HTTP/1.0 and HTTP/1.1 are spoken here");
    }
    connection->exchange.is_version_1_0 = version.data[7] == '0';
    return true;
}

bool tjs_head_read_first_line(TJSHttpConnection *connection, TJSHttpText line) {
    TJSServerExchange *exchange = &connection->exchange;
    TJSHttpText method = take_word(&line);
    TJSHttpText target = take_word(&line);
    if (!tjs_http_is_token(method.data, method.length)) {
        return tjs_request_refuse(connection, 400, "the method is not valid");
    }
    if (!read_version(connection, line) || !keep(connection, method, '\0')) {
        return false;
    }
    exchange->is_head_method = strcmp(method_of(connection), "HEAD") == 0;
    exchange->target = (TJSHeadSpan){connection->head.size, target.length};
    return tjs_request_keep(connection, &connection->head, target.data, target.length);
}

/* ---- Headers ---- */

static bool read_length(TJSHttpConnection *connection, const char *value) {
    TJSServerExchange *exchange = &connection->exchange;
    int64_t length = tjs_http_parse_length(value);
    if (exchange->has_length || length < 0) {
        return tjs_request_refuse(connection, 400, "Content-Length is not one number");
    }
    exchange->has_length = true;
    exchange->unread_size = (uint64_t)length;
    return true;
}

static void read_connection_options(TJSServerExchange *exchange, const char *list) {
    for (TJSHttpText item; tjs_http_next_item(&list, &item);) {
        exchange->asks_to_close |= IS_NAMED(item, "close");
        exchange->asks_to_keep_alive |= IS_NAMED(item, "keep-alive");
        exchange->asks_to_upgrade |= IS_NAMED(item, "upgrade");
    }
}

static bool read_expectations(TJSHttpConnection *connection, const char *list) {
    for (TJSHttpText item; tjs_http_next_item(&list, &item);) {
        if (!IS_NAMED(item, "100-continue")) {
            return tjs_request_refuse(connection, 417, "the expectation is not 100-continue");
        }
        connection->exchange.expects_continue = true;
    }
    return true;
}

/* The value ends in a NUL. */
static bool interpret_header(TJSHttpConnection *connection, TJSHttpText name, TJSHeadSpan span) {
    TJSServerExchange *exchange = &connection->exchange;
    TJSHttpText value = head_text(connection, span);
    if (IS_NAMED(name, "host")) {
        if (exchange->has_host) {
            return tjs_request_refuse(connection, 400, "there are two Host headers");
        }
        exchange->has_host = true;
        exchange->host = span;
    } else if (IS_NAMED(name, "transfer-encoding")) {
        if (exchange->is_chunked_in || !IS_NAMED(value, "chunked")) {
            return tjs_request_refuse(connection, 400, "Transfer-Encoding is not just \"chunked\"");
        }
        exchange->is_chunked_in = true;
    } else if (IS_NAMED(name, "content-length")) {
        return read_length(connection, value.data);
    } else if (IS_NAMED(name, "expect")) {
        return read_expectations(connection, value.data);
    } else if (IS_NAMED(name, "connection")) {
        read_connection_options(exchange, value.data);
    } else if (IS_NAMED(name, "upgrade")) {
        exchange->has_upgrade_header = true;
    } else if (IS_NAMED(name, "cookie")) {
        exchange->cookie = span;
    }
    return true;
}

/* Cookies are separated by semicolons, so the comma that joins other headers would become part of a value. */
static bool add_cookies(TJSHttpConnection *connection, TJSHttpText value) {
    TJSBuffer *more = &connection->more_cookies;
    bool needs_separator = value.length > 0 && connection->exchange.cookie.size + more->size > 0;
    return tjs_request_keep(connection, more, COOKIE_SEPARATOR, needs_separator ? strlen(COOKIE_SEPARATOR) : 0) &&
           tjs_request_keep(connection, more, value.data, value.length);
}

bool tjs_head_read_header(TJSHttpConnection *connection, TJSHttpText name, TJSHttpText value) {
    TJSBuffer *head = &connection->head;
    if (connection->exchange.cookie.start > 0 && IS_NAMED(name, "cookie")) {
        return add_cookies(connection, value);
    }
    TJSHeadSpan span = {head->size + name.length + 1, value.length};
    if (!keep(connection, name, '\n') || !keep(connection, value, '\0') || !interpret_header(connection, name, span)) {
        return false;
    }
    head->data[head->size - 1] = '\n';
    return true;
}

/* ---- The end ---- */

static bool join_cookies(TJSHttpConnection *connection) {
    TJSBuffer *head = &connection->head;
    const TJSBuffer *more = &connection->more_cookies;
    if (!tjs_buffer_reserve(connection->heap, head, more->size)) {
        return tjs_request_refuse(connection, 503, "out of memory");
    }
    size_t end = connection->exchange.cookie.start + connection->exchange.cookie.size;
    memmove(head->data + end + more->size, head->data + end, head->size - end);
    memcpy(head->data + end, more->data, more->size);
    head->size += more->size;
    return true;
}

bool tjs_head_end(TJSHttpConnection *connection) {
    TJSServerExchange *exchange = &connection->exchange;
    if (strcmp(method_of(connection), "CONNECT") == 0) {
        return tjs_request_refuse(connection, 501, "this server is no proxy");
    }
    if (exchange->is_chunked_in && (exchange->is_version_1_0 || exchange->has_length)) {
        return tjs_request_refuse(connection, 400, "the length of the body is ambiguous");
    }
    if (!exchange->has_host && !exchange->is_version_1_0) {
        return tjs_request_refuse(connection, 400, "there is no Host header");
    }
    bool has_body = exchange->is_chunked_in || exchange->unread_size > 0;
    exchange->is_body_delivered = !has_body;
    exchange->is_upgrade =
        exchange->has_upgrade_header && exchange->asks_to_upgrade && !has_body && !exchange->is_version_1_0;
    exchange->is_kept_alive = !exchange->asks_to_close && (exchange->asks_to_keep_alive || !exchange->is_version_1_0);
    exchange->expects_continue &= has_body && !exchange->is_version_1_0;
    exchange->has_head = true;
    return tjs_request_make_url(connection, method_of(connection), head_text(connection, exchange->host),
                                head_text(connection, exchange->target)) &&
           (connection->more_cookies.size == 0 || join_cookies(connection));
}
