/* A socket's input and output. */
#include "net/socket/socket.h"

#include <assert.h>
#include <string.h>
#include <sys/socket.h>

ptrdiff_t tjs_socket_read(TJSSocket *socket, size_t limit) {
    if (socket->is_input_ended) {
        return socket->has_failed ? TJS_SOCKET_FAILED : 0;
    }
    if (!(socket->ready_events & UV_READABLE)) {
        return TJS_SOCKET_AGAIN;
    }
    size_t capacity = limit < TJS_SOCKET_READ_SIZE ? limit : TJS_SOCKET_READ_SIZE;
    ptrdiff_t size = socket->type->receive(socket, socket->scratch, capacity);
    assert(size >= TJS_SOCKET_FAILED && size <= (ptrdiff_t)capacity);
    socket->is_input_ended = size == 0 || size == TJS_SOCKET_FAILED;
    /* A write may have taken the error that this read would have given. */
    return size == 0 && socket->has_failed ? TJS_SOCKET_FAILED : size;
}

bool tjs_socket_fill(TJSSocket *socket) {
    ptrdiff_t size = tjs_socket_read(socket, TJS_SOCKET_READ_SIZE);
    if (size <= 0) {
        tjs_queue_trim(socket->heap, &socket->input);
        return false;
    }
    uint8_t *room = tjs_queue_extend(socket->heap, &socket->input, (size_t)size);
    if (!room) {
        socket->is_input_ended = true;
        return tjs_socket_fail_for_memory(socket);
    }
    memcpy(room, socket->scratch, (size_t)size);
    return true;
}

uint8_t *tjs_socket_extend(TJSSocket *socket, size_t size) {
    return tjs_queue_extend(socket->heap, &socket->output, size);
}

bool tjs_socket_queue(TJSSocket *socket, const void *bytes, size_t size) {
    uint8_t *room = tjs_socket_extend(socket, size);
    if (room && size > 0) {
        memcpy(room, bytes, size);
    }
    return room;
}

/* A peer that keeps up could otherwise hold the loop for as long as a huge write takes. */
#define MOST_SENT_AT_ONCE ((uint64_t)4 << 20)

bool tjs_socket_flush(TJSSocket *socket) {
    TJSByteQueue *output = &socket->output;
    uint64_t pause_at = socket->sent_size + MOST_SENT_AT_ONCE;
    while (tjs_queue_size(output) > 0 && !socket->is_output_broken) {
        if (socket->sent_size >= pause_at) {
            tjs_socket_await(socket, UV_WRITABLE);
        }
        if (!(socket->ready_events & UV_WRITABLE)) {
            return false;
        }
        ptrdiff_t size = socket->type->send(socket, tjs_queue_front(output), tjs_queue_size(output));
        if (size == TJS_SOCKET_FAILED) {
            /* The peer's last words may still be there to read. */
            socket->is_output_broken = true;
            socket->ready_events |= UV_READABLE;
        } else if (size > 0) {
            assert((size_t)size <= tjs_queue_size(output));
            output->start += (size_t)size;
            socket->sent_size += (uint64_t)size;
        }
    }
    tjs_queue_clear(socket->heap, output);
    return true;
}

void tjs_socket_end_output(TJSSocket *socket) {
    tjs_queue_clear(socket->heap, &socket->output);
    if (!socket->is_output_ended && socket->descriptor >= 0) {
        shutdown(socket->descriptor, SHUT_WR);
    }
    socket->is_output_ended = true;
}
