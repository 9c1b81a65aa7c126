/*
 * RFC 6455 for both ends. The owner's callback takes one event at a time with tjs_websocket_step(), so that each can be
 * a task of its own. Sends are gathered, and go out together when the input has run dry.
 */
#ifndef TJS_NET_WEBSOCKET_WEBSOCKET_H
#define TJS_NET_WEBSOCKET_WEBSOCKET_H

#include "net/connection/session_hooks.h"
#include "net/socket/socket.h"

#define TJS_CLOSE_NORMAL 1000
#define TJS_CLOSE_PROTOCOL_ERROR 1002
#define TJS_CLOSE_NO_STATUS 1005
#define TJS_CLOSE_ABNORMAL 1006
#define TJS_CLOSE_BAD_TEXT 1007
#define TJS_CLOSE_TOO_BIG 1009

#define TJS_MAX_CLOSE_REASON 123
#define TJS_MAX_FRAGMENTS ((size_t)1 << 20)

typedef struct TJSWebSocket TJSWebSocket;

typedef struct TJSWebSocketLimits {
    size_t max_message_size;
    uint32_t close_timeout_ms;
} TJSWebSocketLimits;

typedef enum TJSFrameChoice {
    TJS_FRAMES_BEST,    /* libcurl's for wss: where it has them, else ours */
    TJS_FRAMES_CURL,    /* fails where it has none */
    TJS_FRAMES_BUILTIN, /* ours */
} TJSFrameChoice;

typedef struct TJSWebSocketRequest {
    const char *url;       /* ws: or wss:, as the URL parser writes it */
    const char *protocols; /* separated by ", "; may be empty */
    const TJSHttpHeader *headers;
    size_t header_count;
    TJSHttpRoute route;
    TJSSessionOptions session;
    uint32_t connect_timeout_ms; /* up to the end of the handshake; default: the host's */
    TJSFrameChoice frames;
    TJSWebSocketLimits limits;
} TJSWebSocketRequest;

/* NULL only when memory runs out: any other failure comes as an event. */
TJSWebSocket *tjs_websocket_connect(TJSRuntime *runtime, const TJSWebSocketRequest *request, TJSSocketCallback *on_news,
                                    void *user);

/* The server's end, on a socket whose handshake is queued. NULL, having closed the socket, when memory runs out. */
TJSWebSocket *tjs_websocket_serve(TJSSocket *socket, const TJSWebSocketLimits *limits, TJSSocketCallback *on_news,
                                  void *user);

void tjs_websocket_free(TJSWebSocket *websocket);

typedef enum TJSWebSocketEventKind {
    TJS_WEBSOCKET_NOTHING,
    TJS_WEBSOCKET_OPEN, /* `data` is the subprotocol */
    TJS_WEBSOCKET_TEXT,
    TJS_WEBSOCKET_BINARY,
    TJS_WEBSOCKET_DRAINED, /* after tjs_websocket_await_drain() */
    TJS_WEBSOCKET_CLOSING, /* the peer has begun to close */
    TJS_WEBSOCKET_CLOSED,  /* the last one; `data` is the peer's reason */
} TJSWebSocketEventKind;

/* Valid until the next call on any socket of the runtime. */
typedef struct TJSWebSocketEvent {
    TJSWebSocketEventKind kind;
    const uint8_t *data;
    size_t size;
    uint16_t close_code;
    const TJSSocketError *error; /* NULL for a clean close */
} TJSWebSocketEvent;

/* Call once in each callback. */
TJSWebSocketEvent tjs_websocket_step(TJSWebSocket *websocket);

/* Queues a message, or drops it unless the connection is open. False when memory runs out. */
bool tjs_websocket_send(TJSWebSocket *websocket, bool is_text, const uint8_t *bytes, size_t size);

/* The bytes of messages that the system has not taken yet. */
uint64_t tjs_websocket_buffered_size(const TJSWebSocket *websocket);

void tjs_websocket_await_drain(TJSWebSocket *websocket);

/* While it is paused no frame is read, which holds the peer back. */
void tjs_websocket_set_paused(TJSWebSocket *websocket, bool is_paused);

/* As tjs_socket_move_to_background(). */
void tjs_websocket_move_to_background(TJSWebSocket *websocket);

/* Starts the closing handshake, or gives up the opening one. `code` 0 sends none. */
void tjs_websocket_close(TJSWebSocket *websocket, uint16_t code, const char *reason, size_t length);

/* Cuts the connection. */
void tjs_websocket_abort(TJSWebSocket *websocket);

#define TJS_ACCEPT_KEY_SIZE 29

/* The Sec-WebSocket-Accept that answers a key of 24 characters. */
void tjs_websocket_accept_key(const char *key, char accept[TJS_ACCEPT_KEY_SIZE]);

#endif
