/*
 * The records of records.idl.ts, as the transfer layer and the server take and give them. A request's or a response's
 * head is a header list with the rest of the message's first lines, so each message is one native object. All of it is
 * in the engine's heap. Text is held as the bytes that go on the wire, and converted only when a script reads or writes
 * it.
 */
#ifndef TJS_NATIVE_RECORDS_H
#define TJS_NATIVE_RECORDS_H

#include "generated/records.h"
#include "native/header_list.h"
#include "net/http/transfer.h"

struct tjs_records_HeaderList {
    TJSHeaderList fields;
    TJSHeaderList *origin; /* NULL, `fields` itself in a fetched response, or a copy of such a one's */
    /* In a Transfer: the response, until something wants more of it than its status. See tjs_record_fields(). */
    const TJSTransferResponse *uncopied;
    bool is_request; /* it is a RequestHead */
};

struct tjs_records_RequestHead {
    tjs_records_HeaderList headers;
    char *method;       /* NULL for GET */
    TJSUrl url;         /* its `href` is in the engine's heap, or NULL */
    bool is_url_parsed; /* else `url` has only its text, which is an http: or https: URL or empty */
};

struct tjs_records_ResponseHead {
    tjs_records_HeaderList headers;
    char *status_text; /* NULL when empty, as is the next */
    char *url;
    uint16_t status;
    tjs_records_HeadType type;
    bool is_redirected;
    bool is_immutable;
};

/* A record of that size which starts with an empty header list, and is otherwise zeroed. NULL when memory runs out. */
void *tjs_record_new(TJSRuntime *runtime, size_t size);
void tjs_record_free(tjs_records_HeaderList *record);

/* Gives `self` a copy of the origin of `other`, if that has one. False after failing the call. */
bool tjs_record_inherit_origin(TJSCall *call, tjs_records_HeaderList *self, tjs_records_HeaderList *other);

/* Call when a script learns of the Content-Encoding in `self`. */
void tjs_record_note_shown_coding(TJSCall *call, tjs_records_HeaderList *self);

/* The values of the name whose first field is `first`. The result ends in a NUL, and lasts for the call. */
TJSHttpText tjs_join_header_values(TJSCall *call, const TJSHeaderList *list, const TJSHeaderField *first,
                                   const char *separator);

/* The headers as they go on the wire, for as long as the call lasts and `self` is unchanged. `self` may be NULL. */
const TJSHttpHeader *tjs_record_wire_headers(TJSCall *call, tjs_records_HeaderList *self, size_t *count);

/* For a request that the server received. `header_lines` has a line for each name and each value. NULL without memory.
 */
tjs_records_RequestHead *tjs_request_head_new(TJSRuntime *runtime, const char *method, TJSHttpText url,
                                              TJSHttpText header_lines);

/* Makes an empty head that of a fetched response, which must last as long as it does. */
void tjs_response_head_receive(tjs_records_ResponseHead *self, const TJSTransferResponse *response);

/* Copies the headers, the URL and the status text from `uncopied`, or else fails the call. */
void tjs_response_head_copy_text(TJSCall *call, tjs_records_ResponseHead *self);

/* Most fetched responses are read with no look at their headers, so these are listed on first use. */
static inline TJSHeaderList *tjs_record_fields(TJSCall *call, tjs_records_HeaderList *self) {
    if (self->uncopied) {
        tjs_response_head_copy_text(call, (tjs_records_ResponseHead *)self);
    }
    return &self->fields;
}

void tjs_response_head_free(tjs_records_ResponseHead *self);

bool tjs_is_forbidden_method(TJSHttpText method);

/* Most names are told apart by their length. */
#define TJS_IS_NAMED(name, literal) ((name).length == sizeof(literal) - 1 && tjs_http_text_is(name, literal))

static inline TJSHttpText tjs_to_http_text(TJSString string) {
    return (TJSHttpText){string.data, string.length};
}

static inline TJSHttpText tjs_http_text(const char *text) {
    return (TJSHttpText){text ? text : "", text ? strlen(text) : 0};
}

/* Scripts hold bytes as characters up to U+00FF, which reach C as UTF-8. The results last for the call. */
TJSString tjs_bytes_to_script(TJSCall *call, TJSHttpText bytes);

/* False when `text` has a higher character, or after failing the call. */
bool tjs_bytes_from_script(TJSCall *call, TJSString text, TJSHttpText *bytes);

#endif
