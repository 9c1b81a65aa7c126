#include "net/http/request_headers.h"

#include "net/http/syntax.h"

#include <string.h>

const char *tjs_request_headers_find(const TJSRequestHeaders *headers, const char *name) {
    return tjs_http_find_header(headers->items, headers->count, name);
}

void tjs_request_headers_remove(TJSRequestHeaders *headers, const char *name) {
    size_t kept = 0;
    for (size_t i = 0; i < headers->count; i++) {
        if (!tjs_http_names_match(headers->items[i].name, name)) {
            headers->items[kept++] = headers->items[i];
        }
    }
    headers->count = kept;
}

static bool check_syntax(const TJSRequestHeaders *headers, TJSNetError *error) {
    for (size_t i = 0; i < headers->count; i++) {
        const TJSHttpHeader *header = &headers->items[i];
        if (!tjs_http_is_token(header->name, strlen(header->name)) || strpbrk(header->value, "\r\n")) {
            return tjs_net_fail(error, TJS_NET_BAD_ARGUMENT, "a request header is not valid HTTP");
        }
    }
    return true;
}

/* A length that disagreed with the body would let one request pass for two. */
static bool take_framing(TJSRequestHeaders *headers, int64_t *body_size, TJSNetError *error) {
    const char *stated = tjs_request_headers_find(headers, "content-length");
    if (stated) {
        int64_t stated_size = tjs_http_parse_length(stated);
        if (stated_size < 0 || (*body_size >= 0 && stated_size != *body_size)) {
            return tjs_net_fail(error, TJS_NET_BAD_UPLOAD, "Content-Length is %s, which is not the body's size",
                                stated);
        }
        *body_size = stated_size;
        tjs_request_headers_remove(headers, "content-length");
    }
    tjs_request_headers_remove(headers, "transfer-encoding");
    return true;
}

bool tjs_request_headers_check(TJSRequestHeaders *headers, int64_t *body_size, TJSNetError *error) {
    return check_syntax(headers, error) && take_framing(headers, body_size, error);
}

static void add_if_missing(TJSRequestHeaders *headers, const char *name, const char *value) {
    if (!tjs_request_headers_find(headers, name)) {
        headers->items[headers->count++] = (TJSHttpHeader){name, value};
    }
}

void tjs_request_headers_add_defaults(TJSRequestHeaders *headers, const char *user_agent) {
    add_if_missing(headers, "Accept", "*/*");
    add_if_missing(headers, "User-Agent", user_agent);
}

TJSRequestHeaders tjs_request_headers_authorize(TJSRequestHeaders headers, const char *authorization) {
    if (authorization) {
        add_if_missing(&headers, "Authorization", authorization);
    }
    return headers;
}
