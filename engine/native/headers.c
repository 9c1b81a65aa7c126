#include "generated/headers.h"

#include "net/http/syntax.h"

#define SEPARATOR ", "

tjs_headers_NullableString tjs_headers_to_lower_token(TJSCall *call, TJSString text) {
    char *lower = tjs_http_is_token(text.data, text.length) ? TJS_Alloc(call, text.length, 1) : NULL;
    for (size_t i = 0; lower && i < text.length; i++) {
        lower[i] = (char)tjs_ascii_lower(text.data[i]);
    }
    return (tjs_headers_NullableString){lower != NULL, {lower, text.length}};
}

tjs_headers_NullableString tjs_headers_to_header_value(TJSCall *call, TJSString text) {
    (void)call;
    TJSHttpText value = tjs_http_trim(text.data, text.length);
    /* The search also ends at a NUL, and `text` has one after it. */
    bool is_valid = strcspn(value.data, "\r\n") >= value.length;
    return (tjs_headers_NullableString){is_valid, {value.data, value.length}};
}

/* Moves `*rest` past its first line. */
static TJSHttpText take_line(TJSString *rest) {
    const char *end = memchr(rest->data, '\n', rest->length);
    TJSHttpText line = {rest->data, end ? (size_t)(end - rest->data) : rest->length};
    size_t taken = line.length + (end != NULL);
    *rest = (TJSString){rest->data + taken, rest->length - taken};
    return line;
}

/* Moves `*rest` past the next header of that name. */
static bool take_value(TJSString *rest, TJSString name, TJSHttpText *value) {
    while (rest->length > 0) {
        TJSHttpText found = take_line(rest);
        *value = take_line(rest);
        if (found.length == name.length && tjs_http_text_is(found, name.data)) {
            return true;
        }
    }
    return false;
}

/* Returns the length, which includes a final separator, and writes unless `output` is NULL. */
static size_t join_values(char *output, TJSString lines, TJSString name) {
    size_t length = 0;
    for (TJSHttpText value; take_value(&lines, name, &value); length += value.length + strlen(SEPARATOR)) {
        if (output) {
            memcpy(output + length, value.data, value.length);
            memcpy(output + length + value.length, SEPARATOR, sizeof SEPARATOR);
        }
    }
    return length;
}

tjs_headers_NullableString tjs_headers_find_header(TJSCall *call, TJSString lines, TJSString name) {
    size_t length = join_values(NULL, lines, name);
    char *joined = length > 0 ? TJS_Alloc(call, length + 1, 1) : NULL;
    if (!joined) {
        return (tjs_headers_NullableString){0};
    }
    return (tjs_headers_NullableString){true, {joined, join_values(joined, lines, name) - strlen(SEPARATOR)}};
}
