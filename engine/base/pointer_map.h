/* An intrusive hash table keyed by address. A key may occur more than once, and adding never fails. */
#ifndef TJS_BASE_POINTER_MAP_H
#define TJS_BASE_POINTER_MAP_H

#include <stddef.h>

typedef struct TJSPointerEntry {
    struct TJSPointerEntry *next;
    struct TJSPointerEntry **previous; /* what points here */
    void *key;
} TJSPointerEntry;

/* Starts zeroed. */
typedef struct TJSPointerMap {
    TJSPointerEntry **buckets;
    size_t bucket_count; /* 0 while `only_bucket` serves */
    size_t count;
    TJSPointerEntry *only_bucket;
} TJSPointerMap;

void tjs_pointer_map_add(TJSPointerMap *map, TJSPointerEntry *entry, void *key);
void tjs_pointer_map_remove(TJSPointerMap *map, TJSPointerEntry *entry);

/* The next entry with `key` behind `after`, the first when that is NULL, or NULL. */
TJSPointerEntry *tjs_pointer_map_find(TJSPointerMap *map, const void *key, const TJSPointerEntry *after);

void tjs_pointer_map_free(TJSPointerMap *map);

#endif
