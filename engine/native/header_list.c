/*
 * Fields lie in an array in the order in which they were added, and their text in one buffer. Those of one name are
 * chained, from the first. A short list is searched from end to end, and a long one through a hash table, since a peer
 * or a script can make one with many thousands of names. Removing a field only marks it; once half of the text is
 * unused, the list is built anew.
 */
#include "native/header_list.h"

#include <assert.h>

#define MOST_SEARCHED_FIELDS 32

/* Enough for most lists that scripts make, so that they are allocated once. */
#define FIRST_FIELD_COUNT 4
#define FIRST_TEXT_SIZE 128

#define TOLERATED_UNUSED_SIZE 256

static TJSHeaderField *fields_of(const TJSHeaderList *list) {
    return (TJSHeaderField *)list->fields.data;
}

static size_t text_size_of(size_t name_length, size_t value_length) {
    return name_length + 1 + value_length + 1;
}

static bool is_first_named(const TJSHeaderList *list, const TJSHeaderField *field, TJSHttpText name) {
    return field->name_length == name.length && field->is_first &&
           tjs_http_text_is(name, tjs_header_name(list, field).data);
}

/* ---- The hash table ---- */

/* FNV-1a of the name in lower case. It starts from the table's address, so that a peer cannot prepare collisions. */
static size_t home_slot(const TJSHeaderList *list, TJSHttpText name) {
    uint64_t hash = (uintptr_t)list->slots;
    for (size_t i = 0; i < name.length; i++) {
        hash = (hash ^ (uint8_t)tjs_ascii_lower(name.data[i])) * 0x100000001b3;
    }
    return (size_t)((hash * 0x9e3779b97f4a7c15) >> 32) & (list->slot_count - 1);
}

static size_t next_slot(const TJSHeaderList *list, size_t slot) {
    return (slot + 1) & (list->slot_count - 1);
}

/* A removed field stays in its slot, so that searches go past it, until another takes its place. */
static void add_to_table(TJSHeaderList *list, size_t position) {
    size_t slot = home_slot(list, tjs_header_name(list, &fields_of(list)[position]));
    while (list->slots[slot] && !fields_of(list)[list->slots[slot] - 1].is_removed) {
        slot = next_slot(list, slot);
    }
    list->slots[slot] = (uint32_t)position + 1;
}

/* Keeps the table at most half full. */
static bool reserve_table(TJSHeaderList *list, size_t field_count) {
    if (field_count <= MOST_SEARCHED_FIELDS || field_count <= list->slot_count / 2) {
        return true;
    }
    size_t slot_count = MOST_SEARCHED_FIELDS;
    while (slot_count / 2 < field_count) {
        slot_count *= 2;
    }
    uint32_t *slots = js_calloc_rt(list->heap, slot_count, sizeof *slots);
    if (!slots) {
        return false;
    }
    if (list->slots) {
        js_free_rt(list->heap, list->slots);
    }
    list->slots = slots;
    list->slot_count = slot_count;
    for (size_t position = 0; position < tjs_header_list_bound(list); position++) {
        if (fields_of(list)[position].is_first) {
            add_to_table(list, position);
        }
    }
    return true;
}

/* ---- Reading ---- */

static TJSHeaderField *find(const TJSHeaderList *list, TJSHttpText name) {
    TJSHeaderField *fields = fields_of(list);
    if (list->slots) {
        for (size_t slot = home_slot(list, name); list->slots[slot]; slot = next_slot(list, slot)) {
            if (is_first_named(list, &fields[list->slots[slot] - 1], name)) {
                return &fields[list->slots[slot] - 1];
            }
        }
        return NULL;
    }
    for (size_t position = 0, count = tjs_header_list_bound(list); position < count; position++) {
        if (is_first_named(list, &fields[position], name)) {
            return &fields[position];
        }
    }
    return NULL;
}

const TJSHeaderField *tjs_header_list_find(const TJSHeaderList *list, TJSHttpText name) {
    return find(list, name);
}

const TJSHeaderField *tjs_header_list_next(const TJSHeaderList *list, const TJSHeaderField *field) {
    const TJSHeaderField *fields = fields_of(list);
    for (size_t position = field ? (size_t)(field - fields) + 1 : 0; position < tjs_header_list_bound(list);
         position++) {
        if (!fields[position].is_removed) {
            return &fields[position];
        }
    }
    return NULL;
}

/* ---- Adding ---- */

static size_t larger(size_t first, size_t second) {
    return first > second ? first : second;
}

bool tjs_header_list_reserve(TJSHeaderList *list, size_t field_count, size_t text_size) {
    /* Each field has some text, so this bounds the positions too. */
    if (text_size > UINT32_MAX - list->text.size || field_count > SIZE_MAX / 2 / sizeof(TJSHeaderField)) {
        return false;
    }
    bool is_new = !list->text.data;
    return tjs_buffer_reserve(list->heap, &list->fields,
                              larger(field_count, is_new ? FIRST_FIELD_COUNT : 0) * sizeof(TJSHeaderField)) &&
           tjs_buffer_reserve(list->heap, &list->text, larger(text_size, is_new ? FIRST_TEXT_SIZE : 0)) &&
           reserve_table(list, tjs_header_list_bound(list) + field_count);
}

static void put_text(TJSHeaderList *list, TJSHttpText text) {
    assert(text.length < list->text.capacity - list->text.size);
    memcpy(list->text.data + list->text.size, text.data, text.length);
    list->text.size += text.length;
    list->text.data[list->text.size++] = '\0';
}

static void put_field_text(TJSHeaderList *list, TJSHeaderField *field, TJSHttpText name, TJSHttpText value) {
    field->start = (uint32_t)list->text.size;
    field->name_length = (uint32_t)name.length;
    field->value_length = (uint32_t)value.length;
    put_text(list, name);
    put_text(list, value);
}

/* Its room is reserved, so nothing fails or moves. */
static void put_field(TJSHeaderList *list, TJSHttpText name, TJSHttpText value) {
    assert(name.length > 0 && list->fields.capacity - list->fields.size >= sizeof(TJSHeaderField));
    TJSHeaderField *first = find(list, name);
    uint32_t position = (uint32_t)tjs_header_list_bound(list);
    TJSHeaderField field = {.last = position, .is_first = !first};
    put_field_text(list, &field, name, value);
    tjs_buffer_append(list->heap, &list->fields, &field, sizeof field);
    if (first) {
        fields_of(list)[first->last].next = position;
        first->last = position;
    } else if (list->slots) {
        add_to_table(list, position);
    }
}

bool tjs_header_list_append(TJSHeaderList *list, TJSHttpText name, TJSHttpText value) {
    if (!tjs_header_list_reserve(list, 1, text_size_of(name.length, value.length))) {
        return false;
    }
    put_field(list, name, value);
    return true;
}

bool tjs_header_list_extend(TJSHeaderList *list, const TJSHeaderList *other) {
    assert(list != other);
    const TJSHeaderField *field = tjs_header_list_next(other, NULL);
    if (field && !tjs_header_list_reserve(list, tjs_header_list_bound(other), other->text.size - other->unused_size)) {
        return false;
    }
    for (; field; field = tjs_header_list_next(other, field)) {
        put_field(list, tjs_header_name(other, field), tjs_header_value(other, field));
    }
    return true;
}

/* ---- Removing ---- */

void tjs_header_list_clear(TJSHeaderList *list) {
    tjs_buffer_free(list->heap, &list->fields);
    tjs_buffer_free(list->heap, &list->text);
    if (list->slots) {
        js_free_rt(list->heap, list->slots);
    }
    *list = (TJSHeaderList){.heap = list->heap};
}

/* Without memory for the copy, the list stays as it is. */
static void drop_unused_if_due(TJSHeaderList *list) {
    assert(list->unused_size <= list->text.size);
    if (list->unused_size <= TOLERATED_UNUSED_SIZE || list->unused_size <= list->text.size / 2) {
        return;
    }
    TJSHeaderList copy = {.heap = list->heap};
    if (tjs_header_list_extend(&copy, list)) {
        tjs_header_list_clear(list);
        *list = copy;
    } else {
        tjs_header_list_clear(&copy);
    }
}

/* Removes `field` and the later ones of its name. */
static void remove_chain(TJSHeaderList *list, TJSHeaderField *field) {
    for (; field; field = field->next ? &fields_of(list)[field->next] : NULL) {
        field->is_first = false;
        field->is_removed = true;
        list->unused_size += text_size_of(field->name_length, field->value_length);
    }
}

void tjs_header_list_remove(TJSHeaderList *list, TJSHttpText name) {
    remove_chain(list, find(list, name));
    drop_unused_if_due(list);
}

bool tjs_header_list_set(TJSHeaderList *list, TJSHttpText name, TJSHttpText value) {
    if (!tjs_header_list_reserve(list, 1, text_size_of(name.length, value.length))) {
        return false;
    }
    TJSHeaderField *first = find(list, name);
    if (!first) {
        put_field(list, name, value);
        return true;
    }
    remove_chain(list, first->next ? &fields_of(list)[first->next] : NULL);
    first->next = 0;
    first->last = (uint32_t)(first - fields_of(list));
    list->unused_size += text_size_of(first->name_length, first->value_length);
    put_field_text(list, first, tjs_header_name(list, first), value);
    drop_unused_if_due(list);
    return true;
}
