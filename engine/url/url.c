/* Reading a parsed URL, and file: URLs. */
#include "url/record.h"

#include <stdlib.h>

void tjs_url_free(TJSUrl *url) {
    free(url->href);
    *url = (TJSUrl){0};
}

/* A query or a fragment, which reads as empty when it is only its prefix. */
static TJSUrlText suffix(TJSUrlText href, size_t start, size_t end) {
    return tjs_url_slice(href, start, end - start > 1 ? end : start);
}

TJSUrlText tjs_url_get(const TJSUrl *url, TJSUrlPart part) {
    TJSUrlText href = {url->href, url->length};
    TJSUrlText empty = {url->href, 0};
    switch (part) {
    case TJS_URL_HREF:
        return href;
    case TJS_URL_PROTOCOL:
        return tjs_url_slice(href, 0, url->scheme_end + 1);
    case TJS_URL_USERNAME:
        return url->has_host ? tjs_url_slice(href, url->scheme_end + strlen("://"), url->username_end) : empty;
    case TJS_URL_PASSWORD:
        return url->host_start > url->username_end + 1 ? tjs_url_slice(href, url->username_end + 1, url->host_start - 1)
                                                       : empty;
    case TJS_URL_HOST:
        return url->has_host ? tjs_url_slice(href, url->host_start, url->path_start) : empty;
    case TJS_URL_HOSTNAME:
        return tjs_url_slice(href, url->host_start, url->host_end);
    case TJS_URL_PORT:
        return url->port >= 0 ? tjs_url_slice(href, url->host_end + 1, url->path_start) : empty;
    case TJS_URL_PATHNAME:
        return tjs_url_slice(href, url->path_start, url->query_start);
    case TJS_URL_SEARCH:
        return suffix(href, url->query_start, url->fragment_start);
    case TJS_URL_HASH:
        return suffix(href, url->fragment_start, url->length);
    }
    return empty;
}

int tjs_url_effective_port(const TJSUrl *url) {
    return url->port >= 0 ? url->port : tjs_url_default_port(url->scheme);
}

static bool has_tuple_origin(const TJSUrl *url) {
    return url->scheme != TJS_URL_SCHEME_OTHER && url->scheme != TJS_URL_SCHEME_FILE;
}

static char *blob_origin(const TJSUrl *url) {
    TJSUrlText path = tjs_url_get(url, TJS_URL_PATHNAME);
    TJSUrl inner;
    if (tjs_url_parse(&inner, path.data, path.length, NULL) == TJS_URL_NO_MEMORY) {
        return NULL;
    }
    bool is_http = tjs_url_is_http(&inner);
    char *origin = is_http ? tjs_url_origin(&inner) : strdup("null");
    tjs_url_free(&inner);
    return origin;
}

char *tjs_url_origin(const TJSUrl *url) {
    if (!has_tuple_origin(url)) {
        return tjs_url_equals(tjs_url_get(url, TJS_URL_PROTOCOL), "blob:") ? blob_origin(url) : strdup("null");
    }
    size_t prefix_length = url->scheme_end + strlen("://");
    TJSUrlText host = tjs_url_get(url, TJS_URL_HOST);
    char *origin = malloc(prefix_length + host.length + 1);
    if (origin) {
        memcpy(origin, url->href, prefix_length);
        memcpy(origin + prefix_length, host.data, host.length);
        origin[prefix_length + host.length] = '\0';
    }
    return origin;
}

bool tjs_url_is_http(const TJSUrl *url) {
    return url->scheme == TJS_URL_SCHEME_HTTP || url->scheme == TJS_URL_SCHEME_HTTPS;
}

bool tjs_url_has_credentials(const TJSUrl *url) {
    return url->username_end != url->host_start;
}

bool tjs_url_is_same_origin(const TJSUrl *first, const TJSUrl *second) {
    TJSUrlText first_host = tjs_url_get(first, TJS_URL_HOST);
    TJSUrlText second_host = tjs_url_get(second, TJS_URL_HOST);
    return has_tuple_origin(first) && first->scheme == second->scheme && first_host.length == second_host.length &&
           memcmp(first_host.data, second_host.data, first_host.length) == 0;
}

TJSUrlStatus tjs_url_from_path(TJSUrl *url, const char *path) {
    *url = (TJSUrl){0};
    if (path[0] != '/') {
        return TJS_URL_INVALID;
    }
    TJSText input = {0};
    tjs_url_buffer_append(&input, (TJSUrlText){"file://", strlen("file://")});
    tjs_url_buffer_encode(&input, (TJSUrlText){path, strlen(path)}, TJS_URL_ENCODE_FILE_PATH);
    TJSUrlText text = tjs_url_buffer_text(&input);
    TJSUrlStatus status = input.has_failed ? TJS_URL_NO_MEMORY : tjs_url_parse(url, text.data, text.length, NULL);
    tjs_text_free(&input);
    return status;
}

static bool has_encoded_slash_or_nul(TJSUrlText path) {
    for (size_t i = 0; i + 2 < path.length; i++) {
        char decoded[3];
        if (path.data[i] == '%' && tjs_url_percent_decode(decoded, path.data + i, sizeof decoded) == 1 &&
            (decoded[0] == '/' || decoded[0] == '\0')) {
            return true;
        }
    }
    return false;
}

TJSUrlStatus tjs_url_to_path(const TJSUrl *url, char **path) {
    *path = NULL;
    TJSUrlText encoded = tjs_url_get(url, TJS_URL_PATHNAME);
    if (url->scheme != TJS_URL_SCHEME_FILE || url->host_end > url->host_start || has_encoded_slash_or_nul(encoded)) {
        return TJS_URL_INVALID;
    }
    *path = calloc(encoded.length + 1, 1);
    if (!*path) {
        return TJS_URL_NO_MEMORY;
    }
    tjs_url_percent_decode(*path, encoded.data, encoded.length);
    return TJS_URL_OK;
}
