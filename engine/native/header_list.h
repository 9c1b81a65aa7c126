/*
 * An ordered list of headers in the engine's heap, so that it counts against the memory limit. Names are tokens,
 * matched in any case. Values are bytes without NUL. A change either happens in full or, when memory runs out, not at
 * all.
 */
#ifndef TJS_NATIVE_HEADER_LIST_H
#define TJS_NATIVE_HEADER_LIST_H

#include "base/buffer.h"
#include "net/http/syntax.h"

typedef struct TJSHeaderField {
    uint32_t start; /* in the list's text, of the name; the value follows it, and each ends in a NUL */
    uint32_t name_length;
    uint32_t value_length;
    uint32_t next; /* the position of the next field of this name, or 0 */
    uint32_t last; /* in the first field of a name: the position of the last one */
    bool is_first; /* of its name */
    bool is_removed;
} TJSHeaderField;

/* Zeroed, but for `heap`, it is empty. */
typedef struct TJSHeaderList {
    JSRuntime *heap;
    TJSBuffer fields; /* of TJSHeaderField */
    TJSBuffer text;
    size_t unused_size; /* of the text: what removed fields and replaced values left behind */
    uint32_t *slots;    /* NULL while the list is short: a hash table of first fields' positions, plus one */
    size_t slot_count;
} TJSHeaderList;

void tjs_header_list_clear(TJSHeaderList *list);

/* These are false when memory runs out. The name and the value must not point into the list. */
bool tjs_header_list_reserve(TJSHeaderList *list, size_t field_count, size_t text_size);
bool tjs_header_list_append(TJSHeaderList *list, TJSHttpText name, TJSHttpText value);

/* Replaces all values of that name, which keeps its first position and spelling. */
bool tjs_header_list_set(TJSHeaderList *list, TJSHttpText name, TJSHttpText value);

/* Appends another list's fields. */
bool tjs_header_list_extend(TJSHeaderList *list, const TJSHeaderList *other);

void tjs_header_list_remove(TJSHeaderList *list, TJSHttpText name);

/* ---- Reading. Fields and their text are valid until the list changes. ---- */

/* The first field of that name, or NULL. */
const TJSHeaderField *tjs_header_list_find(const TJSHeaderList *list, TJSHttpText name);

/* The field after `field`, or the first for NULL. NULL at the end. */
const TJSHeaderField *tjs_header_list_next(const TJSHeaderList *list, const TJSHeaderField *field);

/* No less than the number of fields. */
static inline size_t tjs_header_list_bound(const TJSHeaderList *list) {
    return list->fields.size / sizeof(TJSHeaderField);
}

static inline const TJSHeaderField *tjs_header_next_of_name(const TJSHeaderList *list, const TJSHeaderField *field) {
    return field->next ? (const TJSHeaderField *)list->fields.data + field->next : NULL;
}

static inline TJSHttpText tjs_header_name(const TJSHeaderList *list, const TJSHeaderField *field) {
    return (TJSHttpText){(const char *)list->text.data + field->start, field->name_length};
}

static inline TJSHttpText tjs_header_value(const TJSHeaderList *list, const TJSHeaderField *field) {
    return (TJSHttpText){(const char *)list->text.data + field->start + field->name_length + 1, field->value_length};
}

#endif
