#include "base/table.h"

#include <string.h>

enum {
    FIRST_CAPACITY = 8
};

uint64_t tjs_hash(const void *data, size_t size) {
    const uint8_t *bytes = data;
    uint64_t hash = 0xcbf29ce484222325u;
    for (size_t i = 0; i < size; i++) {
        hash = (hash ^ bytes[i]) * 0x100000001b3u;
    }
    return hash;
}

/* The slot that holds the key, or else the empty one where it belongs. */
static TJSTableSlot *probe(const TJSTable *table, const char *key, size_t length) {
    size_t mask = table->capacity - 1;
    for (size_t index = (size_t)(tjs_hash(key, length) >> 16) & mask;; index = (index + 1) & mask) {
        TJSTableSlot *slot = &table->slots[index];
        if (!slot->key || (slot->key_length == length && memcmp(slot->key, key, length) == 0)) {
            return slot;
        }
    }
}

static int grow(JSContext *ctx, TJSTable *table) {
    TJSTable grown = {.capacity = table->capacity ? table->capacity * 2 : FIRST_CAPACITY, .count = table->count};
    grown.slots = js_calloc(ctx, grown.capacity, sizeof(*grown.slots));
    if (!grown.slots) {
        return -1;
    }
    for (size_t i = 0; i < table->capacity; i++) {
        const TJSTableSlot *slot = &table->slots[i];
        if (slot->key) {
            *probe(&grown, slot->key, slot->key_length) = *slot;
        }
    }
    js_free(ctx, table->slots);
    *table = grown;
    return 0;
}

TJSTableSlot *tjs_table_find(const TJSTable *table, const char *key, size_t length) {
    if (table->count == 0) {
        return NULL;
    }
    TJSTableSlot *slot = probe(table, key, length);
    return slot->key ? slot : NULL;
}

void *tjs_table_get(const TJSTable *table, const char *key) {
    const TJSTableSlot *slot = tjs_table_find(table, key, strlen(key));
    return slot ? slot->value : NULL;
}

TJSTableSlot *tjs_table_add(JSContext *ctx, TJSTable *table, const char *key) {
    if (table->count * 2 >= table->capacity && grow(ctx, table) < 0) {
        return NULL;
    }
    size_t length = strlen(key);
    TJSTableSlot *slot = probe(table, key, length);
    if (!slot->key) {
        slot->key = js_strdup(ctx, key);
        if (!slot->key) {
            return NULL;
        }
        slot->key_length = length;
        table->count++;
    }
    return slot;
}

void tjs_table_free(JSContext *ctx, TJSTable *table, void (*free_value)(JSContext *ctx, void *value)) {
    for (size_t i = 0; i < table->capacity; i++) {
        js_free(ctx, table->slots[i].key);
        if (free_value && table->slots[i].value) {
            free_value(ctx, table->slots[i].value);
        }
    }
    js_free(ctx, table->slots);
    *table = (TJSTable){0};
}
