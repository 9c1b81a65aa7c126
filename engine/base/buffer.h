/*
 * A growable run of bytes in the engine's heap, so that it counts against the memory limit. Zeroed, it is empty. A NULL
 * `heap` is the C library's, for bytes that other threads touch.
 */
#ifndef TJS_BASE_BUFFER_H
#define TJS_BASE_BUFFER_H

#include <quickjs.h>
#include <stdbool.h>

/* Holds the head of most messages, and is as much as the engine allocates without calling malloc(). */
#define TJS_SMALL_BUFFER_SIZE 504

typedef struct TJSBuffer {
    uint8_t *data; /* for js_free_rt() */
    size_t size;
    size_t capacity;
} TJSBuffer;

/* Makes room for `extra` more bytes. False when memory runs out, with the buffer unchanged. */
bool tjs_buffer_reserve(JSRuntime *heap, TJSBuffer *buffer, size_t extra);
bool tjs_buffer_append(JSRuntime *heap, TJSBuffer *buffer, const void *bytes, size_t size);

/* Moves the bytes out, without much spare room, and leaves `buffer` empty. */
TJSBuffer tjs_buffer_take(JSRuntime *heap, TJSBuffer *buffer);

void tjs_buffer_free(JSRuntime *heap, TJSBuffer *buffer);

#endif
