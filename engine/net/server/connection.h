/*
 * The server's end of an HTTP/1.1 connection. It serves one request at a time: the next is read once the
 * last has been received and answered in full. The owner's callback takes one event with tjs_http_connection_step().
 */
#ifndef TJS_NET_SERVER_CONNECTION_H
#define TJS_NET_SERVER_CONNECTION_H

#include "net/http/syntax.h"
#include "net/socket/socket.h"

typedef struct TJSHttpConnection TJSHttpConnection;

typedef struct TJSHttpLimits {
    size_t max_header_size;   /* also for the framing between two pieces of a body, and for trailers */
    uint32_t idle_timeout_ms; /* 0 for none */
} TJSHttpLimits;

/* NULL, having closed the socket, when memory runs out. */
TJSHttpConnection *tjs_http_connection_new(TJSSocket *socket, const TJSHttpLimits *limits, TJSSocketCallback *on_news,
                                           void *user);

void tjs_http_connection_free(TJSHttpConnection *connection);

typedef enum TJSHttpEventKind {
    TJS_HTTP_EVENT_NOTHING,
    TJS_HTTP_EVENT_REQUEST, /* `text` is the headers' names and values by turns, each ending in LF */
    TJS_HTTP_EVENT_BODY,    /* `text` is some of the request's body */
    TJS_HTTP_EVENT_DRAINED, /* there is room again, after tjs_http_write() said that there was none */
    TJS_HTTP_EVENT_HANG_UP, /* the client has ended its side; it may still listen, and input may be unread */
    TJS_HTTP_EVENT_CLOSED,  /* the last one; `text` says why */
} TJSHttpEventKind;

/* Valid until the next step. */
typedef struct TJSHttpEvent {
    TJSHttpEventKind kind;
    TJSHttpText text;
    const char *method;
    TJSHttpText url; /* absolute */
    bool has_more;   /* of the request's body */
} TJSHttpEvent;

/* Call once in each callback. */
TJSHttpEvent tjs_http_connection_step(TJSHttpConnection *connection);

/* While it is paused, no more of the request's body is read. */
void tjs_http_set_paused(TJSHttpConnection *connection, bool is_paused);

/* Tells a client that waits for leave to send the body. */
void tjs_http_ask_for_body(TJSHttpConnection *connection);

/*
 * The end of a client's input may be stuck behind input that is held back. This allows the connection to find out by
 * sending a byte of the response early, to which a closed socket answers with a reset, dropping what it had not sent.
 */
void tjs_http_await_hang_up(TJSHttpConnection *connection);

/* Closes the connection once no response is due. */
void tjs_http_connection_finish(TJSHttpConnection *connection);

/* Closes it now, in a way that shows an unfinished response to be so. */
void tjs_http_connection_abort(TJSHttpConnection *connection);

/* ---- The response. Each of these does nothing once the connection is closed. ---- */

typedef struct TJSHttpResponse {
    unsigned status;
    const char *status_text;      /* empty for the usual one */
    const TJSHttpHeader *headers; /* valid ones; framing is ours, but a stream or a HEAD keeps its Content-Length */
    size_t header_count;
    const uint8_t *body; /* NULL for none */
    size_t body_size;
    bool is_streamed;
} TJSHttpResponse;

typedef enum TJSHttpWriteResult {
    TJS_HTTP_WRITE_READY, /* for more of the body */
    TJS_HTTP_WRITE_FULL,
    TJS_HTTP_WRITE_OVER,
    TJS_HTTP_WRITE_WRONG_LENGTH, /* the body is not as long as was stated, and the connection is aborted */
    TJS_HTTP_WRITE_NO_MEMORY,    /* nothing was written */
} TJSHttpWriteResult;

TJSHttpWriteResult tjs_http_respond(TJSHttpConnection *connection, const TJSHttpResponse *response);
TJSHttpWriteResult tjs_http_write(TJSHttpConnection *connection, const uint8_t *bytes, size_t size);
TJSHttpWriteResult tjs_http_end(TJSHttpConnection *connection);

/*
 * Answers with 101 and gives up the socket, after which only tjs_http_connection_free() is left. NULL when the request
 * asked for no upgrade, has a body or has been answered, or memory runs out.
 */
TJSSocket *tjs_http_upgrade(TJSHttpConnection *connection, const TJSHttpHeader *headers, size_t header_count);

#endif
