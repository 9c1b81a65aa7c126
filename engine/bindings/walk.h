/* Visits every part of a C value that can hold a pointer. It does not recurse, as it also runs when the stack is full.
 */
#ifndef TJS_BINDINGS_WALK_H
#define TJS_BINDINGS_WALK_H

#include "bindings/convert.h"

/* A struct, tuple, array or record whose parts are being visited. */
typedef struct TJSWalkLevel {
    const TJSGlueType *type;
    char *parts;
    size_t index;
    size_t count;
} TJSWalkLevel;

/* Starts zeroed, but for `visit`. */
typedef struct TJSWalker {
    /* Sees a value before its parts, and so may move them. */
    void (*visit)(struct TJSWalker *walker, const TJSGlueType *type, void *value);
    bool is_too_deep;
    bool is_out_of_memory;
    TJSWalkLevel first_levels[12];
    TJSWalkLevel *further_levels; /* kept until tjs_walker_free(), so a second walk cannot fail */
} TJSWalker;

void tjs_walk(TJSWalker *walker, const TJSGlueType *type, void *value);
void tjs_walker_free(TJSWalker *walker);

/* Of an array's item or a record's entry. */
static inline size_t tjs_item_size(const TJSGlueType *type) {
    return type->kind == TJS_GLUE_RECORD ? type->detail : type->item->size;
}

#endif
