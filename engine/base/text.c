#include "base/text.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#define SPARE_CAPACITY 64

char *tjs_text_extend_on_heap(TJSText *text, size_t length) {
    if (text->has_failed || length > SIZE_MAX / 4 - text->length) {
        text->has_failed = true;
        return NULL;
    }
    size_t start = text->length;
    size_t total = start + length;
    if (!text->heap || total >= text->capacity) {
        size_t capacity = total + start + SPARE_CAPACITY;
        char *heap = realloc(text->heap, capacity);
        if (!heap) {
            text->has_failed = true;
            return NULL;
        }
        if (!text->heap) {
            memcpy(heap, text->small, start);
        }
        text->heap = heap;
        text->capacity = capacity;
    }
    text->length = total;
    return text->heap + start;
}

void tjs_text_append_string(TJSText *text, const char *string) {
    tjs_text_append(text, string, strlen(string));
}

void tjs_text_repeat(TJSText *text, char byte, size_t count) {
    char *output = tjs_text_extend(text, count);
    if (output) {
        memset(output, byte, count);
    }
}

void tjs_text_printf(TJSText *text, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);

    char *output = tjs_text_extend(text, length < 0 ? SIZE_MAX : (size_t)length);
    if (output) {
        va_start(arguments, format);
        vsnprintf(output, (size_t)length + 1, format, arguments);
        va_end(arguments);
    }
}

void tjs_text_truncate(TJSText *text, size_t length) {
    if (length < text->length) {
        text->length = length;
    }
}

const char *tjs_text_string(TJSText *text) {
    char *string = text->heap ? text->heap : text->small;
    string[text->length] = '\0';
    return string;
}

char *tjs_text_finish(TJSText *text) {
    char *string = NULL;
    if (text->has_failed) {
        free(text->heap);
    } else {
        string = text->heap ? text->heap : malloc(text->length + 1);
    }
    if (string) {
        if (!text->heap) {
            memcpy(string, text->small, text->length);
        }
        string[text->length] = '\0';
    }
    text->heap = NULL;
    text->length = 0;
    text->has_failed = false;
    return string;
}

void tjs_text_free(TJSText *text) {
    if (text->heap) {
        free(text->heap);
    }
    text->heap = NULL;
    text->length = 0;
}

size_t tjs_line_break_length(const char *position, const char *end) {
    size_t left = (size_t)(end - position);
    if (left >= 1 && (*position == '\n' || *position == '\r')) {
        return left >= 2 && memcmp(position, "\r\n", 2) == 0 ? 2 : 1;
    }
    bool is_separator =
        left >= 3 && (memcmp(position, "\xE2\x80\xA8", 3) == 0 || memcmp(position, "\xE2\x80\xA9", 3) == 0);
    return is_separator ? 3 : 0;
}
