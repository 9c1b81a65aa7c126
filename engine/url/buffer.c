#include "url/record.h"

#include <stdint.h>
#include <stdlib.h>

char *tjs_url_buffer_extend_on_heap(TJSUrlBuffer *buffer, size_t length) {
    if (buffer->has_failed || length > SIZE_MAX / 4 - buffer->length) {
        buffer->has_failed = true;
        return NULL;
    }
    size_t start = buffer->length;
    size_t needed = start + length;
    if (!buffer->heap || needed > buffer->capacity) {
        size_t capacity = needed + needed / 2;
        char *heap = realloc(buffer->heap, capacity);
        if (!heap) {
            buffer->has_failed = true;
            return NULL;
        }
        if (!buffer->heap) {
            memcpy(heap, buffer->small, start);
        }
        buffer->heap = heap;
        buffer->capacity = capacity;
    }
    buffer->length = needed;
    return buffer->heap + start;
}

void tjs_url_buffer_encode(TJSUrlBuffer *buffer, TJSUrlText text, TJSUrlEncodeSet set) {
    char *output = tjs_url_buffer_extend(buffer, tjs_url_percent_encode(NULL, text.data, text.length, set));
    if (output) {
        tjs_url_percent_encode(output, text.data, text.length, set);
    }
}

void tjs_url_buffer_append_lowercase(TJSUrlBuffer *buffer, TJSUrlText text) {
    char *output = tjs_url_buffer_extend(buffer, text.length);
    for (size_t i = 0; output && i < text.length; i++) {
        char character = text.data[i];
        output[i] = (char)(character >= 'A' && character <= 'Z' ? character - 'A' + 'a' : character);
    }
}

void tjs_url_buffer_append_number(TJSUrlBuffer *buffer, unsigned number, unsigned radix) {
    if (number >= radix) {
        tjs_url_buffer_append_number(buffer, number / radix, radix);
    }
    tjs_url_buffer_push(buffer, "0123456789abcdef"[number % radix]);
}

void tjs_url_buffer_free(TJSUrlBuffer *buffer) {
    if (buffer->heap) {
        free(buffer->heap);
    }
    buffer->heap = NULL;
    buffer->length = 0;
}
