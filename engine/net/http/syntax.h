/* The small pieces of HTTP's grammar. None depends on the locale. */
#ifndef TJS_NET_HTTP_SYNTAX_H
#define TJS_NET_HTTP_SYNTAX_H

#include "base/ascii.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct TJSHttpText {
    const char *data;
    size_t length;
} TJSHttpText;

bool tjs_http_is_token(const char *text, size_t length);

/* Without regard to ASCII case. */
bool tjs_http_text_is(TJSHttpText text, const char *other);
bool tjs_http_names_match(const char *first, const char *second);

/* Without the spaces, tabs and line ends around it. */
TJSHttpText tjs_http_trim(const char *text, size_t length);

/* Moves `*list` past its next comma-separated item, skipping empty ones. False at the end. */
bool tjs_http_next_item(const char **list, TJSHttpText *item);

/* -1 unless `text` is a decimal number that fits. */
int64_t tjs_http_parse_length(const char *text);

#endif
