#include "net/base64.h"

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
