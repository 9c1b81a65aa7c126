/* Puts messages together from the parts of frames, whichever source they come from. */
#include "net/websocket/state.h"

#include <string.h>

/* After this many parts with no message, other tasks get their turn. */
#define PARTS_PER_STEP 256

#define MAX_BACKLOG ((size_t)16 << 20)

static bool is_valid_close_code(unsigned code) {
    return (code >= 1000 && code <= 1003) || (code >= 1007 && code <= 1014) || (code >= 3000 && code <= 4999);
}

static void read_close(TJSWebSocket *websocket, TJSWebSocketEvent *event) {
    const TJSControlPayload *payload = &websocket->control;
    uint16_t code = payload->size >= 2 ? (uint16_t)(payload->bytes[0] << 8 | payload->bytes[1]) : 0;
    TJSUtf8State state = {0};
    if (payload->size > 0 && !is_valid_close_code(code)) {
        tjs_websocket_fail(websocket, TJS_CLOSE_PROTOCOL_ERROR, "a Close frame has no valid code");
        return;
    }
    if (payload->size > 2 && (!tjs_utf8_check(&state, payload->bytes + 2, payload->size - 2) || state.missing_count)) {
        tjs_websocket_fail(websocket, TJS_CLOSE_BAD_TEXT, "a Close frame's reason is not UTF-8");
        return;
    }
    websocket->is_close_received = true;
    websocket->close_code = code ? code : TJS_CLOSE_NO_STATUS;
    if (websocket->phase == TJS_PHASE_OPEN) {
        tjs_websocket_close(websocket, code, (const char *)payload->bytes + 2, code ? payload->size - 2 : 0);
        event->kind = TJS_WEBSOCKET_CLOSING;
    }
}

static void read_control(TJSWebSocket *websocket, const TJSFramePart *part, TJSWebSocketEvent *event) {
    TJSControlPayload *payload = &websocket->control;
    if (part->offset + part->size > sizeof payload->bytes) {
        tjs_websocket_fail(websocket, TJS_CLOSE_PROTOCOL_ERROR, "a control frame is too long");
        return;
    }
    memcpy(payload->bytes + part->offset, part->data, part->size);
    payload->size = (size_t)part->offset + part->size;
    if (part->bytes_left == 0 && part->kind == TJS_OPCODE_PING) {
        tjs_websocket_answer_ping(websocket);
    } else if (part->bytes_left == 0 && part->kind == TJS_OPCODE_CLOSE) {
        read_close(websocket, event);
    }
}

/* A frame that is too large is refused by its length, before its bytes are in. */
static bool check_data(TJSWebSocket *websocket, const TJSFramePart *part, bool is_last) {
    size_t limit = websocket->limits.max_message_size;
    if (part->size + part->bytes_left > limit - websocket->message_size) {
        return tjs_websocket_fail(websocket, TJS_CLOSE_TOO_BIG, "a message is larger than the limit of %zu bytes",
                                  limit);
    }
    websocket->fragment_count += part->bytes_left == 0;
    if (websocket->fragment_count > TJS_MAX_FRAGMENTS) {
        return tjs_websocket_fail(websocket, TJS_CLOSE_TOO_BIG, "a message has more than the limit of %zu fragments",
                                  TJS_MAX_FRAGMENTS);
    }
    TJSUtf8State *state = &websocket->text_state;
    if (part->kind == TJS_OPCODE_TEXT &&
        (!tjs_utf8_check(state, part->data, part->size) || (is_last && state->missing_count > 0))) {
        return tjs_websocket_fail(websocket, TJS_CLOSE_BAD_TEXT, "a text message is not UTF-8");
    }
    return true;
}

static void read_data(TJSWebSocket *websocket, const TJSFramePart *part, TJSWebSocketEvent *event) {
    bool is_last = part->is_final && part->bytes_left == 0;
    bool is_whole = is_last && websocket->message_size == 0;
    if (websocket->phase != TJS_PHASE_OPEN || !check_data(websocket, part, is_last)) {
        return;
    }
    TJSBuffer *message = &websocket->message;
    if (!is_whole && !tjs_buffer_append(websocket->heap, message, part->data, part->size)) {
        tjs_websocket_fail(websocket, TJS_CLOSE_TOO_BIG, "out of memory for a message");
        return;
    }
    websocket->message_size += part->size;
    if (is_last) {
        event->kind = part->kind == TJS_OPCODE_TEXT ? TJS_WEBSOCKET_TEXT : TJS_WEBSOCKET_BINARY;
        event->data = is_whole ? part->data : message->data;
        event->size = websocket->message_size;
        websocket->message_size = 0;
        websocket->fragment_count = 0;
    }
}

/* Only one end may do this, or two that both write would wait for each other. */
bool tjs_websocket_is_backlogged(const TJSWebSocket *websocket) {
    return !websocket->is_client && tjs_queue_size(&websocket->socket->output) >= MAX_BACKLOG;
}

static bool wants_frames(const TJSWebSocket *websocket) {
    return websocket->phase == TJS_PHASE_OPEN ? !websocket->is_paused && !tjs_websocket_is_backlogged(websocket)
                                              : websocket->phase == TJS_PHASE_CLOSING && !websocket->is_close_received;
}

TJSWebSocketEvent tjs_websocket_receive(TJSWebSocket *websocket) {
    TJSWebSocketEvent event = {0};
    TJSFrameSource *frames = &websocket->frames;
    if (websocket->message_size == 0) {
        tjs_buffer_free(websocket->heap, &websocket->message);
    }
    for (int i = 0; event.kind == TJS_WEBSOCKET_NOTHING && wants_frames(websocket); i++) {
        if (i == PARTS_PER_STEP) {
            tjs_socket_wake(websocket->socket);
            break;
        }
        TJSFramePart part;
        switch (frames->receive(frames, websocket->socket, &part)) {
        case TJS_FRAME_PART:
            (part.kind >= TJS_OPCODE_CLOSE ? read_control : read_data)(websocket, &part, &event);
            break;
        case TJS_FRAME_AGAIN:
            return event;
        case TJS_FRAME_CLOSED:
            tjs_websocket_cut(websocket, "the connection ended without a Close frame");
            break;
        case TJS_FRAME_INVALID:
            tjs_websocket_fail(websocket, TJS_CLOSE_PROTOCOL_ERROR, "the peer broke the protocol: %s", frames->problem);
            break;
        }
    }
    return event;
}
