/*
 * The standard's basic URL parser. Every one of its states ends at '?' or '#', so the query and the fragment are cut
 * off first, and what is left is read part by part rather than character by character.
 */
#include "url/record.h"

static bool is_letter(char character) {
    return (character | 0x20) >= 'a' && (character | 0x20) <= 'z';
}

static bool is_newline_or_tab(char character) {
    return (unsigned char)character < ' ' && (character == '\t' || character == '\n' || character == '\r');
}

static bool is_separator_at(const TJSUrlRecord *record, TJSUrlText text, size_t index) {
    return index < text.length &&
           (text.data[index] == '/' || (text.data[index] == '\\' && record->scheme != TJS_URL_SCHEME_OTHER));
}

static TJSUrlText trim(TJSUrlText text) {
    while (text.length && (unsigned char)text.data[0] <= ' ') {
        text = tjs_url_after(text, 1);
    }
    while (text.length && (unsigned char)text.data[text.length - 1] <= ' ') {
        text.length--;
    }
    return text;
}

TJSUrlText tjs_url_strip_newlines(TJSUrlText text, TJSText *storage) {
    size_t start = 0;
    for (size_t i = 0; i < text.length; i++) {
        if (is_newline_or_tab(text.data[i])) {
            tjs_url_buffer_append(storage, tjs_url_slice(text, start, i));
            start = i + 1;
        }
    }
    if (start == 0) {
        return text;
    }
    tjs_url_buffer_append(storage, tjs_url_after(text, start));
    return tjs_url_buffer_text(storage);
}

size_t tjs_url_scheme_length(TJSUrlText text) {
    size_t length = 0;
    for (; length < text.length; length++) {
        char character = text.data[length];
        bool may_follow = tjs_url_is_digit(character) || character == '+' || character == '-' || character == '.';
        if (!is_letter(character) && !(length > 0 && may_follow)) {
            break;
        }
    }
    return length;
}

size_t tjs_url_find_separator(const TJSUrlRecord *record, TJSUrlText text) {
    size_t index = 0;
    while (index < text.length && !is_separator_at(record, text, index)) {
        index++;
    }
    return index;
}

/* ---- Paths ---- */

static bool is_drive_letter(TJSUrlText text) {
    return text.length == 2 && is_letter(text.data[0]) && (text.data[1] == ':' || text.data[1] == '|');
}

static bool starts_with_drive_letter(const TJSUrlRecord *record, TJSUrlText text) {
    return text.length >= 2 && is_drive_letter(tjs_url_slice(text, 0, 2)) &&
           (text.length == 2 || is_separator_at(record, text, 2));
}

/* Whether the first segment of a serialized path is a drive letter in its normal form. */
static bool has_drive(TJSUrlText path) {
    return path.length >= 3 && is_letter(path.data[1]) && path.data[2] == ':' &&
           (path.length == 3 || path.data[3] == '/');
}

/* 1 for ".", 2 for "..", either perhaps percent-encoded; otherwise 0. */
static int count_dots(TJSUrlText segment) {
    char decoded[sizeof "%2e%2e" - 1];
    if (segment.length == 0 || segment.length > sizeof decoded || (segment.data[0] != '.' && segment.data[0] != '%')) {
        return 0;
    }
    TJSUrlText text = {decoded, tjs_url_percent_decode(decoded, segment.data, segment.length)};
    return tjs_url_equals(text, ".") || tjs_url_equals(text, "..") ? (int)text.length : 0;
}

static void shorten_path(TJSUrlRecord *record) {
    TJSUrlText path = tjs_url_buffer_text(&record->path);
    if (record->scheme == TJS_URL_SCHEME_FILE && path.length == 3 && has_drive(path)) {
        return;
    }
    while (path.length && path.data[--path.length] != '/') {
    }
    record->path.length = path.length;
}

/* Appends one segment or more; `text` starts inside the first. */
static void parse_segments(TJSUrlRecord *record, TJSUrlText text) {
    for (;;) {
        TJSUrlText segment = tjs_url_slice(text, 0, tjs_url_find_separator(record, text));
        bool is_last = segment.length == text.length;
        int dots = count_dots(segment);
        if (dots == 2) {
            shorten_path(record);
        }
        if (record->scheme == TJS_URL_SCHEME_FILE && record->path.length == 0 && is_drive_letter(segment)) {
            const char drive[] = {'/', segment.data[0], ':'};
            tjs_url_buffer_append(&record->path, (TJSUrlText){drive, sizeof drive});
        } else if (dots == 0) {
            tjs_text_push(&record->path, '/');
            tjs_url_buffer_encode(&record->path, segment, TJS_URL_ENCODE_PATH);
        } else if (is_last) {
            tjs_text_push(&record->path, '/');
        }
        if (is_last) {
            return;
        }
        text = tjs_url_after(text, segment.length + 1);
    }
}

void tjs_url_parse_path(TJSUrlRecord *record, TJSUrlText text) {
    if (text.length || record->scheme != TJS_URL_SCHEME_OTHER || !record->has_host) {
        parse_segments(record, tjs_url_after(text, is_separator_at(record, text, 0)));
    }
}

static void parse_opaque_path(TJSUrlRecord *record, TJSUrlText text) {
    record->has_opaque_path = true;
    /* A final space stands before a query or a fragment, and has to survive their removal. */
    size_t end = text.length - (text.length && text.data[text.length - 1] == ' ');
    tjs_url_buffer_encode(&record->path, tjs_url_slice(text, 0, end), TJS_URL_ENCODE_C0);
    tjs_url_buffer_encode(&record->path, tjs_url_after(text, end), TJS_URL_ENCODE_PATH);
}

/* For a reference with no authority and no leading separator. */
static void merge_with_base(TJSUrlRecord *record, TJSUrlText text, const TJSUrl *base) {
    tjs_url_record_copy_authority(record, base);
    if (record->scheme != TJS_URL_SCHEME_FILE || !starts_with_drive_letter(record, text)) {
        tjs_url_record_copy_path(record, base);
    }
    if (text.length == 0) {
        tjs_url_record_copy_query(record, base);
        return;
    }
    shorten_path(record);
    parse_segments(record, text);
}

void tjs_url_parse_query(TJSUrlRecord *record, TJSUrlText text) {
    record->query.length = 0;
    tjs_text_push(&record->query, '?');
    tjs_url_buffer_encode(&record->query, text,
                          record->scheme == TJS_URL_SCHEME_OTHER ? TJS_URL_ENCODE_QUERY : TJS_URL_ENCODE_SPECIAL_QUERY);
}

void tjs_url_parse_fragment(TJSUrlRecord *record, TJSUrlText text) {
    tjs_text_push(&record->fragment, '#');
    tjs_url_buffer_encode(&record->fragment, text, TJS_URL_ENCODE_FRAGMENT);
}

/* ---- Authorities ---- */

static void parse_credentials(TJSUrlRecord *record, TJSUrlText text) {
    size_t colon = tjs_url_find(text, ':');
    tjs_url_buffer_encode(&record->username, tjs_url_slice(text, 0, colon), TJS_URL_ENCODE_USERINFO);
    if (colon < text.length) {
        tjs_url_buffer_encode(&record->password, tjs_url_after(text, colon + 1), TJS_URL_ENCODE_USERINFO);
    }
}

/* Reads the authority at the start of `text`, and the path after it. */
static TJSUrlStatus parse_authority(TJSUrlRecord *record, TJSUrlText text) {
    bool is_special = record->scheme != TJS_URL_SCHEME_OTHER;
    while (is_special && is_separator_at(record, text, 0)) {
        text = tjs_url_after(text, 1);
    }
    size_t end = tjs_url_find_separator(record, text);
    size_t host_start = end;
    while (host_start > 0 && text.data[host_start - 1] != '@') {
        host_start--;
    }
    if (host_start > 0) {
        parse_credentials(record, tjs_url_slice(text, 0, host_start - 1));
    }

    TJSUrlText host_and_port = tjs_url_slice(text, host_start, end);
    size_t colon = tjs_url_find_port(host_and_port);
    if (colon == 0 && (is_special || end > 0)) {
        return TJS_URL_INVALID;
    }
    TJSUrlStatus status = tjs_url_parse_host(record, tjs_url_slice(host_and_port, 0, colon));
    if (status == TJS_URL_OK && colon + 1 < host_and_port.length) {
        status = tjs_url_parse_port(record, tjs_url_after(host_and_port, colon + 1));
    }
    if (status == TJS_URL_OK) {
        tjs_url_parse_path(record, tjs_url_after(text, end));
    }
    return status;
}

/* ---- Whole URLs. `base` is NULL here unless it has the record's scheme. ---- */

static TJSUrlStatus parse_file(TJSUrlRecord *record, TJSUrlText text, const TJSUrl *base) {
    record->has_host = true;
    if (is_separator_at(record, text, 0) && is_separator_at(record, text, 1)) {
        text = tjs_url_after(text, 2);
        TJSUrlText host = tjs_url_slice(text, 0, tjs_url_find_separator(record, text));
        if (!is_drive_letter(host)) {
            tjs_url_parse_path(record, tjs_url_after(text, host.length));
            return tjs_url_parse_host(record, host);
        }
    } else if (base && is_separator_at(record, text, 0)) {
        tjs_url_record_copy_authority(record, base);
        TJSUrlText base_path = tjs_url_get(base, TJS_URL_PATHNAME);
        if (has_drive(base_path) && !starts_with_drive_letter(record, tjs_url_after(text, 1))) {
            tjs_url_buffer_append(&record->path, tjs_url_slice(base_path, 0, 3));
        }
    } else if (base) {
        merge_with_base(record, text, base);
        return TJS_URL_OK;
    }
    tjs_url_parse_path(record, text);
    return TJS_URL_OK;
}

static TJSUrlStatus parse_after_scheme(TJSUrlRecord *record, TJSUrlText text, const TJSUrl *base) {
    if (record->scheme == TJS_URL_SCHEME_FILE) {
        return parse_file(record, text, base);
    }
    bool is_rooted = is_separator_at(record, text, 0);
    if (is_rooted && is_separator_at(record, text, 1)) {
        return parse_authority(record, tjs_url_after(text, 2));
    }
    if (!base && record->scheme != TJS_URL_SCHEME_OTHER) {
        return parse_authority(record, text);
    }
    if (is_rooted) {
        if (base) {
            tjs_url_record_copy_authority(record, base);
        }
        tjs_url_parse_path(record, text);
    } else if (base) {
        merge_with_base(record, text, base);
    } else {
        parse_opaque_path(record, text);
    }
    return TJS_URL_OK;
}

static TJSUrlStatus parse_record(TJSUrlRecord *record, TJSUrlText input, const TJSUrl *base) {
    size_t fragment_start = tjs_url_find(input, '#');
    size_t query_start = tjs_url_find(tjs_url_slice(input, 0, fragment_start), '?');
    TJSUrlText text = tjs_url_slice(input, 0, query_start);

    size_t scheme_length = tjs_url_scheme_length(text);
    if (scheme_length > 0 && scheme_length < text.length && text.data[scheme_length] == ':') {
        tjs_url_buffer_append_lowercase(&record->scheme_name, tjs_url_slice(text, 0, scheme_length));
        record->scheme = tjs_url_scheme_named(tjs_url_buffer_text(&record->scheme_name));
        text = tjs_url_after(text, scheme_length + 1);
        if (base && (record->scheme == TJS_URL_SCHEME_OTHER || record->scheme != base->scheme)) {
            base = NULL;
        }
    } else if (base && (!base->has_opaque_path || (fragment_start == 0 && input.length > 0))) {
        tjs_url_record_copy_scheme(record, base);
    } else {
        return TJS_URL_INVALID;
    }

    TJSUrlStatus status = parse_after_scheme(record, text, base);
    if (query_start < fragment_start) {
        tjs_url_parse_query(record, tjs_url_slice(input, query_start + 1, fragment_start));
    }
    if (fragment_start < input.length) {
        tjs_url_parse_fragment(record, tjs_url_after(input, fragment_start + 1));
    }
    return status;
}

TJSUrlStatus tjs_url_parse(TJSUrl *url, const char *input, size_t length, const TJSUrl *base) {
    *url = (TJSUrl){0};
    TJSUrlRecord record = {.port = -1};
    TJSText storage = {0};
    TJSUrlText text = tjs_url_strip_newlines(trim((TJSUrlText){length ? input : "", length}), &storage);
    TJSUrlStatus status = storage.has_failed ? TJS_URL_NO_MEMORY : parse_record(&record, text, base);
    tjs_text_free(&storage);
    return tjs_url_record_finish(&record, status, url);
}
