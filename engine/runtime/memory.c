/*
 * The engine's allocator, which keeps the count that mem_limit bounds.
 *
 * `used` is the engine's blocks plus what native code has charged for scripts, and every charge is refunded once. An
 * allocation is refused if it would pass `ceiling`, which is the limit itself or, after a refusal, a little more.
 */
#include "runtime/state.h"

#include <assert.h>
#include <stdlib.h>

#ifdef __APPLE__
#include <malloc/malloc.h>
#define usable_size malloc_size
#else
#include <malloc.h>
#define usable_size(pointer) malloc_usable_size((void *)(pointer))
#endif

/*
 * A script that fills the heap and keeps what it made would leave no room for the error, or for the host to evaluate
 * the code that lets go. So a refusal raises the ceiling by a step. Scripts can use up half of the reserve that way;
 * the rest opens only when the host enters again.
 */
#define ROOM_STEP ((size_t)64 * 1024)
#define RESERVE (8 * ROOM_STEP)

/* Near the limit, collections come no closer together than this fraction of it. */
#define COLLECTION_SPACING 64

/*
 * The engine carves small blocks out of arenas of nearly this size, and frees an arena as soon as it is empty. A block
 * that is alone in its size class would cost a large malloc() and free() each time, so a few arenas are kept.
 */
#define ARENA_SIZE ((size_t)4096)
#define SMALLEST_ARENA (ARENA_SIZE - 512)
#define MALLOC_SLACK 32

/* A kept block would hide its misuse from AddressSanitizer. */
#ifdef __SANITIZE_ADDRESS__
#define KEEPS_ARENAS false
#else
#define KEEPS_ARENAS true
#endif

static void raise_ceiling(TJSMemory *memory, size_t reserve) {
    if (memory->limit == SIZE_MAX) {
        return;
    }
    size_t wanted = memory->used + ROOM_STEP;
    if (wanted > memory->limit && wanted - memory->limit > reserve) {
        wanted = memory->limit + reserve;
    }
    if (wanted > memory->ceiling) {
        memory->ceiling = wanted;
    }
}

static size_t next_collection(const TJSMemory *memory) {
    size_t half_of_rest = memory->used < memory->limit ? (memory->limit - memory->used) / 2 : 0;
    size_t spacing = memory->limit / COLLECTION_SPACING;
    return memory->used + (half_of_rest > spacing ? half_of_rest : spacing);
}

static bool has_room(TJSMemory *memory, size_t size) {
    assert(memory->ceiling >= memory->limit);
    if (memory->used <= memory->ceiling && size <= memory->ceiling - memory->used) {
        return true;
    }
    memory->was_refused = true;
    raise_ceiling(memory, RESERVE / 2);
    return false;
}

static void add_usage(TJSMemory *memory, size_t size) {
    memory->used += size;
    if (memory->used > memory->collect_above) {
        memory->collect_above = next_collection(memory);
        JS_SetGCThreshold(memory->engine, 0);
    }
}

static void remove_usage(TJSMemory *memory, size_t size) {
    assert(size <= memory->used);
    memory->used -= size;
    if (memory->limit != SIZE_MAX && next_collection(memory) < memory->collect_above) {
        memory->collect_above = next_collection(memory);
    }
}

static void *counted(TJSMemory *memory, void *block) {
    if (block) {
        add_usage(memory, usable_size(block));
    } else {
        memory->was_refused = true;
    }
    return block;
}

static void *new_arena(TJSMemory *memory) {
    return memory->spare_count > 0 ? memory->spare_arenas[--memory->spare_count] : malloc(ARENA_SIZE);
}

static void *engine_malloc(void *memory, size_t size) {
    if (KEEPS_ARENAS && size >= SMALLEST_ARENA && size <= ARENA_SIZE) {
        return has_room(memory, ARENA_SIZE) ? counted(memory, new_arena(memory)) : NULL;
    }
    return has_room(memory, size) ? counted(memory, malloc(size)) : NULL;
}

static void *engine_calloc(void *memory, size_t count, size_t size) {
    /* The engine has checked that the product does not overflow. */
    return has_room(memory, count * size) ? counted(memory, calloc(count, size)) : NULL;
}

static void engine_free(void *opaque, void *block) {
    TJSMemory *memory = opaque;
    if (!block) {
        return;
    }
    size_t size = usable_size(block);
    remove_usage(memory, size);
    if (KEEPS_ARENAS && size >= ARENA_SIZE && size <= ARENA_SIZE + MALLOC_SLACK &&
        memory->spare_count < TJS_COUNT_OF(memory->spare_arenas)) {
        memory->spare_arenas[memory->spare_count++] = block;
    } else {
        free(block);
    }
}

static void *engine_realloc(void *memory, void *block, size_t size) {
    if (size == 0) {
        engine_free(memory, block);
        return NULL;
    }
    size_t old_size = block ? usable_size(block) : 0;
    if (size > old_size && !has_room(memory, size - old_size)) {
        return NULL;
    }
    void *moved = realloc(block, size);
    if (moved) {
        ((TJSMemory *)memory)->used -= old_size;
    }
    return counted(memory, moved);
}

static size_t engine_usable_size(const void *block) {
    return usable_size(block);
}

JSRuntime *tjs_memory_new_engine(TJSMemory *memory) {
    static const JSMallocFunctions functions = {
        .js_calloc = engine_calloc,
        .js_malloc = engine_malloc,
        .js_free = engine_free,
        .js_realloc = engine_realloc,
        .js_malloc_usable_size = engine_usable_size,
    };
    *memory = (TJSMemory){.limit = SIZE_MAX, .ceiling = SIZE_MAX, .collect_above = SIZE_MAX};
    memory->engine = JS_NewRuntime2(&functions, memory);
    return memory->engine;
}

void tjs_memory_free_engine(TJSMemory *memory) {
    if (memory->engine) {
        JS_FreeRuntime(memory->engine);
    }
    while (memory->spare_count > 0) {
        free(memory->spare_arenas[--memory->spare_count]);
    }
}

void tjs_memory_set_limit(TJSMemory *memory, size_t limit) {
    if (limit != 0 && limit < SIZE_MAX / 2) {
        memory->limit = limit;
        memory->ceiling = limit;
        memory->collect_above = next_collection(memory);
    }
}

void tjs_memory_begin_entry(TJSMemory *memory) {
    if (memory->was_refused) {
        memory->was_refused = false;
        JS_RunGC(memory->engine);
        raise_ceiling(memory, RESERVE);
    }
    if (memory->used + ROOM_STEP < memory->limit) {
        memory->ceiling = memory->limit;
    }
}

void tjs_memory_make_room(TJSMemory *memory) {
    raise_ceiling(memory, 2 * RESERVE);
}

bool tjs_memory_charge(TJSRuntime *runtime, size_t size) {
    if (!has_room(&runtime->memory, size)) {
        return false;
    }
    add_usage(&runtime->memory, size);
    return true;
}

void tjs_memory_refund(TJSRuntime *runtime, size_t size) {
    remove_usage(&runtime->memory, size);
}

size_t tjs_memory_limit(TJSRuntime *runtime) {
    return runtime->memory.limit;
}

size_t TJS_GetMemoryUsage(TJSRuntime *runtime) {
    return runtime->memory.used;
}
