/* The server's answer to a client's handshake. libcurl checks none of it, so both frame sources come through here. */
#include "net/http/syntax.h"
#include "net/websocket/state.h"

#include <string.h>

#define SWITCHING_PROTOCOLS 101

static bool refuse(TJSSocket *socket, const char *problem) {
    return tjs_socket_fail(socket, TJS_NET_BAD_RESPONSE, "the server's handshake %s", problem);
}

static bool is_same(TJSHttpText first, TJSHttpText second) {
    return first.length == second.length && memcmp(first.data, second.data, first.length) == 0;
}

static bool has_item(TJSHttpText list, const char *item) {
    for (const char *end = list.data + list.length, *start = list.data; start < end;) {
        const char *comma = memchr(start, ',', (size_t)(end - start));
        if (tjs_http_text_is(tjs_http_trim(start, (size_t)((comma ? comma : end) - start)), item)) {
            return true;
        }
        start = comma ? comma + 1 : end;
    }
    return false;
}

static bool read_status(TJSHandshake *handshake, TJSSocket *socket, TJSHttpText line) {
    static const char form[] = "HTTP/1.0 000";
    size_t status_start = strlen("HTTP/1.0 ");
    if (line.length < strlen(form) || memcmp(line.data, form, strlen("HTTP/1.")) != 0) {
        return refuse(socket, "is not HTTP/1.1");
    }
    char digits[4] = {0};
    memcpy(digits, line.data + status_start, 3);
    handshake->status = (int)tjs_http_parse_length(digits);
    return (handshake->status >= 100 && handshake->status < 200) ||
           tjs_socket_fail(socket, TJS_NET_BAD_RESPONSE, "the server answered with the status %d, not 101",
                           handshake->status);
}

static bool read_protocol(TJSHandshake *handshake, TJSSocket *socket, TJSHttpText value) {
    const char *offers = handshake->offered_protocols;
    for (TJSHttpText offer; !handshake->protocol && tjs_http_next_item(&offers, &offer);) {
        if (is_same(offer, value)) {
            handshake->protocol = offer.data;
            handshake->protocol_length = offer.length;
            return true;
        }
    }
    return refuse(socket, "names a subprotocol that was not offered");
}

static bool read_header(TJSHandshake *handshake, TJSSocket *socket, TJSHttpText line) {
    const char *colon = memchr(line.data, ':', line.length);
    if (!colon) {
        return refuse(socket, "has a header with no colon");
    }
    TJSHttpText name = {line.data, (size_t)(colon - line.data)};
    TJSHttpText value = tjs_http_trim(colon + 1, line.length - name.length - 1);
    if (tjs_http_text_is(name, "upgrade")) {
        handshake->has_upgrade = true;
        return tjs_http_text_is(value, "websocket") || refuse(socket, "upgrades to another protocol");
    }
    if (tjs_http_text_is(name, "sec-websocket-accept")) {
        handshake->has_accept = true;
        return is_same(value, (TJSHttpText){handshake->accept, strlen(handshake->accept)}) ||
               refuse(socket, "has the wrong Sec-WebSocket-Accept");
    }
    if (tjs_http_text_is(name, "sec-websocket-extensions")) {
        return value.length == 0 || refuse(socket, "names an extension that was not offered");
    }
    handshake->has_connection |= tjs_http_text_is(name, "connection") && has_item(value, "upgrade");
    return !tjs_http_text_is(name, "sec-websocket-protocol") || read_protocol(handshake, socket, value);
}

static bool read_end(TJSHandshake *handshake, TJSSocket *socket) {
    if (!handshake->has_upgrade || !handshake->has_connection) {
        return refuse(socket, "lacks \"Upgrade: websocket\" or \"Connection: Upgrade\"");
    }
    if (!handshake->has_accept) {
        return refuse(socket, "lacks Sec-WebSocket-Accept");
    }
    if (*handshake->offered_protocols && !handshake->protocol) {
        return refuse(socket, "names none of the subprotocols");
    }
    handshake->is_done = true;
    return true;
}

static bool has_room(const TJSHandshake *handshake, TJSSocket *socket, size_t size) {
    return size <= handshake->max_size - handshake->size ||
           tjs_socket_fail(socket, TJS_NET_TOO_LARGE, "the server's headers are larger than the limit of %zu bytes",
                           handshake->max_size);
}

bool tjs_handshake_read_line(TJSHandshake *handshake, TJSSocket *socket, const char *line, size_t length) {
    if (!has_room(handshake, socket, length)) {
        return false;
    }
    handshake->size += length;
    TJSHttpText text = tjs_http_trim(line, length);
    if (handshake->status == 0) {
        return read_status(handshake, socket, text);
    }
    if (handshake->status != SWITCHING_PROTOCOLS) {
        handshake->status = text.length == 0 ? 0 : handshake->status; /* an interim response is passed over */
        return true;
    }
    return text.length == 0 ? read_end(handshake, socket) : read_header(handshake, socket, text);
}

/* Frames may come with the response, and are left in the input. */
static void read_response(TJSHandshake *handshake, TJSSocket *socket) {
    TJSByteQueue *input = &socket->input;
    while (!handshake->is_done && !socket->has_failed) {
        size_t size = tjs_queue_size(input);
        size_t scanned = handshake->scanned_size;
        const uint8_t *end = size > scanned ? memchr(tjs_queue_front(input) + scanned, '\n', size - scanned) : NULL;
        handshake->scanned_size = end ? 0 : size;
        if (end) {
            size_t length = (size_t)(end + 1 - tjs_queue_front(input));
            tjs_handshake_read_line(handshake, socket, (const char *)tjs_queue_front(input), length);
            input->start += length;
        } else if (!has_room(handshake, socket, size) || !tjs_socket_fill(socket)) {
            return;
        }
    }
}

bool tjs_handshake_continue(TJSWebSocket *websocket) {
    TJSSocket *socket = websocket->socket;
    TJSHandshake *handshake = &websocket->handshake;
    bool is_curls = socket->type == &tjs_curl_frames_type;
    if (socket->is_open && !is_curls) {
        tjs_socket_flush(socket);
        read_response(handshake, socket);
    }
    if (socket->is_open && handshake->is_done) {
        return true;
    }
    if (socket->is_late) {
        tjs_socket_fail(socket, TJS_NET_TIMED_OUT, "the server did not finish the handshake within the time limit");
    }
    if (socket->has_failed || socket->is_input_ended || is_curls) {
        tjs_websocket_cut(websocket, "the connection ended before the server's handshake did");
    }
    return false;
}
