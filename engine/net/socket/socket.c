/* A socket's life, and how it waits. socket.h has the model. */
#include "net/socket/socket.h"
#include "base/system_error.h"

#include <assert.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

/* How long a peer may go on talking to a socket that has sent its last byte. */
#define FAREWELL_MS 2000

typedef struct Sockets {
    TJSLink lingering;
    bool is_closed;
    uint8_t scratch[TJS_SOCKET_READ_SIZE];
} Sockets;

static bool init_sockets(TJSRuntime *runtime, void *state) {
    (void)runtime;
    tjs_list_init(&((Sockets *)state)->lingering);
    return true;
}

static void close_sockets(TJSRuntime *runtime, void *state) {
    (void)runtime;
    Sockets *sockets = state;
    sockets->is_closed = true;
    for (TJSLink *link; (link = tjs_list_shift(&sockets->lingering));) {
        tjs_socket_close(TJS_CONTAINER_OF(link, TJSSocket, link));
    }
}

static const TJSPartType sockets_part = {.size = sizeof(Sockets), .init = init_sockets, .close = close_sockets};

static void run_task(TJSRuntime *runtime, TJSTask *task) {
    TJSSocket *socket = TJS_CONTAINER_OF(task, TJSSocket, task);
    assert(!uv_is_closing((uv_handle_t *)&socket->timer));
    assert((socket->poll != NULL) == (socket->descriptor >= 0));
    if (runtime && !socket->is_open && !socket->has_failed) {
        socket->type->open(socket);
    }
    if (runtime && socket->on_news && (socket->is_open || socket->has_failed)) {
        socket->on_news(socket->user);
    }
}

TJSSocket *tjs_socket_new(TJSRuntime *runtime, const TJSSocketType *type) {
    assert(type->size >= sizeof(TJSSocket));
    uv_loop_t *loop = tjs_loop(runtime);
    Sockets *sockets = loop ? tjs_part(runtime, &sockets_part) : NULL;
    if (!sockets || sockets->is_closed || !tjs_memory_charge(runtime, type->size)) {
        return NULL;
    }
    TJSSocket *socket = calloc(1, type->size);
    if (!socket) {
        tjs_memory_refund(runtime, type->size);
        return NULL;
    }
    socket->type = type;
    socket->runtime = runtime;
    socket->heap = JS_GetRuntime(TJS_GetJSContext(runtime));
    socket->scratch = sockets->scratch;
    socket->descriptor = -1;
    tjs_task_init(&socket->task, run_task);
    tjs_list_init(&socket->link);
    uv_timer_init(loop, &socket->timer);
    return socket;
}

static void on_timer_closed(uv_handle_t *timer) {
    free(TJS_CONTAINER_OF(timer, TJSSocket, timer));
}

void tjs_socket_close(TJSSocket *socket) {
    if (!socket) {
        return;
    }
    tjs_loop(socket->runtime);
    socket->type->release(socket);
    assert(!socket->poll);
    tjs_task_cancel(&socket->task);
    tjs_list_remove(&socket->link);
    tjs_queue_clear(socket->heap, &socket->input);
    tjs_queue_clear(socket->heap, &socket->output);
    tjs_memory_refund(socket->runtime, socket->type->size);
    uv_close((uv_handle_t *)&socket->timer, on_timer_closed);
}

void tjs_socket_set_owner(TJSSocket *socket, TJSSocketCallback *on_news, void *user) {
    socket->on_news = on_news;
    socket->user = user;
    tjs_socket_wake(socket);
}

void tjs_socket_wake(TJSSocket *socket) {
    tjs_task_queue(socket->runtime, &socket->task);
}

bool tjs_socket_fail(TJSSocket *socket, int code, const char *format, ...) {
    if (!socket->has_failed) {
        va_list arguments;
        va_start(arguments, format);
        vsnprintf(socket->error.message, sizeof socket->error.message, format, arguments);
        va_end(arguments);
        socket->error.code = code;
        socket->has_failed = true;
        tjs_socket_wake(socket);
    }
    return false;
}

bool tjs_socket_fail_for_memory(TJSSocket *socket) {
    return tjs_socket_fail(socket, UV_ENOMEM, "out of memory");
}

bool tjs_socket_fail_with(TJSSocket *socket, TJSNetError *error) {
    assert(error->message);
    socket->error.is_denied |= error->denied_access != 0;
    tjs_socket_fail(socket, error->code, "%s", error->message);
    tjs_net_error_free(error);
    return false;
}

/* ---- Waiting ---- */

static void on_deadline(uv_timer_t *timer) {
    TJSSocket *socket = TJS_CONTAINER_OF(timer, TJSSocket, timer);
    socket->is_late = true;
    tjs_socket_wake(socket);
}

void tjs_socket_set_deadline(TJSSocket *socket, uint32_t timeout_ms) {
    socket->is_late = false;
    if (timeout_ms == 0) {
        uv_timer_stop(&socket->timer);
        return;
    }
    uv_update_time(tjs_loop(socket->runtime));
    uv_timer_start(&socket->timer, on_deadline, timeout_ms, 0);
}

void tjs_socket_move_to_background(TJSSocket *socket) {
    socket->is_in_background = true;
    uv_unref((uv_handle_t *)&socket->timer);
    if (socket->poll) {
        uv_unref((uv_handle_t *)socket->poll);
    }
}

static void on_poll(uv_poll_t *poll, int status, int events);

static void watch(TJSSocket *socket, int events) {
    if (socket->poll && events != socket->watched_events) {
        tjs_loop(socket->runtime);
        socket->watched_events = events;
        uv_poll_start(socket->poll, events, on_poll);
    }
}

/* Changing a watcher costs system calls, so an event is watched until it fires with nobody having used the last one. */
static void on_poll(uv_poll_t *poll, int status, int events) {
    TJSSocket *socket = poll->data;
    if (status < 0) {
        /* libuv has stopped watching. The next read or write tells why. */
        socket->watched_events = 0;
        events = UV_READABLE | UV_WRITABLE;
    }
    watch(socket, socket->watched_events & ~(events & (socket->ready_events | UV_WRITABLE)));
    if (events & ~socket->ready_events) {
        socket->ready_events |= events;
        tjs_socket_wake(socket);
    }
}

ptrdiff_t tjs_socket_await(TJSSocket *socket, int event) {
    assert(event == UV_READABLE || event == UV_WRITABLE);
    socket->ready_events &= ~event;
    watch(socket, socket->watched_events | event);
    return TJS_SOCKET_AGAIN;
}

void tjs_socket_stop_reading(TJSSocket *socket) {
    socket->ready_events |= UV_READABLE;
    watch(socket, socket->watched_events & ~UV_READABLE);
}

bool tjs_socket_attach(TJSSocket *socket, int descriptor) {
    assert(!socket->poll && descriptor >= 0);
    uv_poll_t *poll = malloc(sizeof *poll);
    int status = poll ? uv_poll_init_socket(tjs_loop(socket->runtime), poll, descriptor) : UV_ENOMEM;
    if (status < 0) {
        free(poll);
        return tjs_socket_fail(socket, status, "cannot watch the socket: %s", TJS_SYSTEM_ERROR_TEXT(status));
    }
    if (socket->is_in_background) {
        uv_unref((uv_handle_t *)poll);
    }
    poll->data = socket;
    socket->poll = poll;
    socket->descriptor = descriptor;
    socket->ready_events = UV_READABLE | UV_WRITABLE;
    return true;
}

static void on_poll_closed(uv_handle_t *poll) {
    free(poll);
}

void tjs_socket_detach(TJSSocket *socket) {
    if (socket->poll) {
        uv_close((uv_handle_t *)socket->poll, on_poll_closed);
    }
    socket->poll = NULL;
    socket->descriptor = -1;
    socket->watched_events = 0;
}

/* ---- Lingering ---- */

static void hold_loop(TJSSocket *socket, bool is_held) {
    (is_held ? uv_ref : uv_unref)((uv_handle_t *)&socket->timer);
    (is_held ? uv_ref : uv_unref)((uv_handle_t *)socket->poll);
}

/* Only a peer that is still sending could be cut off by a reset, so a silent one does not keep the loop alive. */
static void linger(TJSSocket *socket, bool ends_first) {
    uint64_t sent_size = socket->sent_size;
    bool is_flushed = tjs_socket_flush(socket);
    if (is_flushed && socket->linger_ms != 0) {
        socket->linger_ms = 0;
        if (ends_first) {
            tjs_socket_end_output(socket);
        }
        tjs_socket_set_deadline(socket, FAREWELL_MS);
        hold_loop(socket, tjs_queue_size(&socket->input) > 0);
        tjs_queue_clear(socket->heap, &socket->input);
    } else if (socket->sent_size != sent_size) {
        tjs_socket_set_deadline(socket, socket->linger_ms);
    }
    if (tjs_socket_read(socket, TJS_SOCKET_READ_SIZE) > 0) {
        hold_loop(socket, true);
        tjs_socket_wake(socket);
    }
    if (socket->is_late || socket->is_output_broken || (is_flushed && socket->is_input_ended)) {
        tjs_socket_close(socket);
    }
}

static void linger_and_end(void *socket) {
    linger(socket, true);
}

static void linger_for_peer(void *socket) {
    linger(socket, false);
}

void tjs_socket_linger(TJSSocket *socket, uint32_t stall_ms, bool ends_first) {
    assert(tjs_list_is_empty(&socket->link));
    Sockets *sockets = tjs_find_part(socket->runtime, &sockets_part);
    if (sockets->is_closed || !socket->is_open || !socket->poll) {
        tjs_socket_close(socket);
        return;
    }
    socket->linger_ms = stall_ms ? stall_ms : FAREWELL_MS;
    tjs_list_append(&sockets->lingering, &socket->link);
    tjs_socket_set_deadline(socket, socket->linger_ms);
    tjs_socket_set_owner(socket, ends_first ? linger_and_end : linger_for_peer, socket);
}
