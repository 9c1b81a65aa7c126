/* The forms in which scripts and the network read a HeaderList. */
#include "native/records.h"

#include <stdlib.h>

/* ---- Reading one name ---- */

TJSHttpText tjs_join_header_values(TJSCall *call, const TJSHeaderList *list, const TJSHeaderField *first,
                                   const char *separator) {
    if (!first->next) {
        return tjs_header_value(list, first);
    }
    size_t size = 0;
    for (const TJSHeaderField *field = first; field; field = tjs_header_next_of_name(list, field)) {
        size += field->value_length + strlen(separator);
    }
    char *joined = TJS_Alloc(call, size, 1);
    if (!joined) {
        return tjs_http_text("");
    }
    char *end = joined;
    for (const TJSHeaderField *field = first; field; field = tjs_header_next_of_name(list, field)) {
        end = stpcpy(stpcpy(end, field == first ? "" : separator), tjs_header_value(list, field).data);
    }
    return (TJSHttpText){joined, (size_t)(end - joined)};
}

static const TJSHeaderField *find_for_script(TJSCall *call, tjs_records_HeaderList *self, TJSString name) {
    if (self->origin && TJS_IS_NAMED(tjs_to_http_text(name), "content-encoding")) {
        tjs_record_note_shown_coding(call, self);
    }
    return tjs_header_list_find(tjs_record_fields(call, self), tjs_to_http_text(name));
}

tjs_records_NullableString tjs_records_HeaderList_get(TJSCall *call, tjs_records_HeaderList *self, TJSString name) {
    const TJSHeaderField *first = find_for_script(call, self, name);
    if (!first) {
        return (tjs_records_NullableString){0};
    }
    TJSHttpText joined = tjs_join_header_values(call, &self->fields, first, ", ");
    return (tjs_records_NullableString){true, tjs_bytes_to_script(call, joined)};
}

bool tjs_records_HeaderList_has(TJSCall *call, tjs_records_HeaderList *self, TJSString name) {
    return find_for_script(call, self, name);
}

tjs_records_StringArray tjs_records_HeaderList_get_all(TJSCall *call, tjs_records_HeaderList *self, TJSString name) {
    const TJSHeaderList *list = tjs_record_fields(call, self);
    const TJSHeaderField *first = tjs_header_list_find(list, tjs_to_http_text(name));
    size_t count = 0;
    for (const TJSHeaderField *field = first; field; field = tjs_header_next_of_name(list, field)) {
        count++;
    }
    TJSString *values = TJS_Alloc(call, count, sizeof *values);
    count = 0;
    for (const TJSHeaderField *field = first; values && field; field = tjs_header_next_of_name(list, field)) {
        values[count++] = tjs_bytes_to_script(call, tjs_header_value(list, field));
    }
    return (tjs_records_StringArray){values, count};
}

/* ---- Reading all ---- */

typedef enum Combining {
    COMBINE_NONE,
    COMBINE_FOR_SCRIPTS,
    COMBINE_FOR_WIRE, /* where cookies are separated by semicolons */
} Combining;

/* NULL when there are none, or after failing the call. */
static TJSHttpHeader *list_headers(TJSCall *call, const TJSHeaderList *list, Combining combining, size_t *count) {
    size_t bound = tjs_header_list_bound(list);
    TJSHttpHeader *headers = bound > 0 ? TJS_Alloc(call, bound, sizeof *headers) : NULL;
    *count = 0;
    for (const TJSHeaderField *field = NULL; headers && (field = tjs_header_list_next(list, field));) {
        TJSHttpText name = tjs_header_name(list, field);
        if (combining == COMBINE_NONE) {
            headers[(*count)++] = (TJSHttpHeader){name.data, tjs_header_value(list, field).data};
        } else if (field->is_first && TJS_IS_NAMED(name, "set-cookie")) {
            for (const TJSHeaderField *cookie = field; cookie; cookie = tjs_header_next_of_name(list, cookie)) {
                headers[(*count)++] = (TJSHttpHeader){name.data, tjs_header_value(list, cookie).data};
            }
        } else if (field->is_first) {
            const char *separator = combining == COMBINE_FOR_WIRE && TJS_IS_NAMED(name, "cookie") ? "; " : ", ";
            headers[(*count)++] = (TJSHttpHeader){name.data, tjs_join_header_values(call, list, field, separator).data};
        }
    }
    return headers;
}

const TJSHttpHeader *tjs_record_wire_headers(TJSCall *call, tjs_records_HeaderList *self, size_t *count) {
    *count = 0;
    return self ? list_headers(call, tjs_record_fields(call, self), COMBINE_FOR_WIRE, count) : NULL;
}

static tjs_records_HeaderPairArray to_pairs(TJSCall *call, tjs_records_HeaderList *self, const TJSHttpHeader *headers,
                                            size_t count) {
    tjs_records_HeaderPair *pairs = TJS_Alloc(call, count, sizeof *pairs);
    for (size_t i = 0; pairs && i < count; i++) {
        pairs[i].name = TJS_String(headers[i].name);
        pairs[i].value = tjs_bytes_to_script(call, tjs_http_text(headers[i].value));
    }
    if (tjs_header_list_find(&self->fields, tjs_http_text("content-encoding"))) {
        tjs_record_note_shown_coding(call, self);
    }
    return (tjs_records_HeaderPairArray){pairs, pairs ? count : 0};
}

tjs_records_HeaderPairArray tjs_records_HeaderList_entries(TJSCall *call, tjs_records_HeaderList *self) {
    size_t count;
    const TJSHttpHeader *headers = list_headers(call, tjs_record_fields(call, self), COMBINE_NONE, &count);
    return to_pairs(call, self, headers, count);
}

tjs_records_HeaderPairArray tjs_records_HeaderList_combined(TJSCall *call, tjs_records_HeaderList *self) {
    size_t count;
    const TJSHttpHeader *headers = list_headers(call, tjs_record_fields(call, self), COMBINE_FOR_WIRE, &count);
    return to_pairs(call, self, headers, count);
}

/* Only cookies share a name. Each was appended after those before it, so their text lies in that order. */
static int compare_headers(const void *first_pointer, const void *second_pointer) {
    const TJSHttpHeader *first = first_pointer;
    const TJSHttpHeader *second = second_pointer;
    int order = strcmp(first->name, second->name);
    return order != 0 ? order : (first->value > second->value) - (first->value < second->value);
}

static const char *to_lower_case(TJSCall *call, const char *name) {
    size_t length = strlen(name);
    char *lower = TJS_Alloc(call, length + 1, 1);
    for (size_t i = 0; lower && i < length; i++) {
        lower[i] = tjs_ascii_lower(name[i]);
    }
    return lower ? lower : name;
}

tjs_records_HeaderPairArray tjs_records_HeaderList_sorted(TJSCall *call, tjs_records_HeaderList *self) {
    size_t count;
    TJSHttpHeader *headers = list_headers(call, tjs_record_fields(call, self), COMBINE_FOR_SCRIPTS, &count);
    for (size_t i = 0; i < count; i++) {
        headers[i].name = to_lower_case(call, headers[i].name);
    }
    if (count > 1 && !TJS_HasFailed(call)) {
        qsort(headers, count, sizeof *headers, compare_headers);
    }
    return to_pairs(call, self, headers, count);
}
