/* UTF-8 as Unicode defines it: no overlong forms, no surrogates, and nothing past U+10FFFF. */
#ifndef TJS_BASE_UTF8_H
#define TJS_BASE_UTF8_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define TJS_REPLACEMENT_CHARACTER 0xfffd
#define TJS_UTF8_INVALID (-1)

static inline bool tjs_utf8_is_continuation(char byte) {
    return (byte & 0xc0) == 0x80;
}

/* How many bytes follow `lead`. 0 for a byte that cannot start a sequence of several. */
static inline size_t tjs_utf8_trail_count(int lead) {
    return lead >= 0xc2 && lead <= 0xf4 ? 1 + (size_t)(lead >= 0xe0) + (size_t)(lead >= 0xf0) : 0;
}

/* Whether `byte` may continue a sequence. Only the second byte depends on `lead`; pass 0 for the later ones. */
static inline bool tjs_utf8_is_trail(int byte, int lead) {
    int lowest = lead == 0xe0 ? 0xa0 : (lead == 0xf0 ? 0x90 : 0x80);
    int highest = lead == 0xed ? 0x9f : (lead == 0xf4 ? 0x8f : 0xbf);
    return byte >= lowest && byte <= highest;
}

/* Writes one to four bytes and returns how many. */
static inline size_t tjs_utf8_encode(char *output, uint32_t code_point) {
    static const uint8_t lead_by_length[] = {0, 0, 0xc0, 0xe0, 0xf0};
    size_t length = 1 + (code_point >= 0x80) + (code_point >= 0x800) + (code_point >= 0x10000);
    for (size_t i = length - 1; i > 0; i--, code_point >>= 6) {
        output[i] = (char)(0x80 | (code_point & 0x3f));
    }
    output[0] = (char)(lead_by_length[length] | code_point);
    return length;
}

/* Reads the code point at `*next`, which is before `end`. Gives TJS_UTF8_INVALID after skipping a malformed sequence.
 */
int32_t tjs_utf8_decode(const uint8_t **next, const uint8_t *end);

bool tjs_utf8_is_valid(const uint8_t *bytes, size_t size);

/* For checking text that comes in pieces. Starts zeroed. */
typedef struct TJSUtf8State {
    uint8_t missing_count; /* bytes of the current character; the text is whole at 0 */
    uint8_t lead;          /* its first byte until the second has come, and then 0 */
} TJSUtf8State;

/* False at the first byte that cannot be right. */
bool tjs_utf8_check(TJSUtf8State *state, const uint8_t *bytes, size_t size);

/* Each returns the length of its result. `utf8` has room for twice `length`. */
size_t tjs_utf8_from_latin1(char *utf8, const uint8_t *latin1, size_t length);
/* The text is valid, and has nothing past U+00FF. */
size_t tjs_utf8_to_latin1(uint8_t *latin1, const char *utf8, size_t length);

#endif
