#include "serializer/numbering.h"

#include <assert.h>

enum {
    FIRST_CAPACITY = 16,
    /* Below this the table grows fourfold, since moving its slots costs more than the room does. */
    LARGE_CAPACITY = 4096
};

/* The slot that has `identity`, or else the free one where it belongs. */
static TJSNumberingSlot *slot_for(const TJSNumbering *numbering, uint64_t identity) {
    size_t mask = numbering->capacity - 1;
    size_t index = (size_t)((identity * UINT64_C(0x9e3779b97f4a7c15)) >> 32) & mask;
    while (numbering->slots[index].identity != identity && numbering->slots[index].identity != 0) {
        index = (index + 1) & mask;
    }
    return &numbering->slots[index];
}

size_t tjs_numbering_find(const TJSNumbering *numbering, uint64_t identity) {
    const TJSNumberingSlot *slot = numbering->capacity ? slot_for(numbering, identity) : NULL;
    return slot && slot->identity ? slot->number : TJS_NOT_NUMBERED;
}

static bool grow(JSContext *ctx, TJSNumbering *numbering) {
    TJSNumbering old = *numbering;
    size_t capacity = old.capacity ? old.capacity * (old.capacity < LARGE_CAPACITY ? 4 : 2) : FIRST_CAPACITY;
    TJSNumberingSlot *slots = js_calloc(ctx, capacity, sizeof *slots);
    if (!slots) {
        return false;
    }
    *numbering = (TJSNumbering){slots, capacity, old.count};
    for (size_t i = 0; i < old.capacity; i++) {
        if (old.slots[i].identity) {
            *slot_for(numbering, old.slots[i].identity) = old.slots[i];
        }
    }
    js_free(ctx, old.slots);
    return true;
}

bool tjs_numbering_add(JSContext *ctx, TJSNumbering *numbering, uint64_t identity, size_t number) {
    if (numbering->count >= numbering->capacity / 4 * 3 && !grow(ctx, numbering)) {
        return false;
    }
    TJSNumberingSlot *slot = slot_for(numbering, identity);
    assert(identity != 0 && slot->identity == 0);
    *slot = (TJSNumberingSlot){identity, number};
    numbering->count++;
    return true;
}

void tjs_numbering_free(JSContext *ctx, TJSNumbering *numbering) {
    js_free(ctx, numbering->slots);
    *numbering = (TJSNumbering){0};
}
