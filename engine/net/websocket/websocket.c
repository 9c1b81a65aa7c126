/* A WebSocket's life: sending, closing and the order of its events. state.h has the model. */
#include "net/websocket/state.h"

#include <assert.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Replies wait for at most this many more messages to be handled. */
#define MESSAGES_PER_FLUSH 16

typedef struct Unsent {
    uint64_t end; /* the socket's `sent_size` once it is out */
    uint64_t size;
} Unsent;

static void set_phase(TJSWebSocket *websocket, TJSWebSocketPhase phase) {
    assert(phase > websocket->phase || (phase == TJS_PHASE_ENDING && websocket->phase == phase));
    assert((phase == TJS_PHASE_CLOSED) == (websocket->socket == NULL));
    assert(!websocket->has_failed || phase >= TJS_PHASE_ENDING);
    websocket->phase = phase;
}

TJSWebSocket *tjs_websocket_new(TJSRuntime *runtime, const TJSWebSocketLimits *limits) {
    JSRuntime *heap = JS_GetRuntime(TJS_GetJSContext(runtime));
    TJSWebSocket *websocket = js_mallocz_rt(heap, sizeof *websocket);
    if (websocket) {
        websocket->heap = heap;
        websocket->limits = *limits;
        websocket->close_code = TJS_CLOSE_ABNORMAL;
    }
    return websocket;
}

TJSWebSocket *tjs_websocket_serve(TJSSocket *socket, const TJSWebSocketLimits *limits, TJSSocketCallback *on_news,
                                  void *user) {
    TJSWebSocket *websocket = tjs_websocket_new(socket->runtime, limits);
    if (!websocket) {
        tjs_socket_close(socket);
        return NULL;
    }
    websocket->socket = socket;
    websocket->frames.receive = tjs_codec_receive;
    websocket->frames.expects_mask = true;
    tjs_socket_set_owner(socket, on_news, user);
    return websocket;
}

void tjs_websocket_free(TJSWebSocket *websocket) {
    if (websocket) {
        tjs_socket_close(websocket->socket);
        tjs_buffer_free(websocket->heap, &websocket->message);
        tjs_queue_clear(websocket->heap, &websocket->unsent);
        free(websocket->handshake.offered_protocols);
        js_free_rt(websocket->heap, websocket);
    }
}

/* ---- Sending ---- */

static bool queue_frame(TJSWebSocket *websocket, TJSOpcode opcode, const uint8_t *bytes, size_t size) {
    assert(websocket->phase == TJS_PHASE_OPEN); /* nothing may follow our Close frame */
    tjs_socket_wake(websocket->socket);
    return tjs_codec_queue(&websocket->frames, websocket->socket, opcode, bytes, size);
}

bool tjs_websocket_send(TJSWebSocket *websocket, bool is_text, const uint8_t *bytes, size_t size) {
    if (websocket->phase != TJS_PHASE_OPEN) {
        websocket->unsent_size += size;
        return true;
    }
    uint8_t *record = tjs_queue_extend(websocket->heap, &websocket->unsent, sizeof(Unsent));
    if (!record || !queue_frame(websocket, is_text ? TJS_OPCODE_TEXT : TJS_OPCODE_BINARY, bytes, size)) {
        websocket->unsent.buffer.size -= record ? sizeof(Unsent) : 0;
        return false;
    }
    Unsent unsent = {websocket->socket->sent_size + tjs_queue_size(&websocket->socket->output), size};
    memcpy(record, &unsent, sizeof unsent);
    websocket->unsent_size += size;
    return true;
}

/* A payload is the end of its frame, so what is left of it is at most what is left of the frame. */
static void count_sent(TJSWebSocket *websocket) {
    TJSByteQueue *records = &websocket->unsent;
    uint64_t sent_size = websocket->socket->sent_size;
    for (Unsent unsent; tjs_queue_size(records) > 0; records->start += sizeof unsent) {
        memcpy(&unsent, tjs_queue_front(records), sizeof unsent);
        uint64_t frame_left = unsent.end > sent_size ? unsent.end - sent_size : 0;
        uint64_t left = frame_left < unsent.size ? frame_left : unsent.size;
        assert(websocket->unsent_size >= unsent.size);
        websocket->unsent_size -= unsent.size - left;
        if (frame_left > 0) {
            unsent.size = left;
            memcpy(tjs_queue_front(records), &unsent, sizeof unsent);
            return;
        }
    }
    tjs_queue_trim(websocket->heap, records);
}

static void pay_pong(TJSWebSocket *websocket) {
    const TJSControlPayload *pong = &websocket->owed_pong;
    if (websocket->is_pong_owed && websocket->phase == TJS_PHASE_OPEN &&
        tjs_queue_size(&websocket->socket->output) < TJS_SOCKET_HIGH_WATER) {
        websocket->is_pong_owed = !queue_frame(websocket, TJS_OPCODE_PONG, pong->bytes, pong->size);
    }
}

/* A peer that pings and does not read is owed only its latest pong, as the RFC allows. */
void tjs_websocket_answer_ping(TJSWebSocket *websocket) {
    websocket->owed_pong = websocket->control;
    websocket->is_pong_owed = true;
    pay_pong(websocket);
}

static bool flush(TJSWebSocket *websocket) {
    uint64_t sent_size = websocket->socket->sent_size;
    bool was_backlogged = tjs_websocket_is_backlogged(websocket);
    bool is_flushed = tjs_socket_flush(websocket->socket);
    if (was_backlogged && !tjs_websocket_is_backlogged(websocket)) {
        tjs_socket_wake(websocket->socket);
    }
    websocket->unflushed_count = 0;
    count_sent(websocket);
    pay_pong(websocket);
    /* The peer cannot answer our Close frame before it has the messages ahead of it. */
    if (websocket->phase == TJS_PHASE_CLOSING && websocket->socket->sent_size != sent_size) {
        tjs_socket_set_deadline(websocket->socket, websocket->limits.close_timeout_ms);
    }
    return is_flushed && !websocket->socket->is_output_broken;
}

uint64_t tjs_websocket_buffered_size(const TJSWebSocket *websocket) {
    return websocket->unsent_size;
}

void tjs_websocket_await_drain(TJSWebSocket *websocket) {
    websocket->is_drain_awaited = true;
}

void tjs_websocket_set_paused(TJSWebSocket *websocket, bool is_paused) {
    if (websocket->is_paused && !is_paused && websocket->socket) {
        tjs_socket_wake(websocket->socket);
    }
    websocket->is_paused = is_paused;
}

void tjs_websocket_move_to_background(TJSWebSocket *websocket) {
    if (websocket->socket) {
        tjs_socket_move_to_background(websocket->socket);
    }
}

/* ---- Closing ---- */

static bool queue_close(TJSWebSocket *websocket, uint16_t code, const char *reason, size_t length) {
    uint8_t payload[TJS_MAX_CONTROL_SIZE] = {(uint8_t)(code >> 8), (uint8_t)code};
    length = length < TJS_MAX_CLOSE_REASON ? length : TJS_MAX_CLOSE_REASON;
    memcpy(payload + 2, reason, length);
    return queue_frame(websocket, TJS_OPCODE_CLOSE, payload, code ? 2 + length : 0);
}

bool tjs_websocket_fail(TJSWebSocket *websocket, uint16_t code, const char *format, ...) {
    TJSSocketError *error = &websocket->error;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    error->code = code == TJS_CLOSE_TOO_BIG ? TJS_NET_TOO_LARGE : TJS_NET_BAD_RESPONSE;
    if (code == TJS_CLOSE_ABNORMAL || websocket->phase != TJS_PHASE_OPEN || !queue_close(websocket, code, "", 0)) {
        websocket->socket->is_output_broken = true;
    }
    /* Scripts get 1006 for any failure, as in a browser, but for the one that a setting of theirs can mend. */
    websocket->close_code = code == TJS_CLOSE_TOO_BIG ? code : websocket->close_code;
    websocket->has_failed = true;
    set_phase(websocket, TJS_PHASE_ENDING);
    tjs_socket_wake(websocket->socket);
    return false;
}

void tjs_websocket_cut(TJSWebSocket *websocket, const char *problem) {
    tjs_websocket_fail(websocket, TJS_CLOSE_ABNORMAL, "%s", problem);
    websocket->error.code = TJS_NET_NO_RESPONSE;
    if (websocket->socket->has_failed) {
        websocket->error = websocket->socket->error;
    }
}

void tjs_websocket_close(TJSWebSocket *websocket, uint16_t code, const char *reason, size_t length) {
    if (websocket->phase == TJS_PHASE_OPENING && websocket->is_client) {
        tjs_socket_fail(websocket->socket, TJS_NET_ABORTED, "it was closed before the connection was made");
        tjs_websocket_cut(websocket, "");
    } else if (websocket->phase == TJS_PHASE_OPEN && !queue_close(websocket, code, reason, length)) {
        tjs_websocket_cut(websocket, "out of memory");
    } else if (websocket->phase == TJS_PHASE_OPEN) {
        set_phase(websocket, TJS_PHASE_CLOSING);
        tjs_socket_set_deadline(websocket->socket, websocket->limits.close_timeout_ms);
    }
}

void tjs_websocket_abort(TJSWebSocket *websocket) {
    if (websocket->phase < TJS_PHASE_ENDING) {
        tjs_websocket_cut(websocket, "the connection was cut before the closing handshake was over");
    }
}

static void continue_closing(TJSWebSocket *websocket, bool is_flushed) {
    const TJSSocket *socket = websocket->socket;
    /* A peer that leaves straight after its Close frame has missed nothing if only our answer is lost. */
    bool is_answer_lost = socket->is_output_broken && tjs_queue_size(&websocket->unsent) == 0;
    if (websocket->is_close_received && (is_flushed || is_answer_lost)) {
        set_phase(websocket, TJS_PHASE_ENDING);
    } else if (websocket->is_close_received && socket->is_output_broken) {
        tjs_websocket_cut(websocket, "the connection ended with messages unsent");
    } else if (socket->is_late) {
        tjs_websocket_fail(websocket, TJS_CLOSE_ABNORMAL, "the closing handshake stalled for the limit of %u ms",
                           websocket->limits.close_timeout_ms);
        websocket->error.code = TJS_NET_TIMED_OUT;
    }
}

static TJSWebSocketEvent finish(TJSWebSocket *websocket) {
    assert(websocket->has_failed || websocket->is_close_received);
    TJSSocket *socket = websocket->socket;
    websocket->socket = NULL;
    set_phase(websocket, TJS_PHASE_CLOSED);
    tjs_buffer_free(websocket->heap, &websocket->message);
    tjs_queue_clear(websocket->heap, &websocket->unsent);
    if (socket->is_output_broken) {
        tjs_socket_close(socket);
    } else {
        /* After a clean close it is for the server to end the connection. */
        tjs_socket_linger(socket, websocket->limits.close_timeout_ms, websocket->has_failed || !websocket->is_client);
    }
    const TJSControlPayload *payload = &websocket->control;
    return (TJSWebSocketEvent){
        .kind = TJS_WEBSOCKET_CLOSED,
        .data = payload->bytes + 2,
        .size = websocket->is_close_received && payload->size > 2 ? payload->size - 2 : 0,
        .close_code = websocket->close_code,
        .error = websocket->has_failed ? &websocket->error : NULL,
    };
}

/* ---- Events ---- */

static TJSWebSocketEvent begin(TJSWebSocket *websocket) {
    const TJSHandshake *handshake = &websocket->handshake;
    set_phase(websocket, TJS_PHASE_OPEN);
    tjs_socket_set_deadline(websocket->socket, 0);
    tjs_socket_wake(websocket->socket);
    const char *protocol = handshake->protocol ? handshake->protocol : "";
    return (TJSWebSocketEvent){
        .kind = TJS_WEBSOCKET_OPEN, .data = (const uint8_t *)protocol, .size = handshake->protocol_length};
}

static bool is_flush_due(const TJSWebSocket *websocket) {
    return websocket->unflushed_count >= MESSAGES_PER_FLUSH ||
           tjs_queue_size(&websocket->socket->output) >= TJS_SOCKET_READ_SIZE;
}

static bool take_drain(TJSWebSocket *websocket) {
    bool is_drained = websocket->is_drain_awaited && tjs_queue_size(&websocket->unsent) == 0;
    websocket->is_drain_awaited &= !is_drained;
    return is_drained;
}

static TJSWebSocketEvent exchange_frames(TJSWebSocket *websocket) {
    if (is_flush_due(websocket)) {
        flush(websocket);
    }
    TJSWebSocketEvent event = {.kind = TJS_WEBSOCKET_DRAINED};
    if (take_drain(websocket) || (event = tjs_websocket_receive(websocket)).kind != TJS_WEBSOCKET_NOTHING) {
        websocket->unflushed_count++;
        return event;
    }
    bool is_flushed = flush(websocket);
    if (take_drain(websocket)) {
        event.kind = TJS_WEBSOCKET_DRAINED;
    } else if (websocket->phase == TJS_PHASE_CLOSING) {
        continue_closing(websocket, is_flushed);
    } else if (websocket->phase == TJS_PHASE_OPEN && websocket->is_paused && websocket->is_drain_awaited &&
               websocket->socket->is_output_broken) {
        /* A writer would otherwise wait for a reader that may never come. */
        tjs_websocket_cut(websocket, "the connection ended with messages unsent");
    }
    return event;
}

TJSWebSocketEvent tjs_websocket_step(TJSWebSocket *websocket) {
    TJSWebSocketEvent event = {0};
    if (websocket->phase == TJS_PHASE_OPENING) {
        if (!websocket->is_client || tjs_handshake_continue(websocket)) {
            return begin(websocket);
        }
    } else if (websocket->phase == TJS_PHASE_OPEN || websocket->phase == TJS_PHASE_CLOSING) {
        event = exchange_frames(websocket);
    }
    if (event.kind != TJS_WEBSOCKET_NOTHING) {
        tjs_socket_wake(websocket->socket);
        return event;
    }
    return websocket->phase == TJS_PHASE_ENDING ? finish(websocket) : event;
}
