#include "net/http/syntax.h"

#include <string.h>

static bool is_space(char c) {
    return c == ' ' || c == '\t' || c == '\r' || c == '\n';
}

static bool is_token_character(char c) {
    char lower = tjs_ascii_lower(c);
    return (lower >= 'a' && lower <= 'z') || c == '-' || (c >= '0' && c <= '9') || (c && strchr("!#$%&'*+.^_`|~", c));
}

bool tjs_http_is_token(const char *text, size_t length) {
    for (size_t i = 0; i < length; i++) {
        if (!is_token_character(text[i])) {
            return false;
        }
    }
    return length > 0;
}

bool tjs_http_text_is(TJSHttpText text, const char *other) {
    for (size_t i = 0; i < text.length; i++) {
        if (!other[i] || tjs_ascii_lower(text.data[i]) != tjs_ascii_lower(other[i])) {
            return false;
        }
    }
    return !other[text.length];
}

TJSHttpText tjs_http_trim(const char *text, size_t length) {
    while (length > 0 && is_space(text[length - 1])) {
        length--;
    }
    while (length > 0 && is_space(*text)) {
        text++;
        length--;
    }
    return (TJSHttpText){text, length};
}

bool tjs_http_next_item(const char **list, TJSHttpText *item) {
    *list += strspn(*list, ", \t");
    size_t length = strcspn(*list, ",");
    *item = tjs_http_trim(*list, length);
    *list += length;
    return length > 0;
}

const char *tjs_http_find_header(const TJSHttpHeader *headers, size_t count, const char *name) {
    for (size_t i = 0; i < count; i++) {
        if (tjs_http_names_match(headers[i].name, name)) {
            return headers[i].value;
        }
    }
    return NULL;
}

void tjs_http_append_url_bytes(TJSText *text, TJSHttpText url) {
    size_t start = 0;
    for (size_t i = 0; i < url.length; i++) {
        uint8_t byte = (uint8_t)url.data[i];
        if (byte >= 0x80) {
            tjs_text_append(text, url.data + start, i - start);
            tjs_text_printf(text, "%%%02X", byte);
            start = i + 1;
        }
    }
    tjs_text_append(text, url.data + start, url.length - start);
}
