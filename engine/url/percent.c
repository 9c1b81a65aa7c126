#include "base/ascii.h"
#include "url/record.h"

#include <stdint.h>

#define BIT(set) (1u << TJS_URL_ENCODE_##set)

/* Each names a set and those that include it. */
enum {
    FROM_FORM = BIT(FORM),
    FROM_COMPONENT = BIT(COMPONENT) | FROM_FORM,
    FROM_USERINFO = BIT(USERINFO) | FROM_COMPONENT,
    FROM_PATH = BIT(PATH) | BIT(FILE_PATH) | FROM_USERINFO,
    FROM_QUERY = BIT(QUERY) | BIT(SPECIAL_QUERY) | FROM_PATH,
};

/* The sets that hold each printable character. Every other byte is in all of them. */
static const uint16_t sets_holding[128] = {
    [' '] = FROM_QUERY | BIT(FRAGMENT),
    ['"'] = FROM_QUERY | BIT(FRAGMENT),
    ['<'] = FROM_QUERY | BIT(FRAGMENT),
    ['>'] = FROM_QUERY | BIT(FRAGMENT),
    ['#'] = FROM_QUERY,
    ['`'] = FROM_PATH | BIT(FRAGMENT),
    ['?'] = FROM_PATH,
    ['^'] = FROM_PATH,
    ['{'] = FROM_PATH,
    ['}'] = FROM_PATH,
    ['\\'] = FROM_USERINFO | BIT(FILE_PATH),
    ['|'] = FROM_USERINFO | BIT(FILE_PATH),
    ['/'] = FROM_USERINFO,
    [':'] = FROM_USERINFO,
    [';'] = FROM_USERINFO,
    ['='] = FROM_USERINFO,
    ['@'] = FROM_USERINFO,
    ['['] = FROM_USERINFO,
    [']'] = FROM_USERINFO,
    ['%'] = FROM_COMPONENT | BIT(FILE_PATH),
    ['$'] = FROM_COMPONENT,
    ['&'] = FROM_COMPONENT,
    ['+'] = FROM_COMPONENT,
    [','] = FROM_COMPONENT,
    ['\''] = FROM_FORM | BIT(SPECIAL_QUERY),
    ['!'] = FROM_FORM,
    ['('] = FROM_FORM,
    [')'] = FROM_FORM,
    ['~'] = FROM_FORM,
};

static bool is_in_set(unsigned char byte, TJSUrlEncodeSet set) {
    return byte < ' ' || byte > '~' || (sets_holding[byte] & (1u << set));
}

size_t tjs_url_literal_length(TJSUrlText text, TJSUrlEncodeSet set) {
    size_t length = 0;
    while (length < text.length && !is_in_set((unsigned char)text.data[length], set)) {
        length++;
    }
    return length;
}

size_t tjs_url_percent_encode(char *output, const char *input, size_t length, TJSUrlEncodeSet set) {
    static const char digits[] = "0123456789ABCDEF";
    size_t written = 0;
    for (size_t i = 0; i < length; i++) {
        unsigned char byte = (unsigned char)input[i];
        bool is_plus = byte == ' ' && set == TJS_URL_ENCODE_FORM;
        if (is_plus || !is_in_set(byte, set)) {
            if (output) {
                output[written] = (char)(is_plus ? '+' : byte);
            }
            written++;
            continue;
        }
        if (output) {
            output[written] = '%';
            output[written + 1] = digits[byte >> 4];
            output[written + 2] = digits[byte & 0xf];
        }
        written += 3;
    }
    return written;
}

size_t tjs_url_percent_decode(char *output, const char *input, size_t length) {
    size_t written = 0;
    for (size_t i = 0; i < length; i++) {
        int high = input[i] == '%' && length - i > 2 ? tjs_hex_value(input[i + 1]) : -1;
        int low = high >= 0 ? tjs_hex_value(input[i + 2]) : -1;
        if (low >= 0) {
            output[written++] = (char)(high << 4 | low);
            i += 2;
        } else {
            output[written++] = input[i];
        }
    }
    return written;
}
