/* A hash table from strings to pointers. A zeroed table is empty. */
#ifndef TJS_BASE_TABLE_H
#define TJS_BASE_TABLE_H

#include <quickjs.h>

typedef struct TJSTableSlot {
    char *key; /* NULL in an empty slot */
    size_t key_length;
    void *value;
} TJSTableSlot;

typedef struct TJSTable {
    TJSTableSlot *slots;
    size_t capacity;
    size_t count;
} TJSTable;

/* FNV-1a. */
uint64_t tjs_hash(const void *data, size_t size);

/* The slot whose key is these `length` bytes, or NULL. */
TJSTableSlot *tjs_table_find(const TJSTable *table, const char *key, size_t length);

/* The value of `key`, or NULL. */
void *tjs_table_get(const TJSTable *table, const char *key);

/* Finds the slot of `key`, or adds one with a copy of it and a NULL value. Valid until the next call. NULL throws. */
TJSTableSlot *tjs_table_add(JSContext *ctx, TJSTable *table, const char *key);

/* `free_value` may be NULL, and is not called for NULL values. */
void tjs_table_free(JSContext *ctx, TJSTable *table, void (*free_value)(JSContext *ctx, void *value));

#endif
