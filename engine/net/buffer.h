/*
 * A growable run of bytes in the engine's heap, so that it counts against the memory limit. Zeroed, it is empty. A NULL
 * `heap` is the C library's, for bytes that other threads touch.
 */
#ifndef TJS_NET_BUFFER_H
#define TJS_NET_BUFFER_H

#include <txiki.h>

/* Holds the head of most messages, and is as much as the engine allocates without calling malloc(). */
#define TJS_NET_SMALL_BUFFER_SIZE 504

typedef struct TJSNetBuffer {
    uint8_t *data; /* for js_free_rt() */
    size_t size;
    size_t capacity;
} TJSNetBuffer;

/* Makes room for `extra` more bytes. False when memory runs out, with the buffer unchanged. */
bool tjs_net_buffer_reserve(JSRuntime *heap, TJSNetBuffer *buffer, size_t extra);
bool tjs_net_buffer_append(JSRuntime *heap, TJSNetBuffer *buffer, const void *bytes, size_t size);

/* Moves the bytes out, without much spare room, and leaves `buffer` empty. */
TJSNetBuffer tjs_net_buffer_take(JSRuntime *heap, TJSNetBuffer *buffer);

void tjs_net_buffer_free(JSRuntime *heap, TJSNetBuffer *buffer);

#endif
