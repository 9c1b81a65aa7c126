/* Reads requests with llhttp, and refuses whatever two parsers could read in two ways. */
#include "net/server/state.h"
#include "net/socket/system.h"
#include "runtime/text.h"

#include <stdlib.h>
#include <string.h>

static int refuse(TJSHttpConnection *connection, unsigned status, const char *problem) {
    if (!connection->exchange.refusal) {
        connection->exchange.refusal_status = status;
        connection->exchange.refusal = problem;
    }
    return -1;
}

static int keep(TJSHttpConnection *connection, TJSNetBuffer *buffer, const char *text, size_t length) {
    return tjs_net_buffer_append(connection->heap, buffer, text, length) ? 0 : refuse(connection, 503, "out of memory");
}

/* Checks the bytes up to `end` that are not body. Versions of llhttp differ on bare line ends and folded lines. */
static int check_framing(TJSHttpConnection *connection, const char *end) {
    TJSServerExchange *exchange = &connection->exchange;
    const char *start = connection->framing_start;
    connection->framing_start = end;
    exchange->framing_size += (size_t)(end - start);
    if (exchange->framing_size > connection->limits.max_header_size) {
        return refuse(connection, 431, "the headers are larger than the limit");
    }
    char previous = exchange->last_framing_byte;
    for (; start < end; previous = *start++) {
        if ((previous == '\r') != (*start == '\n')) {
            return refuse(connection, 400, "a line does not end in CR LF");
        }
        if (previous == '\n' && (*start == ' ' || *start == '\t')) {
            return refuse(connection, 400, "a line is folded");
        }
    }
    exchange->last_framing_byte = previous;
    return 0;
}

static TJSHttpText head_text(const TJSHttpConnection *connection, size_t start, size_t end) {
    return (TJSHttpText){(const char *)connection->head.data + start, end - start};
}

/* Trailers are dropped. */
static int on_head_text(llhttp_t *parser, const char *text, size_t length) {
    TJSHttpConnection *connection = parser->data;
    return connection->exchange.has_head ? 0 : keep(connection, &connection->head, text, length);
}

static int on_target_end(llhttp_t *parser) {
    TJSHttpConnection *connection = parser->data;
    connection->exchange.target_size = connection->head.size;
    connection->exchange.name_start = connection->head.size;
    return 0;
}

static int on_name_end(llhttp_t *parser) {
    TJSHttpConnection *connection = parser->data;
    TJSServerExchange *exchange = &connection->exchange;
    if (exchange->has_head) {
        return 0;
    }
    TJSHttpText name = head_text(connection, exchange->name_start, connection->head.size);
    exchange->value_start = connection->head.size + 1;
    return tjs_http_is_token(name.data, name.length) ? keep(connection, &connection->head, "\n", 1)
                                                     : refuse(connection, 400, "a header's name is not valid");
}

static int read_header(TJSHttpConnection *connection, TJSHttpText name, TJSHttpText value) {
    TJSServerExchange *exchange = &connection->exchange;
    if (tjs_http_text_is(name, "host")) {
        exchange->host_count++;
        exchange->host_start = exchange->value_start;
        exchange->host_size = value.length;
    } else if (tjs_http_text_is(name, "transfer-encoding")) {
        if (exchange->is_chunked_in || !tjs_http_text_is(value, "chunked")) {
            return refuse(connection, 400, "Transfer-Encoding is not just \"chunked\"");
        }
        exchange->is_chunked_in = true;
    } else if (tjs_http_text_is(name, "expect")) {
        exchange->expects_continue = tjs_http_text_is(value, "100-continue");
        return exchange->expects_continue ? 0 : refuse(connection, 417, "the expectation is not 100-continue");
    }
    return 0;
}

static int on_value_end(llhttp_t *parser) {
    TJSHttpConnection *connection = parser->data;
    TJSServerExchange *exchange = &connection->exchange;
    TJSNetBuffer *head = &connection->head;
    if (exchange->has_head) {
        return 0;
    }
    if (exchange->value_start <= exchange->name_start) {
        return refuse(connection, 400, "a header has no name");
    }
    while (head->size > exchange->value_start &&
           (head->data[head->size - 1] == ' ' || head->data[head->size - 1] == '\t')) {
        head->size--;
    }
    TJSHttpText name = head_text(connection, exchange->name_start, exchange->value_start - 1);
    int status = read_header(connection, name, head_text(connection, exchange->value_start, head->size));
    exchange->name_start = head->size + 1;
    return status < 0 ? status : keep(connection, head, "\n", 1);
}

/* Nothing in it may end the URL's authority, or start its credentials. */
static bool is_plain_host(TJSHttpText host) {
    for (size_t i = 0; i < host.length; i++) {
        if ((uint8_t)host.data[i] <= ' ' || strchr("/\\?#@", host.data[i])) {
            return false;
        }
    }
    return true;
}

static void append_authority(const TJSHttpConnection *connection, TJSText *text, TJSHttpText host) {
    TJSAddress local;
    tjs_text_append_string(text, "http://");
    if (host.length > 0) {
        tjs_text_append(text, host.data, host.length);
    } else if (tjs_socket_local_address(connection->socket, &local)) {
        char address[TJS_HOST_SIZE];
        tjs_address_format(&local, address);
        tjs_text_printf(text, strchr(address, ':') ? "[%s]:%u" : "%s:%u", address, tjs_address_port(&local));
    }
}

static int make_url(TJSHttpConnection *connection, bool is_options) {
    const TJSServerExchange *exchange = &connection->exchange;
    TJSHttpText target = head_text(connection, 0, exchange->target_size);
    TJSHttpText host = head_text(connection, exchange->host_start, exchange->host_start + exchange->host_size);
    if (exchange->host_count > 1 || (exchange->host_count == 0 && !exchange->is_version_1_0) || !is_plain_host(host)) {
        return refuse(connection, 400, "there must be one valid Host header");
    }
    TJSText text = {0};
    bool is_asterisk = is_options && tjs_http_text_is(target, "*");
    if (is_asterisk || (target.length > 0 && *target.data == '/')) {
        append_authority(connection, &text, host);
        tjs_text_append(&text, "/", is_asterisk ? 1 : 0);
    }
    tjs_text_append(&text, target.data, target.length);
    TJSUrl *url = &connection->url;
    TJSUrlStatus status = text.has_failed ? TJS_URL_NO_MEMORY : tjs_url_parse(url, text.data, text.length, NULL);
    free(tjs_text_finish(&text));
    if (status == TJS_URL_NO_MEMORY) {
        return refuse(connection, 503, "out of memory");
    }
    bool is_valid = status == TJS_URL_OK && tjs_url_is_http(url) && !tjs_url_has_credentials(url);
    return is_valid ? 0 : refuse(connection, 400, "the Host header and the target make no valid URL");
}

static int on_head_end(llhttp_t *parser) {
    TJSHttpConnection *connection = parser->data;
    TJSServerExchange *exchange = &connection->exchange;
    if (parser->http_major != 1 || parser->http_minor > 1) {
        return refuse(connection, 505, "only HTTP/1.0 and HTTP/1.1 are spoken here");
    }
    if (parser->method == HTTP_CONNECT) {
        return refuse(connection, 501, "this server is no proxy");
    }
    exchange->is_version_1_0 = parser->http_minor == 0;
    if (exchange->is_chunked_in && (exchange->is_version_1_0 || parser->flags & F_CONTENT_LENGTH)) {
        return refuse(connection, 400, "the length of the body is ambiguous");
    }
    exchange->is_body_delivered = !exchange->is_chunked_in && parser->content_length == 0;
    exchange->is_head_method = parser->method == HTTP_HEAD;
    exchange->is_upgrade = parser->upgrade && exchange->is_body_delivered && !exchange->is_version_1_0;
    exchange->is_kept_alive = llhttp_should_keep_alive(parser);
    exchange->expects_continue &= !exchange->is_body_delivered && !exchange->is_version_1_0;
    exchange->has_head = true;
    return make_url(connection, parser->method == HTTP_OPTIONS);
}

static int on_body(llhttp_t *parser, const char *bytes, size_t size) {
    TJSHttpConnection *connection = parser->data;
    if (size == 0 || check_framing(connection, bytes) < 0) {
        return size == 0 ? 0 : -1;
    }
    connection->framing_start = bytes + size;
    connection->exchange.framing_size = 0;
    connection->exchange.last_framing_byte = '\0';
    connection->exchange.expects_continue = false;
    return keep(connection, &connection->body, bytes, size);
}

static int on_request_end(llhttp_t *parser) {
    TJSServerExchange *exchange = &((TJSHttpConnection *)parser->data)->exchange;
    exchange->is_received = true;
    exchange->expects_continue = false;
    return HPE_PAUSED;
}

static const llhttp_settings_t settings = {
    .on_url = on_head_text,
    .on_url_complete = on_target_end,
    .on_header_field = on_head_text,
    .on_header_field_complete = on_name_end,
    .on_header_value = on_head_text,
    .on_header_value_complete = on_value_end,
    .on_headers_complete = on_head_end,
    .on_body = on_body,
    .on_message_complete = on_request_end,
};

void tjs_request_parser_reset(TJSHttpConnection *connection) {
    llhttp_init(&connection->parser, HTTP_REQUEST, &settings);
    connection->parser.data = connection;
    connection->exchange = (TJSServerExchange){0};
    tjs_net_buffer_free(connection->heap, &connection->head);
    tjs_net_buffer_free(connection->heap, &connection->body);
    tjs_url_free(&connection->url);
}

bool tjs_request_parser_run(TJSHttpConnection *connection) {
    TJSServerExchange *exchange = &connection->exchange;
    TJSByteQueue *input = &connection->socket->input;
    if (!exchange->has_begun &&
        !tjs_net_buffer_reserve(connection->heap, &connection->head, TJS_NET_SMALL_BUFFER_SIZE)) {
        return refuse(connection, 503, "out of memory") == 0;
    }
    exchange->has_begun = true;
    const char *start = (const char *)tjs_queue_front(input);
    const char *end = start + tjs_queue_size(input);
    connection->framing_start = start;
    llhttp_errno_t error = llhttp_execute(&connection->parser, start, (size_t)(end - start));
    if (error == HPE_PAUSED) {
        end = llhttp_get_error_pos(&connection->parser);
    } else if (error != HPE_OK) {
        const char *reason = llhttp_get_error_reason(&connection->parser);
        return refuse(connection, 400, reason ? reason : "the request is malformed") == 0;
    }
    input->start += (size_t)(end - start);
    return check_framing(connection, end) == 0;
}
