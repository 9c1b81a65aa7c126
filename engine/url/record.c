/* Takes a URL apart into a record, and puts a record together as a URL. */
#include "url/record.h"

#include <stdlib.h>

static const struct {
    const char *name;
    int default_port;
} schemes[] = {
    [TJS_URL_SCHEME_OTHER] = {"", -1},    [TJS_URL_SCHEME_HTTP] = {"http", 80}, [TJS_URL_SCHEME_HTTPS] = {"https", 443},
    [TJS_URL_SCHEME_WS] = {"ws", 80},     [TJS_URL_SCHEME_WSS] = {"wss", 443},  [TJS_URL_SCHEME_FTP] = {"ftp", 21},
    [TJS_URL_SCHEME_FILE] = {"file", -1},
};

TJSUrlScheme tjs_url_scheme_named(TJSUrlText name) {
    for (size_t i = TJS_URL_SCHEME_HTTP; i < sizeof schemes / sizeof *schemes; i++) {
        if (tjs_url_equals(name, schemes[i].name)) {
            return (TJSUrlScheme)i;
        }
    }
    return TJS_URL_SCHEME_OTHER;
}

int tjs_url_default_port(TJSUrlScheme scheme) {
    return schemes[scheme].default_port;
}

void tjs_url_record_copy_scheme(TJSUrlRecord *record, const TJSUrl *url) {
    tjs_url_buffer_append(&record->scheme_name, (TJSUrlText){url->href, url->scheme_end});
    record->scheme = url->scheme;
}

void tjs_url_record_copy_authority(TJSUrlRecord *record, const TJSUrl *url) {
    tjs_url_buffer_append(&record->username, tjs_url_get(url, TJS_URL_USERNAME));
    tjs_url_buffer_append(&record->password, tjs_url_get(url, TJS_URL_PASSWORD));
    tjs_url_buffer_append(&record->host, tjs_url_get(url, TJS_URL_HOSTNAME));
    record->has_host = url->has_host;
    record->port = url->port;
}

void tjs_url_record_copy_path(TJSUrlRecord *record, const TJSUrl *url) {
    tjs_url_buffer_append(&record->path, tjs_url_get(url, TJS_URL_PATHNAME));
    record->has_opaque_path = url->has_opaque_path;
}

void tjs_url_record_copy_query(TJSUrlRecord *record, const TJSUrl *url) {
    tjs_url_buffer_append(&record->query,
                          tjs_url_slice(tjs_url_get(url, TJS_URL_HREF), url->query_start, url->fragment_start));
}

static void append_part(TJSText *href, const TJSText *part) {
    href->has_failed |= part->has_failed;
    tjs_url_buffer_append(href, tjs_url_buffer_text(part));
}

static void serialize_authority(const TJSUrlRecord *record, TJSText *href, TJSUrl *url) {
    if (record->has_host) {
        tjs_url_buffer_append(href, (TJSUrlText){"//", 2});
    }
    append_part(href, &record->username);
    url->username_end = href->length;
    if (record->password.length) {
        tjs_text_push(href, ':');
    }
    append_part(href, &record->password);
    if (record->username.length || record->password.length) {
        tjs_text_push(href, '@');
    }
    url->host_start = href->length;
    append_part(href, &record->host);
    url->host_end = href->length;
    if (record->port >= 0) {
        tjs_text_push(href, ':');
        tjs_url_buffer_append_number(href, (unsigned)record->port, 10);
    }
}

static TJSUrlStatus serialize(const TJSUrlRecord *record, TJSUrl *result) {
    TJSUrl url = {
        .port = record->port,
        .scheme = record->scheme,
        .has_host = record->has_host,
        .has_opaque_path = record->has_opaque_path,
    };
    TJSText href = {0};
    append_part(&href, &record->scheme_name);
    url.scheme_end = href.length;
    tjs_text_push(&href, ':');
    serialize_authority(record, &href, &url);

    /* Without this, a path that starts with an empty segment would be read back as a host. */
    TJSUrlText path = tjs_url_buffer_text(&record->path);
    if (!record->has_host && !record->has_opaque_path && path.length > 1 && path.data[1] == '/') {
        tjs_url_buffer_append(&href, (TJSUrlText){"/.", 2});
    }
    url.path_start = href.length;
    append_part(&href, &record->path);
    url.query_start = href.length;
    append_part(&href, &record->query);
    url.fragment_start = href.length;
    append_part(&href, &record->fragment);
    url.length = href.length;
    url.href = tjs_text_finish(&href);
    if (!url.href) {
        return TJS_URL_NO_MEMORY;
    }
    *result = url;
    return TJS_URL_OK;
}

TJSUrlStatus tjs_url_record_finish(TJSUrlRecord *record, TJSUrlStatus status, TJSUrl *url) {
    if (status == TJS_URL_OK) {
        status = serialize(record, url);
    }
    tjs_text_free(&record->scheme_name);
    tjs_text_free(&record->username);
    tjs_text_free(&record->password);
    tjs_text_free(&record->host);
    tjs_text_free(&record->path);
    tjs_text_free(&record->query);
    tjs_text_free(&record->fragment);
    return status;
}
