#include "runtime/state.h"

#include <stdlib.h>
#include <string.h>

TJSOrigin *tjs_origin_new(const char *filename, int line_num, int col_num, uint64_t timeout_ms) {
    size_t filename_size = strlen(filename) + 1;
    TJSOrigin *origin = malloc(sizeof *origin + filename_size);
    if (origin) {
        *origin = (TJSOrigin){.references = 1, .timeout_ms = timeout_ms, .line_num = line_num, .col_num = col_num};
        memcpy(origin->filename, filename, filename_size);
    }
    return origin;
}

TJSOrigin *tjs_origin_retain(TJSOrigin *origin) {
    if (origin) {
        origin->references++;
    }
    return origin;
}

void tjs_origin_release(TJSOrigin *origin) {
    if (origin && --origin->references == 0) {
        free(origin);
    }
}

TJSOrigin *tjs_origin_current(TJSRuntime *runtime) {
    return tjs_origin_retain(runtime->entry ? runtime->entry->origin : NULL);
}

bool tjs_origin_is_cancelled(const TJSOrigin *origin) {
    return origin && origin->is_cancelled;
}

uint64_t tjs_origin_deadline(TJSRuntime *runtime, TJSOrigin *origin) {
    if (origin->timeout_ms != 0 && !origin->watch && origin->deadline_turn != runtime->turn) {
        origin->deadline = uv_hrtime() + origin->timeout_ms * TJS_NS_PER_MS;
        origin->deadline_turn = runtime->turn;
    }
    return origin->deadline;
}

void tjs_origin_cancel(TJSRuntime *runtime, TJSOrigin *origin) {
    if (!origin->is_cancelled) {
        origin->is_cancelled = true;
        tjs_parts_cancel(runtime, origin);
    }
}
