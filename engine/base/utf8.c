#include "base/utf8.h"

#include <string.h>

#define HIGH_BITS UINT64_C(0x8080808080808080)

int32_t tjs_utf8_decode(const uint8_t **next, const uint8_t *end) {
    int lead = *(*next)++;
    size_t missing_count = tjs_utf8_trail_count(lead);
    if (missing_count == 0) {
        return lead < 0x80 ? lead : TJS_UTF8_INVALID;
    }
    int32_t code_point = lead & (0x3f >> missing_count);
    for (; missing_count > 0; missing_count--, lead = 0) {
        if (*next == end || !tjs_utf8_is_trail(**next, lead)) {
            return TJS_UTF8_INVALID;
        }
        code_point = code_point << 6 | (*(*next)++ & 0x3f);
    }
    return code_point;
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
    size_t missing_count = state->missing_count;
    int lead = state->lead;
    for (size_t i = 0;;) {
        for (; missing_count > 0 && i < size; missing_count--, lead = 0) {
            if (!tjs_utf8_is_trail(bytes[i++], lead)) {
                return false;
            }
        }
        i = i < size && bytes[i] < 0x80 ? skip_ascii(bytes, i, size) : i;
        if (i == size) {
            *state = (TJSUtf8State){(uint8_t)missing_count, (uint8_t)lead};
            return true;
        }
        lead = bytes[i++];
        missing_count = tjs_utf8_trail_count(lead);
        if (missing_count == 0) {
            return false;
        }
    }
}

bool tjs_utf8_is_valid(const uint8_t *bytes, size_t size) {
    TJSUtf8State state = {0};
    return tjs_utf8_check(&state, bytes, size) && state.missing_count == 0;
}

size_t tjs_utf8_from_latin1(char *utf8, const uint8_t *latin1, size_t length) {
    size_t written = 0;
    for (size_t i = 0; i < length; i++) {
        written += tjs_utf8_encode(utf8 + written, latin1[i]);
    }
    return written;
}

size_t tjs_utf8_to_latin1(uint8_t *latin1, const char *utf8, size_t length) {
    size_t written = 0;
    for (size_t i = 0; i < length; i++) {
        uint8_t lead = (uint8_t)utf8[i];
        latin1[written++] = lead < 0x80 ? lead : (uint8_t)(lead << 6 | (utf8[++i] & 0x3f));
    }
    return written;
}
