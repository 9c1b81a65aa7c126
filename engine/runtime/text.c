#include "runtime/text.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define SPARE_CAPACITY 128

/* Makes the text `length` bytes longer and returns where those go, or NULL. */
static char *extend(TJSText *text, size_t length) {
    if (text->has_failed || length > SIZE_MAX / 4 - text->length) {
        text->has_failed = true;
        return NULL;
    }
    size_t total = text->length + length;
    if (total >= text->capacity) {
        size_t capacity = total + text->length + SPARE_CAPACITY;
        char *data = realloc(text->data, capacity);
        if (!data) {
            text->has_failed = true;
            return NULL;
        }
        text->data = data;
        text->capacity = capacity;
    }
    text->data[total] = '\0';
    text->length = total;
    return text->data + total - length;
}

void tjs_text_append(TJSText *text, const char *bytes, size_t length) {
    char *target = extend(text, length);
    if (target && length > 0) {
        memcpy(target, bytes, length);
    }
}

void tjs_text_append_string(TJSText *text, const char *string) {
    tjs_text_append(text, string, strlen(string));
}

void tjs_text_repeat(TJSText *text, char byte, size_t count) {
    char *target = extend(text, count);
    if (target) {
        memset(target, byte, count);
    }
}

void tjs_text_printf(TJSText *text, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);

    char *target = extend(text, length < 0 ? SIZE_MAX : (size_t)length);
    if (target) {
        va_start(arguments, format);
        vsnprintf(target, (size_t)length + 1, format, arguments);
        va_end(arguments);
    }
}

void tjs_text_truncate(TJSText *text, size_t length) {
    if (length < text->length) {
        text->length = length;
        text->data[length] = '\0';
    }
}

char *tjs_text_finish(TJSText *text) {
    char *string = extend(text, 0) ? text->data : NULL;
    if (!string) {
        free(text->data);
    }
    *text = (TJSText){0};
    return string;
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
