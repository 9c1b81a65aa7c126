/* The memory of one call, and whatever must be let go when it ends. */
#ifndef TJS_BINDINGS_SCOPE_H
#define TJS_BINDINGS_SCOPE_H

#include "bindings/state.h"

#include <stdalign.h>

typedef struct TJSCleanup TJSCleanup;

/* `bindings` is NULL when the runtime is gone, which only a cleanup that needs no engine sees. */
typedef void TJSCleanupCallback(TJSBindings *bindings, TJSCleanup *cleanup);

/* The start of a larger struct. */
struct TJSCleanup {
    TJSCleanup *next;
    TJSCleanupCallback *run;
};

typedef struct TJSScope {
    char *cursor;
    size_t room;
    struct TJSChunk *chunks;
    size_t allocated;
    size_t charged;
    TJSBindings *bindings;
    TJSCleanup *engine_cleanups;
    TJSCleanup *host_cleanups;
    struct TJSObjectHold *holds;
    TJSBoundObject *first_object; /* `this`, or else the first among the arguments */
    TJSAbortSignal *signals;
    TJSLink results;     /* of the callbacks that were called */
    TJSPromise *promise; /* that owns the scope, which may then outlive the engine */
    bool is_on_worker;
    bool is_on_heap;
} TJSScope;

/* Room on the stack that saves most calls an allocation. */
typedef struct TJSScopeSpace {
    alignas(max_align_t) char bytes[384];
} TJSScopeSpace;

static inline void tjs_scope_init(TJSScope *scope, TJSBindings *bindings, TJSScopeSpace *space) {
    scope->cursor = space ? space->bytes : NULL;
    scope->room = space ? sizeof(space->bytes) : 0;
    scope->chunks = NULL;
    scope->allocated = 0;
    scope->charged = 0;
    scope->bindings = bindings;
    scope->engine_cleanups = NULL;
    scope->host_cleanups = NULL;
    scope->holds = NULL;
    scope->first_object = NULL;
    scope->signals = NULL;
    scope->promise = NULL;
    scope->is_on_worker = false;
    scope->is_on_heap = false;
    tjs_list_init(&scope->results);
}

static inline size_t tjs_align(size_t size) {
    return (size + alignof(max_align_t) - 1) & ~(alignof(max_align_t) - 1);
}

void *tjs_scope_grow(TJSScope *scope, size_t size);

/* Memory that is not zeroed, or NULL. Throws nothing. */
static inline void *tjs_scope_alloc(TJSScope *scope, size_t size) {
    if (size >= scope->room) {
        return tjs_scope_grow(scope, size);
    }
    void *memory = scope->cursor;
    scope->cursor += tjs_align(size);
    scope->room -= tjs_align(size);
    return memory;
}

/* A struct of `size` bytes that starts with a TJSCleanup, added to one of the scope's lists; or NULL. */
void *tjs_scope_add(TJSScope *scope, TJSCleanup **list, size_t size, TJSCleanupCallback *run);

/* Lets go of all that belongs to the engine. Runtime's thread. */
void tjs_scope_leave_engine(TJSScope *scope);

/* Ends the scope. Any thread, once it has left the engine. */
void tjs_scope_end(TJSScope *scope);

#endif
