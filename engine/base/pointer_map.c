#include "base/pointer_map.h"

#include <stdint.h>
#include <stdlib.h>

enum {
    SMALLEST_TABLE = 8
};

static TJSPointerEntry **bucket_of(TJSPointerMap *map, const void *key) {
    if (map->bucket_count == 0) {
        return &map->only_bucket;
    }
    uint64_t hash = (uint64_t)(uintptr_t)key * UINT64_C(0x9e3779b97f4a7c15);
    return &map->buckets[(hash >> 32) & (map->bucket_count - 1)];
}

static void link_entry(TJSPointerMap *map, TJSPointerEntry *entry) {
    TJSPointerEntry **bucket = bucket_of(map, entry->key);
    entry->next = *bucket;
    entry->previous = bucket;
    if (entry->next) {
        entry->next->previous = &entry->next;
    }
    *bucket = entry;
}

static void relink_chain(TJSPointerMap *map, TJSPointerEntry *entry) {
    while (entry) {
        TJSPointerEntry *next = entry->next;
        link_entry(map, entry);
        entry = next;
    }
}

/* Without memory the chains only get longer. */
static void grow(TJSPointerMap *map) {
    TJSPointerMap old = *map;
    size_t bucket_count = old.bucket_count ? old.bucket_count * 2 : SMALLEST_TABLE;
    TJSPointerEntry **buckets = calloc(bucket_count, sizeof(TJSPointerEntry *));
    if (!buckets) {
        return;
    }
    *map = (TJSPointerMap){.buckets = buckets, .bucket_count = bucket_count, .count = old.count};
    relink_chain(map, old.only_bucket);
    for (size_t i = 0; i < old.bucket_count; i++) {
        relink_chain(map, old.buckets[i]);
    }
    free(old.buckets);
}

void tjs_pointer_map_add(TJSPointerMap *map, TJSPointerEntry *entry, void *key) {
    if (++map->count > map->bucket_count && map->count >= SMALLEST_TABLE) {
        grow(map);
    }
    entry->key = key;
    link_entry(map, entry);
}

void tjs_pointer_map_remove(TJSPointerMap *map, TJSPointerEntry *entry) {
    *entry->previous = entry->next;
    if (entry->next) {
        entry->next->previous = entry->previous;
    }
    map->count--;
}

TJSPointerEntry *tjs_pointer_map_find(TJSPointerMap *map, const void *key, const TJSPointerEntry *after) {
    TJSPointerEntry *entry = after ? after->next : *bucket_of(map, key);
    while (entry && entry->key != key) {
        entry = entry->next;
    }
    return entry;
}

void tjs_pointer_map_free(TJSPointerMap *map) {
    free(map->buckets);
}
