/*
 * Text that is built in pieces. Short text stays inside the struct, and longer text moves to malloc(). A failure
 * sticks, so callers check once, at the end.
 */
#ifndef TJS_BASE_TEXT_H
#define TJS_BASE_TEXT_H

#include <stdbool.h>
#include <stddef.h>
#include <string.h>

/* Zeroed, it is empty. There is always room for a NUL after the text, which tjs_text_string() writes. */
typedef struct TJSText {
    char *heap; /* NULL while the text fits in `small` */
    size_t length;
    size_t capacity; /* of `heap` */
    bool has_failed;
    char small[87];
} TJSText;

char *tjs_text_extend_on_heap(TJSText *text, size_t length);

/* Makes the text `length` bytes longer and returns where they go, or NULL. */
static inline char *tjs_text_extend(TJSText *text, size_t length) {
    if (text->heap || text->has_failed || length >= sizeof text->small - text->length) {
        return tjs_text_extend_on_heap(text, length);
    }
    text->length += length;
    return text->small + text->length - length;
}

static inline void tjs_text_append(TJSText *text, const char *bytes, size_t length) {
    char *output = length ? tjs_text_extend(text, length) : NULL;
    if (output) {
        memcpy(output, bytes, length);
    }
}

static inline void tjs_text_push(TJSText *text, char character) {
    char *output = tjs_text_extend(text, 1);
    if (output) {
        *output = character;
    }
}

void tjs_text_append_string(TJSText *text, const char *string);
void tjs_text_repeat(TJSText *text, char byte, size_t count);
void tjs_text_printf(TJSText *text, const char *format, ...) __attribute__((format(printf, 2, 3)));
void tjs_text_truncate(TJSText *text, size_t length);

/* Both lend the text until it next changes. Only the second ends it with a NUL. */
static inline const char *tjs_text_bytes(const TJSText *text) {
    return text->heap ? text->heap : text->small;
}
const char *tjs_text_string(TJSText *text);

/* Hands over the string, for free(), and leaves the text empty. NULL if memory ran out at any point. */
char *tjs_text_finish(TJSText *text);

/* Leaves it empty. A failure still sticks. */
void tjs_text_free(TJSText *text);

/* The length of the line break that starts at `position` (LF, CR, CRLF, U+2028 or U+2029), or 0. */
size_t tjs_line_break_length(const char *position, const char *end);

#endif
