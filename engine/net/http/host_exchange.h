/*
 * What the runtime's thread (host_transport.c) shares with the host's threads (host_exchange.c). The host fills an
 * exchange and wakes the loop, which moves the contents to the transfer.
 */
#ifndef TJS_NET_HTTP_HOST_EXCHANGE_H
#define TJS_NET_HTTP_HOST_EXCHANGE_H

#include "net/http/transfer_state.h"

struct TJSHostTransport {
    TJSHttpTransport callbacks;
    void *user;
    TJSDispatcher *dispatcher;
    size_t use_count; /* the dispatcher and the transfers; runtime's thread only */
    uv_async_t wake;

    uv_mutex_t callback_lock; /* recursive; held during `resume` and `cancel`, and taken before `lock` */
    uv_mutex_t lock;          /* guards what follows, and every exchange */
    size_t reference_count;   /* `wake` and the exchanges */
    TJSLink ready;            /* the exchanges with news for their transfers */
};

struct TJSHttpExchange {
    TJSHostTransport *host;
    TJSTransfer *transfer; /* NULL once it lets go; the exchange is freed when the host has ended it too */
    TJSLink ready_link;
    void *data;

    TJSBuffer queue;       /* of a streamed request body */
    const uint8_t *unread; /* in `queue`, or in the transfer's bytes */
    size_t unread_size;
    int64_t read_size; /* by the host, in all */

    int status;     /* 0 until the host responds */
    TJSBuffer head; /* the status text, then names and values, each ending in NUL */
    TJSBuffer body;
    int error_code;
    char error_message[256]; /* empty unless it has failed */

    bool is_upload_ended;
    bool is_waiting_to_read;
    bool is_waiting_to_write;
    bool is_ended;
};

/* Unlocks the host's `lock`, after giving up one side's hold on the exchange. Frees whatever nobody holds then. */
void tjs_host_exchange_unlock(TJSHttpExchange *exchange);

/* Call with `lock` held; unlocks it. */
void tjs_host_transport_unreference(TJSHostTransport *host);

#endif
