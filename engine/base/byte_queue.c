#include "base/byte_queue.h"

#include <string.h>

uint8_t *tjs_queue_extend(JSRuntime *heap, TJSByteQueue *queue, size_t size) {
    TJSBuffer *buffer = &queue->buffer;
    size_t kept = tjs_queue_size(queue);
    /* Moving no more than has been consumed keeps the cost linear. */
    if (queue->start > 0 && queue->start >= kept) {
        memmove(buffer->data, buffer->data + queue->start, kept);
        buffer->size = kept;
        queue->start = 0;
    }
    /* Small additions come in runs. */
    size_t least_room = buffer->data ? 1 : TJS_SMALL_BUFFER_SIZE;
    if (!tjs_buffer_reserve(heap, buffer, size > least_room ? size : least_room)) {
        return NULL;
    }
    buffer->size += size;
    return buffer->data + buffer->size - size;
}

void tjs_queue_clear(JSRuntime *heap, TJSByteQueue *queue) {
    tjs_buffer_free(heap, &queue->buffer);
    queue->start = 0;
}

void tjs_queue_trim(JSRuntime *heap, TJSByteQueue *queue) {
    if (queue->buffer.data && tjs_queue_size(queue) == 0) {
        tjs_queue_clear(heap, queue);
    }
}
