/*
 * A socket that never blocks: the system's own (system.h), or one that libcurl connects (curl_socket.h). Its type
 * supplies the calls that open it and move bytes; the waiting, the two queues and the deadline are the same for all.
 *
 * libuv only notes in `ready_events` that a call is worth trying, and queues the socket's task. The task takes an
 * opening socket a step further, and calls the owner once it is open or has failed. The owner reads and writes there,
 * until a call would block, which makes the socket wait again. An owner ends it by closing it, or by leaving it to
 * linger until its output is sent. Nothing here throws or runs a script.
 */
#ifndef TJS_NET_SOCKET_SOCKET_H
#define TJS_NET_SOCKET_SOCKET_H

#include "base/byte_queue.h"
#include "net/connection/error.h"
#include "runtime/loop.h"

/* In place of a number of bytes. */
#define TJS_SOCKET_AGAIN (-1)
#define TJS_SOCKET_FAILED (-2)

/* The most that one read gives, which also holds any datagram. */
#define TJS_SOCKET_READ_SIZE ((size_t)64 * 1024)

/* A writer should wait while this much is queued. */
#define TJS_SOCKET_HIGH_WATER ((size_t)256 * 1024)

typedef struct TJSSocket TJSSocket;

/* Runs in a task, once the socket is open or has failed, whenever there may be news. It may close the socket. */
typedef void TJSSocketCallback(void *user);

typedef struct TJSSocketType {
    size_t size; /* of a struct that starts with a TJSSocket */
    /* Takes the next step towards `is_open` or a failure. */
    void (*open)(TJSSocket *socket);
    /* Each gives a number of bytes or one of the two codes. To receive 0 is the end. */
    ptrdiff_t (*receive)(TJSSocket *socket, uint8_t *buffer, size_t capacity);
    ptrdiff_t (*send)(TJSSocket *socket, const uint8_t *bytes, size_t size);
    /* Gives up the descriptor and all that the type holds. May be called again. */
    void (*release)(TJSSocket *socket);
} TJSSocketType;

typedef struct TJSSocketError {
    int code;       /* a CURLcode for a socket that libcurl connected, else libuv's */
    bool is_denied; /* by the host */
    char message[384];
} TJSSocketError;

struct TJSSocket {
    const TJSSocketType *type;
    TJSRuntime *runtime;
    JSRuntime *heap;            /* holds the queues */
    uint8_t *scratch;           /* TJS_SOCKET_READ_SIZE bytes that the runtime's sockets share */
    TJSSocketCallback *on_news; /* the owner's; NULL until it has one */
    void *user;
    TJSTask task; /* queued by tjs_socket_wake() */
    TJSLink link; /* among those that linger */

    int descriptor;     /* or -1 */
    uv_poll_t *poll;    /* exists while there is a descriptor */
    int watched_events; /* those that `poll` waits for */
    int ready_events;   /* those that are worth a try */
    uv_timer_t timer;   /* for the deadline; the socket's memory lasts until it has closed */

    TJSByteQueue input;   /* what tjs_socket_fill() has read, and the owner has not consumed */
    TJSByteQueue output;  /* what the system has not taken */
    uint64_t sent_size;   /* in all */
    TJSSocketError error; /* the first, once it has failed */
    uint32_t linger_ms;   /* for each step of a lingering socket's output; 0 once that is sent */

    bool is_open;          /* it has connected or been bound; a later failure leaves this set */
    bool has_failed;       /* before or after that */
    bool is_in_background; /* it does not keep the loop alive */
    bool is_late;          /* the deadline has passed */
    bool is_input_ended;   /* by the peer or by a failure */
    bool is_output_broken; /* what was queued is lost */
    bool is_output_ended;  /* by us */
};

/* ---- For owners ---- */

void tjs_socket_set_owner(TJSSocket *socket, TJSSocketCallback *on_news, void *user);

/* Has the owner called soon. */
void tjs_socket_wake(TJSSocket *socket);

/* Sets `is_late` and calls the owner after that long; 0 for never. A deadline keeps the loop alive. */
void tjs_socket_set_deadline(TJSSocket *socket, uint32_t timeout_ms);

/* From now on, neither its waiting nor its deadline keeps the loop alive. */
void tjs_socket_move_to_background(TJSSocket *socket);

/* Notes the first failure. Always false. */
bool tjs_socket_fail(TJSSocket *socket, int code, const char *format, ...) TJS_PRINTF_LIKE(3, 4);
bool tjs_socket_fail_for_memory(TJSSocket *socket);

/* The same, with what a step of the connection layer has reported. Frees `error`. */
bool tjs_socket_fail_with(TJSSocket *socket, TJSNetError *error);

/* Frees it at once, with whatever is queued. */
void tjs_socket_close(TJSSocket *socket);

/*
 * Frees it once its output is sent and the peer has ended, so that no reset overtakes the last bytes. The peer gets
 * `stall_ms` for each step of the output. Unless `ends_first`, the peer is left to end the connection.
 */
void tjs_socket_linger(TJSSocket *socket, uint32_t stall_ms, bool ends_first);

/* Reads into `scratch`. After TJS_SOCKET_AGAIN the loop stays alive, and the owner is called when there is more. */
ptrdiff_t tjs_socket_read(TJSSocket *socket, size_t limit);

/* Reads once, to the end of `input`. False when nothing was added. */
bool tjs_socket_fill(TJSSocket *socket);

/* Stops waiting for input until the next read. */
void tjs_socket_stop_reading(TJSSocket *socket);

/* Room for `size` more bytes of output, to fill at once. NULL when memory runs out. */
uint8_t *tjs_socket_extend(TJSSocket *socket, size_t size);
bool tjs_socket_queue(TJSSocket *socket, const void *bytes, size_t size);

/* Sends what it can, and has the owner called when it can send more. True when no output is left. */
bool tjs_socket_flush(TJSSocket *socket);

/* Drops any output that is left, and tells the peer that there will be no more. */
void tjs_socket_end_output(TJSSocket *socket);

/* ---- For types ---- */

/* NULL when memory runs out or the runtime is being freed. */
TJSSocket *tjs_socket_new(TJSRuntime *runtime, const TJSSocketType *type);

/* Starts to use a descriptor, which stays the type's to close. False after failing the socket. */
bool tjs_socket_attach(TJSSocket *socket, int descriptor);

/* Call before the descriptor is closed. */
void tjs_socket_detach(TJSSocket *socket);

/* The socket would block on UV_READABLE or UV_WRITABLE: waits for that. Returns TJS_SOCKET_AGAIN. */
ptrdiff_t tjs_socket_await(TJSSocket *socket, int event);

#endif
