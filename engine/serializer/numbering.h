/*
 * A hash table from identities to numbers that only grows. Unlike base/pointer_map.h it needs no entry for each key,
 * and it lives in the engine's heap, so it counts against the memory limit.
 */
#ifndef TJS_SERIALIZER_NUMBERING_H
#define TJS_SERIALIZER_NUMBERING_H

#include <quickjs.h>

#include <stdbool.h>

typedef struct TJSNumberingSlot {
    uint64_t identity; /* 0 in a free slot */
    size_t number;
} TJSNumberingSlot;

/* Zeroed, it is empty. Collisions go to the next free slot, and at least a quarter of the slots are free. */
typedef struct TJSNumbering {
    TJSNumberingSlot *slots;
    size_t capacity; /* a power of two, or 0 */
    size_t count;
} TJSNumbering;

#define TJS_NOT_NUMBERED SIZE_MAX

size_t tjs_numbering_find(const TJSNumbering *numbering, uint64_t identity);

/* `identity` is new, and not 0. False, with an exception pending, when memory runs out. */
bool tjs_numbering_add(JSContext *ctx, TJSNumbering *numbering, uint64_t identity, size_t number);

void tjs_numbering_free(JSContext *ctx, TJSNumbering *numbering);

#endif
