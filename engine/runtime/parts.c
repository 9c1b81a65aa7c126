/*
 * A part is the state that one subsystem keeps for a runtime. It is made on first use, so a host pays only for what its
 * scripts touch. Parts are closed and destroyed newest first, since a part may use those that were made before it.
 */
#include "runtime/state.h"

#include <assert.h>
#include <stdalign.h>
#include <stdlib.h>

struct TJSPart {
    TJSPart *older;
    const TJSPartType *type;
    alignas(max_align_t) char state[];
};

void *tjs_find_part(TJSRuntime *runtime, const TJSPartType *type) {
    for (TJSPart *part = runtime->parts; part; part = part->older) {
        if (part->type == type) {
            return part->state;
        }
    }
    return NULL;
}

void *tjs_part(TJSRuntime *runtime, const TJSPartType *type) {
    void *state = tjs_find_part(runtime, type);
    if (state || runtime->is_closing) {
        return state;
    }
    TJSPart *part = calloc(1, sizeof *part + type->size);
    if (!part || (type->init && !type->init(runtime, part->state))) {
        free(part);
        return NULL;
    }
    part->type = type;
    part->older = runtime->parts;
    runtime->parts = part;
    return part->state;
}

void tjs_parts_cancel(TJSRuntime *runtime, const TJSOrigin *origin) {
    for (TJSPart *part = runtime->parts; part; part = part->older) {
        if (part->type->cancel) {
            part->type->cancel(runtime, part->state, origin);
        }
    }
}

void tjs_parts_close(TJSRuntime *runtime) {
    assert(runtime->is_closing); /* or a part could be made now, and never closed */
    for (TJSPart *part = runtime->parts; part; part = part->older) {
        if (part->type->close) {
            part->type->close(runtime, part->state);
        }
    }
}

void tjs_parts_destroy(TJSRuntime *runtime) {
    while (runtime->parts) {
        TJSPart *part = runtime->parts;
        runtime->parts = part->older;
        if (part->type->destroy) {
            part->type->destroy(part->state);
        }
        free(part);
    }
}
