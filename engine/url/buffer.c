#include "base/ascii.h"
#include "url/record.h"

void tjs_url_buffer_encode(TJSText *buffer, TJSUrlText text, TJSUrlEncodeSet set) {
    size_t literal_length = tjs_url_literal_length(text, set);
    tjs_text_append(buffer, text.data, literal_length);
    if (literal_length == text.length) {
        return;
    }
    text = tjs_url_after(text, literal_length);
    char *output = tjs_text_extend(buffer, tjs_url_percent_encode(NULL, text.data, text.length, set));
    if (output) {
        tjs_url_percent_encode(output, text.data, text.length, set);
    }
}

void tjs_url_buffer_append_lowercase(TJSText *buffer, TJSUrlText text) {
    char *output = tjs_text_extend(buffer, text.length);
    for (size_t i = 0; output && i < text.length; i++) {
        output[i] = tjs_ascii_lower(text.data[i]);
    }
}

void tjs_url_buffer_append_number(TJSText *buffer, unsigned number, unsigned radix) {
    char digits[TJS_MAX_DIGITS];
    char *end = digits + sizeof digits;
    char *start = tjs_format_unsigned(end, number, radix);
    tjs_text_append(buffer, start, (size_t)(end - start));
}
