/*
 * The inside of a WebSocket, for the files of this folder.
 *
 * A WebSocket owns a socket, and does all of its work in the steps that its owner takes from that socket's task. Frames
 * come from a source (frames.h) and are put together into messages; what is sent waits in the socket's output as whole
 * frames. Its phase only moves forwards, and may skip: a failure in any phase leads straight to ENDING. The step that
 * finds it there gives the last event, and leaves the socket to linger until the Close frame is out.
 */
#ifndef TJS_NET_WEBSOCKET_STATE_H
#define TJS_NET_WEBSOCKET_STATE_H

#include "base/format.h"
#include "base/utf8.h"
#include "net/websocket/frames.h"
#include "net/websocket/websocket.h"

typedef enum TJSWebSocketPhase {
    TJS_PHASE_OPENING, /* the owner has not had the OPEN event */
    TJS_PHASE_OPEN,
    TJS_PHASE_CLOSING, /* our Close frame is queued */
    TJS_PHASE_ENDING,  /* only the last event is left */
    TJS_PHASE_CLOSED,  /* the socket has been given up */
} TJSWebSocketPhase;

/* What a client expects of the server's response, and has seen of it. */
typedef struct TJSHandshake {
    char accept[TJS_ACCEPT_KEY_SIZE];
    char *offered_protocols;
    const char *protocol; /* among them */
    size_t protocol_length;
    size_t size;
    size_t max_size;
    size_t scanned_size; /* of the line that is coming in */
    int status;          /* 0 before a status line */
    bool has_upgrade;
    bool has_connection;
    bool has_accept;
    bool is_done;
} TJSHandshake;

typedef struct TJSControlPayload {
    uint8_t bytes[TJS_MAX_CONTROL_SIZE];
    size_t size;
} TJSControlPayload;

struct TJSWebSocket {
    TJSSocket *socket; /* NULL once closed */
    JSRuntime *heap;
    TJSWebSocketLimits limits;
    TJSWebSocketPhase phase;
    TJSHandshake handshake;
    TJSFrameSource frames;

    TJSBuffer message;           /* the one that is coming in, unless it came in one piece */
    size_t message_size;         /* so far */
    size_t fragment_count;       /* so far */
    TJSUtf8State text_state;     /* of a text message, which is checked as it comes */
    TJSControlPayload control;   /* of the control frame that is coming in, or came last */
    TJSControlPayload owed_pong; /* of the latest ping, while `is_pong_owed` */

    TJSByteQueue unsent;      /* a record for each message in the socket's output */
    uint64_t unsent_size;     /* of their payloads, and of those that were dropped: a script's bufferedAmount */
    unsigned unflushed_count; /* messages received since the last flush */

    uint16_t close_code;  /* for the last event */
    TJSSocketError error; /* once it has failed */
    bool is_client;
    bool is_paused;         /* the owner takes no messages */
    bool is_drain_awaited;  /* the owner wants the DRAINED event */
    bool is_pong_owed;      /* it waits for room in the output */
    bool is_close_received; /* `control` then keeps its payload */
    bool has_failed;        /* so the close is not clean */
};

TJSWebSocket *tjs_websocket_new(TJSRuntime *runtime, const TJSWebSocketLimits *limits);

/* Fails the connection, with a Close frame unless `code` is TJS_CLOSE_ABNORMAL. Always false. */
bool tjs_websocket_fail(TJSWebSocket *websocket, uint16_t code, const char *format, ...) TJS_PRINTF_LIKE(3, 4);

/* Fails it with the socket's error, or else with `problem`. */
void tjs_websocket_cut(TJSWebSocket *websocket, const char *problem);

/* Answers the ping in `control`. */
void tjs_websocket_answer_ping(TJSWebSocket *websocket);

/* Whether the server has stopped reading, because its client does not read what it is sent. */
bool tjs_websocket_is_backlogged(const TJSWebSocket *websocket);

/* Reads frames up to the next event, which may be none. */
TJSWebSocketEvent tjs_websocket_receive(TJSWebSocket *websocket);

/* Moves the client's handshake on. True once it has succeeded. */
bool tjs_handshake_continue(TJSWebSocket *websocket);

/* Takes a line of the server's response, with its line end. False after failing the socket. */
bool tjs_handshake_read_line(TJSHandshake *handshake, TJSSocket *socket, const char *line, size_t length);

#endif
