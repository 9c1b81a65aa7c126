/* Comparisons of ASCII text. None depends on the locale. */
#ifndef TJS_BASE_ASCII_H
#define TJS_BASE_ASCII_H

#include <stdbool.h>
#include <string.h>

static inline char tjs_ascii_lower(char character) {
    return (char)(character >= 'A' && character <= 'Z' ? character - 'A' + 'a' : character);
}

static inline bool tjs_starts_with(const char *text, const char *prefix) {
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

static inline bool tjs_ends_with(const char *text, const char *suffix) {
    size_t length = strlen(text);
    size_t suffix_length = strlen(suffix);
    return length >= suffix_length && strcmp(text + length - suffix_length, suffix) == 0;
}

/* Whether `text` starts with `prefix`, which is lower-case ASCII, in either case. */
static inline bool tjs_starts_with_any_case(const char *text, const char *prefix) {
    for (; *prefix; text++, prefix++) {
        if (tjs_ascii_lower(*text) != *prefix) {
            return false;
        }
    }
    return true;
}

#endif
