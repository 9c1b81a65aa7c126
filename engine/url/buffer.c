#include "base/ascii.h"
#include "url/record.h"

void tjs_url_buffer_encode(TJSText *buffer, TJSUrlText text, TJSUrlEncodeSet set) {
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
    if (number >= radix) {
        tjs_url_buffer_append_number(buffer, number / radix, radix);
    }
    tjs_text_push(buffer, "0123456789abcdef"[number % radix]);
}
