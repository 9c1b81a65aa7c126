/*
 * A tunnelled connection is a pair of sockets. libcurl takes one end for the peer, and speaks TLS and HTTP into it. The
 * other end is the pipe, whose owner carries the bytes to the destination and back.
 */
#ifndef TJS_NET_SESSION_PIPE_H
#define TJS_NET_SESSION_PIPE_H

#include "net/session/pair.h"
#include "net/socket/address.h"
#include "net/socket/socket.h"

typedef struct TJSSession TJSSession;

typedef struct TJSDestination {
    char host[TJS_HOST_SIZE]; /* as in a URL, so IPv6 is in brackets */
    uint16_t port;
} TJSDestination;

typedef struct TJSPipe {
    TJSSocket *socket;
    TJSSession *session; /* NULL once that is gone */
    TJSLink link;        /* in the session */
    TJSDestination destination;
    int far_end;    /* libcurl's descriptor, until the number is used again; only for telling pipes apart */
    bool is_pooled; /* it serves HTTP requests, which keep the loop alive themselves, and may be kept idle */
} TJSPipe;

typedef enum TJSPipeUse {
    TJS_PIPE_IDLE,
    TJS_PIPE_UNAWAITED, /* by a response that nobody is reading */
    TJS_PIPE_AWAITED,
} TJSPipeUse;

/* Makes one for the session's owner, inside libcurl. It takes the near end, even when memory runs out. */
bool tjs_pipe_new(TJSSession *session, const TJSDestination *destination, TJSPair pair, bool is_pooled);

void tjs_pipe_free(TJSPipe *pipe);

/* Queues bytes for libcurl. False, after tjs_pipe_fail(), when they pass the memory limit or that on a body. */
bool tjs_pipe_write(TJSPipe *pipe, const uint8_t *bytes, size_t size);

/* Gives its users the reason that they will report once it has closed. `code` is a CURLcode. */
void tjs_pipe_fail(TJSPipe *pipe, int code, bool is_denied, const char *message);

TJSPipeUse tjs_pipe_use(const TJSPipe *pipe);

#endif
