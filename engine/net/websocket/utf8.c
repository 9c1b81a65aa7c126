#include "net/websocket/utf8.h"

#include <string.h>

#define HIGH_BITS UINT64_C(0x8080808080808080)

/* The second byte's range rules out overlong forms, surrogates and what lies past U+10FFFF. */
static bool begin_character(TJSUtf8State *state, uint8_t byte) {
    state->missing_count = byte >= 0xf0 ? 3 : (byte >= 0xe0 ? 2 : 1);
    state->lowest = byte == 0xe0 ? 0xa0 : (byte == 0xf0 ? 0x90 : 0x80);
    state->highest = byte == 0xed ? 0x9f : (byte == 0xf4 ? 0x8f : 0xbf);
    return byte >= 0xc2 && byte <= 0xf4;
}

static size_t skip_ascii(const uint8_t *bytes, size_t position, size_t size) {
    for (uint64_t word; size - position >= sizeof word; position += sizeof word) {
        memcpy(&word, bytes + position, sizeof word);
        if (word & HIGH_BITS) {
            break;
        }
    }
    while (position < size && bytes[position] < 0x80) {
        position++;
    }
    return position;
}

bool tjs_utf8_check(TJSUtf8State *state, const uint8_t *bytes, size_t size) {
    for (size_t i = 0; i < size; i++) {
        if (state->missing_count == 0) {
            i = skip_ascii(bytes, i, size);
            if (i < size && !begin_character(state, bytes[i])) {
                return false;
            }
        } else if (bytes[i] >= state->lowest && bytes[i] <= state->highest) {
            *state = (TJSUtf8State){(uint8_t)(state->missing_count - 1), 0x80, 0xbf};
        } else {
            return false;
        }
    }
    return true;
}
