/* What the three classes of sockets.idl.ts share. */
#ifndef TJS_NATIVE_SOCKETS_SHARED_H
#define TJS_NATIVE_SOCKETS_SHARED_H

#include "generated/sockets.h"
#include "net/socket/socket.h"
#include "net/websocket/websocket.h"
#include "runtime/entry.h"

#define TJS_MAX_LISTENERS 3

typedef struct TJSWatched TJSWatched;

/* The start of each of their structs. */
struct TJSWatched {
    TJSLink link;
    TJSOrigin *origin;
    TJSCallback *listeners[TJS_MAX_LISTENERS];
    /* Frees what it stands for, silently. May be called again. */
    void (*stop)(TJSWatched *watched);
};

/* A zeroed struct of that size, which is stopped if a limit ends the snippet that made it. NULL after failing the call.
 */
void *tjs_watched_new(TJSCall *call, size_t size, void (*stop)(TJSWatched *watched));

/* Replaces the listeners. Any may be NULL. */
void tjs_watched_listen(TJSWatched *watched, TJSCallback *first, TJSCallback *second, TJSCallback *third);

/* For what other snippets come to rely on: the end of the one that made it no longer stops it. */
void tjs_watched_disown(TJSWatched *watched);

/* Stops it and drops its listeners. */
void tjs_watched_close(TJSWatched *watched);

void tjs_watched_free(TJSWatched *watched);

/* `error` may be NULL, and must outlast the result. */
tjs_sockets_OptionalFailure tjs_describe_failure(const TJSSocketError *error);

/* Leaves the object closed. NULL if it was. */
TJSSocket *tjs_take_socket(tjs_sockets_Socket *self);

/* Takes the socket. NULL after failing the call. */
tjs_sockets_WebSocket *tjs_serve_websocket(TJSCall *call, TJSSocket *socket, tjs_sockets_WebSocketLimits limits);

#endif
