#include "base/buffer.h"

#include <stdlib.h>
#include <string.h>

#define TOLERATED_SLACK 4096

static bool resize(JSRuntime *heap, TJSBuffer *buffer, size_t capacity) {
    uint8_t *data = heap ? js_realloc_rt(heap, buffer->data, capacity) : realloc(buffer->data, capacity);
    if (!data) {
        return false;
    }
    buffer->data = data;
    buffer->capacity = capacity;
    return true;
}

bool tjs_buffer_reserve(JSRuntime *heap, TJSBuffer *buffer, size_t extra) {
    if (extra <= buffer->capacity - buffer->size) {
        return true;
    }
    if (extra > SIZE_MAX / 2 - buffer->size) {
        return false;
    }
    size_t needed = buffer->size + extra;
    size_t roomy = buffer->capacity + buffer->capacity / 2;
    return resize(heap, buffer, roomy > needed ? roomy : needed);
}

bool tjs_buffer_append(JSRuntime *heap, TJSBuffer *buffer, const void *bytes, size_t size) {
    if (size == 0) {
        return true;
    }
    if (!tjs_buffer_reserve(heap, buffer, size)) {
        return false;
    }
    memcpy(buffer->data + buffer->size, bytes, size);
    buffer->size += size;
    return true;
}

TJSBuffer tjs_buffer_take(JSRuntime *heap, TJSBuffer *buffer) {
    if (buffer->capacity - buffer->size > TOLERATED_SLACK + buffer->size / 4) {
        resize(heap, buffer, buffer->size + 1);
    }
    TJSBuffer taken = *buffer;
    *buffer = (TJSBuffer){0};
    return taken;
}

void tjs_buffer_free(JSRuntime *heap, TJSBuffer *buffer) {
    if (!heap) {
        free(buffer->data);
    } else if (buffer->data) {
        js_free_rt(heap, buffer->data);
    }
    *buffer = (TJSBuffer){0};
}
