/* Where headers came from, so that a server does not pass on a Content-Encoding that fetch() has undone. */
#include "native/records.h"

#include "runtime/entry.h"

#define ENCODING_NAME "content-encoding"

/* A bit for each ContentCoding. */
static const TJSPartType shown_codings_part = {.size = sizeof(unsigned)};

static tjs_records_OptionalContentCoding parse_coding(TJSHttpText name) {
    if (tjs_http_text_is(name, "br")) {
        return (tjs_records_OptionalContentCoding){true, TJS_RECORDS_CONTENT_CODING_BR};
    }
    if (tjs_http_text_is(name, "deflate")) {
        return (tjs_records_OptionalContentCoding){true, TJS_RECORDS_CONTENT_CODING_DEFLATE};
    }
    bool is_gzip = tjs_http_text_is(name, "gzip") || tjs_http_text_is(name, "x-gzip");
    return (tjs_records_OptionalContentCoding){is_gzip, TJS_RECORDS_CONTENT_CODING_GZIP};
}

tjs_records_OptionalContentCoding tjs_records_decoded_coding(TJSCall *call, TJSString content_encoding) {
    (void)call;
    tjs_records_OptionalContentCoding last = {0};
    TJSHttpText name;
    for (const char *list = content_encoding.data; tjs_http_next_item(&list, &name);) {
        if (!tjs_http_text_is(name, "identity") && !(last = parse_coding(name)).has_value) {
            break;
        }
    }
    return last;
}

/* NULL for none, or after failing the call. */
static const TJSHeaderList *origin_of(TJSCall *call, tjs_records_HeaderList *self) {
    tjs_record_fields(call, self); /* they may be the origin */
    return TJS_HasFailed(call) ? NULL : self->origin;
}

/* NULL after failing the call. */
static unsigned *shown_codings(TJSCall *call) {
    unsigned *codings = tjs_part(TJS_GetCallRuntime(call), &shown_codings_part);
    if (!codings) {
        TJS_FailOutOfMemory(call);
    }
    return codings;
}

void tjs_record_note_shown_coding(TJSCall *call, tjs_records_HeaderList *self) {
    const TJSHeaderList *origin = origin_of(call, self);
    const TJSHeaderField *first = origin ? tjs_header_list_find(origin, tjs_http_text(ENCODING_NAME)) : NULL;
    if (!first) {
        return;
    }
    TJSHttpText value = tjs_join_header_values(call, origin, first, ", ");
    tjs_records_OptionalContentCoding coding = tjs_records_decoded_coding(call, (TJSString){value.data, value.length});
    unsigned *codings = coding.has_value ? shown_codings(call) : NULL;
    if (codings) {
        *codings |= 1U << coding.value;
    }
}

bool tjs_records_was_coding_shown(TJSCall *call, tjs_records_ContentCoding coding) {
    const unsigned *codings = shown_codings(call);
    return codings && (*codings & 1U << coding);
}

bool tjs_records_HeaderList_get_may_be_fetched(TJSCall *call, tjs_records_HeaderList *self) {
    if (self->origin || !tjs_header_list_find(&self->fields, tjs_http_text(ENCODING_NAME))) {
        return self->origin;
    }
    const unsigned *codings = shown_codings(call);
    return codings && *codings;
}

bool tjs_record_inherit_origin(TJSCall *call, tjs_records_HeaderList *self, tjs_records_HeaderList *other) {
    const TJSHeaderList *origin = origin_of(call, other);
    if (!origin || self->origin) {
        return !TJS_HasFailed(call);
    }
    TJSHeaderList copy = {.heap = self->fields.heap};
    self->origin = tjs_header_list_extend(&copy, origin) ? js_malloc_rt(copy.heap, sizeof copy) : NULL;
    if (self->origin) {
        *self->origin = copy;
    } else {
        tjs_header_list_clear(&copy);
        TJS_FailOutOfMemory(call);
    }
    return self->origin;
}

void tjs_records_HeaderList_inherit_origin(TJSCall *call, tjs_records_HeaderList *self, tjs_records_HeaderList *other) {
    tjs_record_inherit_origin(call, self, other);
}

tjs_records_ResponseHead *tjs_records_HeaderList_origin(TJSCall *call, tjs_records_HeaderList *self) {
    const TJSHeaderList *origin = origin_of(call, self);
    tjs_records_ResponseHead *copy = origin ? tjs_records_ResponseHead_new(call) : NULL;
    if (copy && !tjs_header_list_extend(&copy->headers.fields, origin)) {
        tjs_response_head_free(copy);
        TJS_FailOutOfMemory(call);
        return NULL;
    }
    return copy;
}
