#include "base/base64.h"

#include <string.h>

void tjs_base64_encode(char *text, const uint8_t *bytes, size_t size) {
    static const char alphabet[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    for (size_t start = 0; start < size; start += 3) {
        uint32_t group = 0;
        for (size_t i = start; i < start + 3; i++) {
            group = group << 8 | (i < size ? bytes[i] : 0u);
        }
        for (size_t i = 0; i < 4; i++) {
            *text++ = (char)(start + i <= size ? alphabet[group >> (18 - 6 * i) & 0x3f] : '=');
        }
    }
    *text = '\0';
}

static int value_of(char c) {
    if (c >= 'A' && c <= 'Z') {
        return c - 'A';
    }
    if (c >= 'a' && c <= 'z') {
        return c - 'a' + 26;
    }
    if (c >= '0' && c <= '9') {
        return c - '0' + 52;
    }
    return c == '+' || c == '-' ? 62 : c == '/' || c == '_' ? 63 : -1;
}

bool tjs_base64_decode(char *output, size_t *size, const char *text, size_t length) {
    uint32_t bits = 0;
    int bit_count = 0;
    bool is_padded = false;
    *size = 0;
    for (size_t i = 0; i < length; i++) {
        if (text[i] != '\0' && strchr("= \t\n\f\r", text[i])) {
            is_padded |= text[i] == '=';
            continue;
        }
        int value = value_of(text[i]);
        if (value < 0 || is_padded) {
            return false;
        }
        bits = bits << 6 | (uint32_t)value;
        bit_count += 6;
        if (bit_count >= 8) {
            bit_count -= 8;
            output[(*size)++] = (char)(bits >> bit_count);
        }
    }
    return bit_count != 6;
}
