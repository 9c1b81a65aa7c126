/* What the files of the URL parser share: a URL taken apart, and the steps that fill one in. */
#ifndef TJS_URL_RECORD_H
#define TJS_URL_RECORD_H

#include "base/text.h"
#include "url/url.h"

#include <string.h>

/* ---- The parser's ways to add to a TJSText ---- */

static inline void tjs_url_buffer_append(TJSText *buffer, TJSUrlText text) {
    tjs_text_append(buffer, text.data, text.length);
}

void tjs_url_buffer_encode(TJSText *buffer, TJSUrlText text, TJSUrlEncodeSet set);
void tjs_url_buffer_append_lowercase(TJSText *buffer, TJSUrlText text);
void tjs_url_buffer_append_number(TJSText *buffer, unsigned number, unsigned radix);

static inline TJSUrlText tjs_url_buffer_text(const TJSText *buffer) {
    return (TJSUrlText){tjs_text_bytes(buffer), buffer->length};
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

/* How much of the start of `text` needs no percent-encoding. */
size_t tjs_url_literal_length(TJSUrlText text, TJSUrlEncodeSet set);

/* ---- Records ---- */

typedef struct TJSUrlRecord {
    TJSText scheme_name;
    TJSText username;
    TJSText password;
    TJSText host;
    TJSText path;     /* each segment after its '/', unless opaque */
    TJSText query;    /* with its '?'; empty for none */
    TJSText fragment; /* with its '#'; empty for none */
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
TJSUrlText tjs_url_strip_newlines(TJSUrlText text, TJSText *storage);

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
bool tjs_url_parse_ipv4(TJSText *output, TJSUrlText text);
bool tjs_url_parse_ipv6(TJSText *output, TJSUrlText text);
bool tjs_url_ends_in_number(TJSUrlText domain);

/* Appends the result of UTS 46's ToASCII, with the URL Standard's flags. */
TJSUrlStatus tjs_url_idna_to_ascii(TJSText *output, TJSUrlText domain);

#endif
