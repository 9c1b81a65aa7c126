#include "net/http/syntax.h"

#include "net/http/transfer.h"

#include <string.h>

static bool is_space(char c) {
    return c == ' ' || c == '\t' || c == '\r' || c == '\n';
}

static bool is_token_character(char c) {
    int lower = tjs_ascii_lower(c);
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

bool tjs_http_names_match(const char *first, const char *second) {
    for (; tjs_ascii_lower(*first) == tjs_ascii_lower(*second); first++, second++) {
        if (!*first) {
            return true;
        }
    }
    return false;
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

int64_t tjs_http_parse_length(const char *text) {
    int64_t length = 0;
    for (const char *digit = text; *digit; digit++) {
        if (*digit < '0' || *digit > '9' || length >= INT64_MAX / 10) {
            return -1;
        }
        length = length * 10 + (*digit - '0');
    }
    return *text ? length : -1;
}

const char *tjs_http_find_header(const TJSHttpHeader *headers, size_t count, const char *name) {
    for (size_t i = 0; i < count; i++) {
        if (tjs_http_names_match(headers[i].name, name)) {
            return headers[i].value;
        }
    }
    return NULL;
}
