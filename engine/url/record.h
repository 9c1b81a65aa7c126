/* What the files of the URL parser share: a URL taken apart, and the steps that fill one in. */
#ifndef TJS_URL_RECORD_H
#define TJS_URL_RECORD_H

#include "url/url.h"

#include <string.h>

/* Growing text. A zeroed one is empty. Once memory runs out it stays failed, so callers check only at the end. */
typedef struct TJSUrlBuffer {
    char *heap; /* NULL while the text fits in `small` */
    size_t length;
    size_t capacity;
    bool has_failed;
    char small[87];
} TJSUrlBuffer;

char *tjs_url_buffer_extend_on_heap(TJSUrlBuffer *buffer, size_t length);

/* Makes the text `length` bytes longer and returns where they go, or NULL. */
static inline char *tjs_url_buffer_extend(TJSUrlBuffer *buffer, size_t length) {
    if (buffer->heap || buffer->has_failed || length > sizeof buffer->small - buffer->length) {
        return tjs_url_buffer_extend_on_heap(buffer, length);
    }
    buffer->length += length;
    return buffer->small + buffer->length - length;
}

static inline void tjs_url_buffer_append(TJSUrlBuffer *buffer, TJSUrlText text) {
    char *output = text.length ? tjs_url_buffer_extend(buffer, text.length) : NULL;
    if (output) {
        memcpy(output, text.data, text.length);
    }
}

static inline void tjs_url_buffer_push(TJSUrlBuffer *buffer, char character) {
    char *output = tjs_url_buffer_extend(buffer, 1);
    if (output) {
        *output = character;
    }
}

void tjs_url_buffer_encode(TJSUrlBuffer *buffer, TJSUrlText text, TJSUrlEncodeSet set);
void tjs_url_buffer_append_lowercase(TJSUrlBuffer *buffer, TJSUrlText text);
void tjs_url_buffer_append_number(TJSUrlBuffer *buffer, unsigned number, unsigned radix);
void tjs_url_buffer_free(TJSUrlBuffer *buffer);

static inline TJSUrlText tjs_url_buffer_text(const TJSUrlBuffer *buffer) {
    return (TJSUrlText){buffer->heap ? buffer->heap : buffer->small, buffer->length};
}

/* ---- Text ---- */

static inline TJSUrlText tjs_url_slice(TJSUrlText text, size_t start, size_t end) {
    return (TJSUrlText){text.data + start, end - start};
}

static inline TJSUrlText tjs_url_after(TJSUrlText text, size_t start) {
    return tjs_url_slice(text, start, text.length);
}

/* The index of `character`, or the length. */
static inline size_t tjs_url_find(TJSUrlText text, char character) {
    const char *found = text.length ? memchr(text.data, character, text.length) : NULL;
    return found ? (size_t)(found - text.data) : text.length;
}

static inline bool tjs_url_equals(TJSUrlText text, const char *literal) {
    return text.length == strlen(literal) && memcmp(text.data, literal, text.length) == 0;
}

static inline bool tjs_url_is_digit(char character) {
    return character >= '0' && character <= '9';
}

/* -1 for anything but a hexadecimal digit. */
int tjs_url_hex_value(char character);

/* ---- Records ---- */

typedef struct TJSUrlRecord {
    TJSUrlBuffer scheme_name;
    TJSUrlBuffer username;
    TJSUrlBuffer password;
    TJSUrlBuffer host;
    TJSUrlBuffer path;     /* each segment after its '/', unless opaque */
    TJSUrlBuffer query;    /* with its '?'; empty for none */
    TJSUrlBuffer fragment; /* with its '#'; empty for none */
    int port;
    TJSUrlScheme scheme;
    bool has_host;
    bool has_opaque_path;
} TJSUrlRecord;

void tjs_url_record_copy_scheme(TJSUrlRecord *record, const TJSUrl *url);
void tjs_url_record_copy_authority(TJSUrlRecord *record, const TJSUrl *url);
void tjs_url_record_copy_path(TJSUrlRecord *record, const TJSUrl *url);
void tjs_url_record_copy_query(TJSUrlRecord *record, const TJSUrl *url);

/* Frees the record, after writing it to `url` if `status` is OK. Returns the final status. */
TJSUrlStatus tjs_url_record_finish(TJSUrlRecord *record, TJSUrlStatus status, TJSUrl *url);

TJSUrlScheme tjs_url_scheme_named(TJSUrlText name);
int tjs_url_default_port(TJSUrlScheme scheme);

/* ---- Steps of the parser, which the setters take too ---- */

/* `text` without tabs and newlines, kept in `storage` if there were any. */
TJSUrlText tjs_url_strip_newlines(TJSUrlText text, TJSUrlBuffer *storage);

/* How much of the start of `text` could be a scheme. */
size_t tjs_url_scheme_length(TJSUrlText text);

/* The index of the first path separator, or the length. */
size_t tjs_url_find_separator(const TJSUrlRecord *record, TJSUrlText text);

/* The index of the ':' before a port, or the length. */
size_t tjs_url_find_port(TJSUrlText text);

/* Each leaves the record as it was on failure. */
TJSUrlStatus tjs_url_parse_host(TJSUrlRecord *record, TJSUrlText text);
TJSUrlStatus tjs_url_parse_port(TJSUrlRecord *record, TJSUrlText digits);

/* `text` is whatever follows the authority, up to the query. */
void tjs_url_parse_path(TJSUrlRecord *record, TJSUrlText text);

/* `text` comes without its '?' or '#'. */
void tjs_url_parse_query(TJSUrlRecord *record, TJSUrlText text);
void tjs_url_parse_fragment(TJSUrlRecord *record, TJSUrlText text);

/* Each appends the serialized address. */
bool tjs_url_parse_ipv4(TJSUrlBuffer *output, TJSUrlText text);
bool tjs_url_parse_ipv6(TJSUrlBuffer *output, TJSUrlText text);
bool tjs_url_ends_in_number(TJSUrlText domain);

/* Appends the result of UTS 46's ToASCII, with the URL Standard's flags. */
TJSUrlStatus tjs_url_idna_to_ascii(TJSUrlBuffer *output, TJSUrlText domain);

#endif
