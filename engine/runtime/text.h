/* A growing, NUL-terminated string on malloc(). A failure sticks, so callers check once, at the end. */
#ifndef TJS_RUNTIME_TEXT_H
#define TJS_RUNTIME_TEXT_H

#include <stdbool.h>
#include <stddef.h>

/* Starts zeroed. */
typedef struct TJSText {
    char *data;
    size_t length;
    size_t capacity;
    bool has_failed;
} TJSText;

void tjs_text_append(TJSText *text, const char *bytes, size_t length);
void tjs_text_append_string(TJSText *text, const char *string);
void tjs_text_repeat(TJSText *text, char byte, size_t count);
void tjs_text_printf(TJSText *text, const char *format, ...) __attribute__((format(printf, 2, 3)));
void tjs_text_truncate(TJSText *text, size_t length);

/* Hands over the string, for free(). NULL if memory ran out at any point. */
char *tjs_text_finish(TJSText *text);

/* The length of the line break that starts at `position` (LF, CR, CRLF, U+2028 or U+2029), or 0. */
size_t tjs_line_break_length(const char *position, const char *end);

#endif
