/* The small pieces of HTTP's grammar. None depends on the locale. */
#ifndef TJS_NET_HTTP_SYNTAX_H
#define TJS_NET_HTTP_SYNTAX_H

#include "base/ascii.h"
#include "base/text.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <txiki.h>

typedef struct TJSHttpText {
    const char *data;
    size_t length;
} TJSHttpText;

bool tjs_http_is_token(const char *text, size_t length);

/* Without regard to ASCII case. */
bool tjs_http_text_is(TJSHttpText text, const char *other);

static inline bool tjs_http_names_match(const char *first, const char *second) {
    return tjs_equals_any_case(first, second);
}

/* The value of the first header of that name, in any case, or NULL. */
const char *tjs_http_find_header(const TJSHttpHeader *headers, size_t count, const char *name);

/* Without the spaces, tabs and line ends around it. */
TJSHttpText tjs_http_trim(const char *text, size_t length);

/* Moves `*list` past its next comma-separated item, skipping empty ones. False at the end. */
bool tjs_http_next_item(const char **list, TJSHttpText *item);

/* A URL arrives as bytes and its parser takes text, so this percent-encodes each byte that is not ASCII. */
void tjs_http_append_url_bytes(TJSText *text, TJSHttpText url);

/* The value of a Content-Length header, or -1. */
static inline int64_t tjs_http_parse_length(const char *text) {
    return tjs_parse_decimal(text);
}

#endif
