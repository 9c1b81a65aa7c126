/* The URL class's setters. Each works on a record, and leaves it alone when the standard ignores the value. */
#include "url/record.h"

static bool has_credentials_or_port(const TJSUrlRecord *record) {
    return record->username.length || record->password.length || record->port >= 0;
}

static bool can_have_credentials_or_port(const TJSUrlRecord *record) {
    return record->host.length && record->scheme != TJS_URL_SCHEME_FILE;
}

static void set_scheme(TJSUrlRecord *record, TJSUrlText value) {
    size_t length = tjs_url_scheme_length(value);
    if (length == 0 || length != tjs_url_find(value, ':')) {
        return;
    }
    TJSText name = {0};
    tjs_url_buffer_append_lowercase(&name, tjs_url_slice(value, 0, length));
    TJSUrlScheme scheme = tjs_url_scheme_named(tjs_url_buffer_text(&name));
    if ((scheme == TJS_URL_SCHEME_OTHER) != (record->scheme == TJS_URL_SCHEME_OTHER) ||
        (scheme == TJS_URL_SCHEME_FILE && has_credentials_or_port(record)) ||
        (record->scheme == TJS_URL_SCHEME_FILE && record->host.length == 0)) {
        tjs_text_free(&name);
        return;
    }
    tjs_text_free(&record->scheme_name);
    record->scheme_name = name;
    record->scheme = scheme;
    if (record->port == tjs_url_default_port(scheme)) {
        record->port = -1;
    }
}

static void set_credential(TJSUrlRecord *record, TJSText *credential, TJSUrlText value) {
    if (can_have_credentials_or_port(record)) {
        credential->length = 0;
        tjs_url_buffer_encode(credential, value, TJS_URL_ENCODE_USERINFO);
    }
}

static void set_port(TJSUrlRecord *record, TJSUrlText value) {
    size_t length = 0;
    while (length < value.length && tjs_url_is_digit(value.data[length])) {
        length++;
    }
    if (length > 0 && can_have_credentials_or_port(record)) {
        tjs_url_parse_port(record, tjs_url_slice(value, 0, length));
    }
}

static TJSUrlStatus set_host(TJSUrlRecord *record, TJSUrlText value, bool allows_port) {
    value.length = tjs_url_find_separator(record, value);
    value.length = tjs_url_find(value, '?');
    value.length = tjs_url_find(value, '#');
    size_t colon = record->scheme == TJS_URL_SCHEME_FILE ? value.length : tjs_url_find_port(value);
    bool has_port = colon < value.length;
    if (record->has_opaque_path || (has_port && !allows_port) ||
        (colon == 0 && (has_port || has_credentials_or_port(record)))) {
        return TJS_URL_OK;
    }
    TJSUrlStatus status = tjs_url_parse_host(record, tjs_url_slice(value, 0, colon));
    if (status == TJS_URL_OK && has_port) {
        set_port(record, tjs_url_after(value, colon + 1));
    }
    return status == TJS_URL_NO_MEMORY ? status : TJS_URL_OK;
}

/* `value` is not empty. The prefix is dropped before the newlines are, as the standard has it. */
static void set_suffix(TJSUrlRecord *record, TJSUrlText value, TJSUrlText stripped, char prefix) {
    TJSUrlText text = tjs_url_after(stripped, value.data[0] == prefix);
    if (prefix == '?') {
        tjs_url_parse_query(record, text);
    } else {
        tjs_url_parse_fragment(record, text);
    }
}

/* `stripped` is `value` without tabs and newlines. */
static TJSUrlStatus set_part(TJSUrlRecord *record, TJSUrlPart part, TJSUrlText value, TJSUrlText stripped) {
    switch (part) {
    case TJS_URL_PROTOCOL:
        set_scheme(record, stripped);
        break;
    case TJS_URL_USERNAME:
    case TJS_URL_PASSWORD:
        set_credential(record, part == TJS_URL_USERNAME ? &record->username : &record->password, value);
        break;
    case TJS_URL_HOST:
    case TJS_URL_HOSTNAME:
        return set_host(record, stripped, part == TJS_URL_HOST);
    case TJS_URL_PORT:
        if (value.length == 0) {
            record->port = -1;
        }
        set_port(record, stripped);
        break;
    case TJS_URL_PATHNAME:
        if (!record->has_opaque_path) {
            record->path.length = 0;
            tjs_url_parse_path(record, stripped);
        }
        break;
    case TJS_URL_SEARCH:
    case TJS_URL_HASH:
        (part == TJS_URL_SEARCH ? &record->query : &record->fragment)->length = 0;
        if (value.length) {
            set_suffix(record, value, stripped, part == TJS_URL_SEARCH ? '?' : '#');
        }
        break;
    case TJS_URL_HREF:
        break;
    }
    return TJS_URL_OK;
}

static TJSUrlStatus copy_with_part(TJSUrl *copy, const TJSUrl *url, TJSUrlPart part, TJSUrlText value) {
    TJSUrlRecord record = {0};
    tjs_url_record_copy_scheme(&record, url);
    tjs_url_record_copy_authority(&record, url);
    tjs_url_record_copy_path(&record, url);
    tjs_url_record_copy_query(&record, url);
    tjs_url_buffer_append(&record.fragment, tjs_url_after(tjs_url_get(url, TJS_URL_HREF), url->fragment_start));

    TJSText storage = {0};
    TJSUrlText stripped = tjs_url_strip_newlines(value, &storage);
    bool has_failed = storage.has_failed || record.host.has_failed;
    TJSUrlStatus status = has_failed ? TJS_URL_NO_MEMORY : set_part(&record, part, value, stripped);
    tjs_text_free(&storage);
    return tjs_url_record_finish(&record, status, copy);
}

TJSUrlStatus tjs_url_set(TJSUrl *url, TJSUrlPart part, const char *value, size_t length) {
    TJSUrl changed = {0};
    TJSUrlStatus status = part == TJS_URL_HREF
                              ? tjs_url_parse(&changed, value, length, NULL)
                              : copy_with_part(&changed, url, part, (TJSUrlText){length ? value : "", length});
    if (status == TJS_URL_OK) {
        tjs_url_free(url);
        *url = changed;
    }
    return status;
}
