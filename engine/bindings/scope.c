#include "bindings/scope.h"

#include "bindings/callback.h"

#include <stdlib.h>

enum {
    SMALLEST_CHUNK = 512,
    LARGEST_CHUNK = 256 * 1024
};

typedef struct TJSChunk {
    struct TJSChunk *next;
    alignas(max_align_t) char bytes[];
} TJSChunk;

static void *add_chunk(TJSScope *scope, size_t size) {
    size_t charge = scope->is_on_worker ? 0 : size;
    if (charge && !tjs_memory_charge(scope->bindings->runtime, charge)) {
        return NULL;
    }
    scope->charged += charge;
    TJSChunk *chunk = malloc(sizeof(TJSChunk) + size);
    if (!chunk) {
        return NULL;
    }
    chunk->next = scope->chunks;
    scope->chunks = chunk;
    scope->allocated += size;
    return chunk->bytes;
}

void *tjs_scope_grow(TJSScope *scope, size_t size) {
    if (size > SIZE_MAX / 4) {
        return NULL;
    }
    size = tjs_align(size);
    size_t capacity = scope->allocated < LARGEST_CHUNK ? scope->allocated + SMALLEST_CHUNK : LARGEST_CHUNK;
    if (size > capacity / 2) {
        return add_chunk(scope, size);
    }
    char *bytes = add_chunk(scope, capacity);
    if (bytes) {
        scope->cursor = bytes + size;
        scope->room = capacity - size;
    }
    return bytes;
}

void *tjs_scope_add(TJSScope *scope, TJSCleanup **list, size_t size, TJSCleanupCallback *run) {
    TJSCleanup *cleanup = tjs_scope_alloc(scope, size);
    if (cleanup) {
        cleanup->run = run;
        cleanup->next = *list;
        *list = cleanup;
    }
    return cleanup;
}

static void run_cleanups(TJSBindings *bindings, TJSCleanup **list) {
    while (*list) {
        TJSCleanup *cleanup = *list;
        *list = cleanup->next;
        cleanup->run(bindings, cleanup);
    }
}

void tjs_scope_leave_engine(TJSScope *scope) {
    if (!tjs_list_is_empty(&scope->results)) {
        tjs_results_free(&scope->results);
    }
    run_cleanups(scope->bindings, &scope->engine_cleanups);
    if (scope->charged) {
        tjs_memory_refund(scope->bindings->runtime, scope->charged);
    }
    scope->bindings = NULL;
}

void tjs_scope_end(TJSScope *scope) {
    if (scope->bindings) {
        run_cleanups(scope->bindings, &scope->host_cleanups);
        tjs_scope_leave_engine(scope);
    }
    run_cleanups(NULL, &scope->host_cleanups);
    while (scope->chunks) {
        TJSChunk *chunk = scope->chunks;
        scope->chunks = chunk->next;
        free(chunk);
    }
}
