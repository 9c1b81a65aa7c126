/* The HeaderList class: what scripts may put in a header list. */
#include "native/records.h"

#include "base/utf8.h"
#include "bindings/string_record.h"

/* UTF-8 sequences that start with this byte or a higher one are above U+00FF. */
#define FIRST_WIDE_LEAD 0xc4

/* ---- Text ---- */

static uint8_t highest_byte(TJSHttpText text) {
    uint8_t highest = 0;
    for (size_t i = 0; i < text.length; i++) {
        highest = (uint8_t)text.data[i] > highest ? (uint8_t)text.data[i] : highest;
    }
    return highest;
}

TJSString tjs_bytes_to_script(TJSCall *call, TJSHttpText bytes) {
    if (highest_byte(bytes) < 0x80) {
        return (TJSString){bytes.data, bytes.length};
    }
    char *utf8 = TJS_Alloc(call, bytes.length, 2);
    return (TJSString){utf8, utf8 ? tjs_utf8_from_latin1(utf8, (const uint8_t *)bytes.data, bytes.length) : 0};
}

bool tjs_bytes_from_script(TJSCall *call, TJSString text, TJSHttpText *bytes) {
    *bytes = tjs_to_http_text(text);
    uint8_t highest = highest_byte(*bytes);
    if (highest < 0x80) {
        return true;
    }
    uint8_t *latin1 = highest < FIRST_WIDE_LEAD ? TJS_Alloc(call, text.length + 1, 1) : NULL;
    if (latin1) {
        *bytes = (TJSHttpText){(const char *)latin1, tjs_utf8_to_latin1(latin1, text.data, text.length)};
    }
    return latin1;
}

/* A NUL comes somewhere after `trimmed`. The search also ends at one within it. */
static bool is_valid_value(TJSHttpText trimmed) {
    return strcspn(trimmed.data, "\r\n") >= trimmed.length;
}

bool tjs_records_is_token(TJSCall *call, TJSString text) {
    (void)call;
    return tjs_http_is_token(text.data, text.length);
}

bool tjs_records_is_header_value(TJSCall *call, TJSString text) {
    (void)call;
    return is_valid_value(tjs_http_trim(text.data, text.length));
}

/* ---- Making and freeing ---- */

void *tjs_record_new(TJSRuntime *runtime, size_t size) {
    JSRuntime *heap = JS_GetRuntime(TJS_GetJSContext(runtime));
    tjs_records_HeaderList *record = js_mallocz_rt(heap, size);
    if (record) {
        record->fields.heap = heap;
    }
    return record;
}

void tjs_record_free(tjs_records_HeaderList *record) {
    JSRuntime *heap = record->fields.heap;
    if (record->origin && record->origin != &record->fields) {
        tjs_header_list_clear(record->origin);
        js_free_rt(heap, record->origin);
    }
    tjs_header_list_clear(&record->fields);
    js_free_rt(heap, record);
}

tjs_records_HeaderList *tjs_records_HeaderList_new(TJSCall *call) {
    tjs_records_HeaderList *self = tjs_record_new(TJS_GetCallRuntime(call), sizeof *self);
    if (!self) {
        TJS_FailOutOfMemory(call);
    }
    return self;
}

void tjs_records_HeaderList_finalize(TJSCall *call, tjs_records_HeaderList *self) {
    (void)call;
    tjs_record_free(self);
}

/* ---- Changing ---- */

/* Where the item of a comma-separated value that begins at `start` ends. A comma between quotes does not end it. */
static size_t find_item_end(TJSHttpText value, size_t start) {
    bool is_quoted = false;
    size_t end = start;
    for (; end < value.length && (is_quoted || value.data[end] != ','); end++) {
        if (value.data[end] == '"') {
            is_quoted = !is_quoted;
        } else if (is_quoted && value.data[end] == '\\' && end + 1 < value.length) {
            end++;
        }
    }
    return end;
}

bool tjs_is_forbidden_method(TJSHttpText method) {
    return TJS_IS_NAMED(method, "connect") || TJS_IS_NAMED(method, "trace") || TJS_IS_NAMED(method, "track");
}

static bool is_forbidden_override(TJSHttpText name, TJSHttpText value) {
    if (!TJS_IS_NAMED(name, "x-http-method") && !TJS_IS_NAMED(name, "x-http-method-override") &&
        !TJS_IS_NAMED(name, "x-method-override")) {
        return false;
    }
    for (size_t start = 0, end; start < value.length; start = end + 1) {
        end = find_item_end(value, start);
        if (tjs_is_forbidden_method(tjs_http_trim(value.data + start, end - start))) {
            return true;
        }
    }
    return false;
}

typedef bool AddFunction(TJSHeaderList *list, TJSHttpText name, TJSHttpText value);

static tjs_records_OptionalHeaderFault add(TJSCall *call, tjs_records_HeaderList *self, TJSString name, TJSString given,
                                           AddFunction *add_valid) {
    TJSHttpText value;
    if (!tjs_bytes_from_script(call, given, &value)) {
        return (tjs_records_OptionalHeaderFault){true, TJS_RECORDS_HEADER_FAULT_NOT_BYTES};
    }
    if (!tjs_http_is_token(name.data, name.length)) {
        return (tjs_records_OptionalHeaderFault){true, TJS_RECORDS_HEADER_FAULT_NAME};
    }
    value = tjs_http_trim(value.data, value.length);
    if (!is_valid_value(value)) {
        return (tjs_records_OptionalHeaderFault){true, TJS_RECORDS_HEADER_FAULT_VALUE};
    }
    bool is_ignored = self->is_request && is_forbidden_override(tjs_to_http_text(name), value);
    if (!is_ignored && !add_valid(tjs_record_fields(call, self), tjs_to_http_text(name), value)) {
        TJS_FailOutOfMemory(call);
    }
    return (tjs_records_OptionalHeaderFault){0};
}

tjs_records_OptionalHeaderFault tjs_records_HeaderList_append(TJSCall *call, tjs_records_HeaderList *self,
                                                              TJSString name, TJSString value) {
    return add(call, self, name, value, tjs_header_list_append);
}

tjs_records_OptionalHeaderFault tjs_records_HeaderList_set(TJSCall *call, tjs_records_HeaderList *self, TJSString name,
                                                           TJSString value) {
    return add(call, self, name, value, tjs_header_list_set);
}

void tjs_records_HeaderList_set_default(TJSCall *call, tjs_records_HeaderList *self, TJSString name, TJSString value) {
    if (!tjs_header_list_find(tjs_record_fields(call, self), tjs_to_http_text(name)) &&
        add(call, self, name, value, tjs_header_list_append).has_value) {
        TJS_Fail(call, "TypeError", NULL, "the default header is not valid");
    }
}

typedef struct RecordReader {
    TJSCall *call;
    tjs_records_HeaderList *list;
    tjs_records_OptionalRecordFault result;
} RecordReader;

static bool check_byte_string(void *user, TJSString text) {
    if (text.data && highest_byte(tjs_to_http_text(text)) < FIRST_WIDE_LEAD) {
        return true;
    }
    tjs_records_RecordFault fault = {
        text.data ? TJS_RECORDS_RECORD_FAULT_KIND_NOT_BYTES : TJS_RECORDS_RECORD_FAULT_KIND_SYMBOL, text};
    ((RecordReader *)user)->result = (tjs_records_OptionalRecordFault){true, fault};
    return false;
}

static bool append_entry(void *user, TJSString name, TJSString value) {
    RecordReader *reader = user;
    if (!value.data) {
        return check_byte_string(reader, value);
    }
    tjs_records_OptionalHeaderFault fault = add(reader->call, reader->list, name, value, tjs_header_list_append);
    if (fault.has_value && fault.value == TJS_RECORDS_HEADER_FAULT_NOT_BYTES) {
        check_byte_string(reader, value);
        return false;
    }
    if (fault.has_value && !reader->result.has_value) {
        bool is_name = fault.value == TJS_RECORDS_HEADER_FAULT_NAME;
        tjs_records_RecordFault first = {
            is_name ? TJS_RECORDS_RECORD_FAULT_KIND_NAME : TJS_RECORDS_RECORD_FAULT_KIND_VALUE, name};
        reader->result = (tjs_records_OptionalRecordFault){true, first};
    }
    return !TJS_HasFailed(reader->call);
}

tjs_records_OptionalRecordFault tjs_records_HeaderList_append_record(TJSCall *call, tjs_records_HeaderList *self,
                                                                     JSValue record) {
    RecordReader reader = {.call = call, .list = self};
    tjs_visit_string_record(call, record, &(TJSStringRecordVisitor){check_byte_string, append_entry, &reader});
    return reader.result;
}

void tjs_records_HeaderList_delete(TJSCall *call, tjs_records_HeaderList *self, TJSString name) {
    tjs_header_list_remove(tjs_record_fields(call, self), tjs_to_http_text(name));
}

void tjs_records_HeaderList_clear(TJSCall *call, tjs_records_HeaderList *self) {
    tjs_header_list_clear(tjs_record_fields(call, self));
}
