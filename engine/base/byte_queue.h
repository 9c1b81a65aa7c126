/* Bytes that are added at the back and consumed from the front. Zeroed, it is empty. */
#ifndef TJS_BASE_BYTE_QUEUE_H
#define TJS_BASE_BYTE_QUEUE_H

#include "base/buffer.h"

typedef struct TJSByteQueue {
    TJSBuffer buffer;
    size_t start; /* of the bytes that are left; a consumer advances it */
} TJSByteQueue;

static inline size_t tjs_queue_size(const TJSByteQueue *queue) {
    return queue->buffer.size - queue->start;
}

/* The queue must not be empty. What it points to lasts until the next addition or tjs_queue_trim(). */
static inline uint8_t *tjs_queue_front(const TJSByteQueue *queue) {
    return queue->buffer.data + queue->start;
}

/* Room for `size` more bytes, to fill at once. NULL when memory runs out. */
uint8_t *tjs_queue_extend(JSRuntime *heap, TJSByteQueue *queue, size_t size);

void tjs_queue_clear(JSRuntime *heap, TJSByteQueue *queue);

/* Frees the memory of an empty queue, so that an idle owner holds none. */
void tjs_queue_trim(JSRuntime *heap, TJSByteQueue *queue);

#endif
