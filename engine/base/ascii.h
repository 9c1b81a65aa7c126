/* Comparing ASCII text, and reading and writing digits. Nothing here depends on the locale. */
#ifndef TJS_BASE_ASCII_H
#define TJS_BASE_ASCII_H

#include <stdbool.h>
#include <stdint.h>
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

static inline bool tjs_equals_any_case(const char *first, const char *second) {
    for (; tjs_ascii_lower(*first) == tjs_ascii_lower(*second); first++, second++) {
        if (!*first) {
            return true;
        }
    }
    return false;
}

/* -1 for anything but a hexadecimal digit. */
static inline int tjs_hex_value(char character) {
    if (character >= '0' && character <= '9') {
        return character - '0';
    }
    int lower = character | 0x20;
    return lower >= 'a' && lower <= 'f' ? lower - 'a' + 10 : -1;
}

/* -1 unless all of `text` is a decimal number that fits. */
static inline int64_t tjs_parse_decimal(const char *text) {
    int64_t number = 0;
    for (const char *digit = text; *digit; digit++) {
        if (*digit < '0' || *digit > '9' || number >= INT64_MAX / 10) {
            return -1;
        }
        number = number * 10 + (*digit - '0');
    }
    return *text ? number : -1;
}

/* Of any number, in a radix from 10 to 16. */
#define TJS_MAX_DIGITS 20

/* Faster than printf(). Writes lower-case digits, with no NUL, backwards from `end`, and returns the first. */
static inline char *tjs_format_unsigned(char *end, uint64_t number, unsigned radix) {
    do {
        *--end = "0123456789abcdef"[number % radix];
    } while ((number /= radix) > 0);
    return end;
}

#endif
