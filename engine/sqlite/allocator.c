#include "sqlite/allocator.h"

#include "sqlite/guard.h"

static sqlite3_mem_methods inner;

/* NULL while a connection opens, which may start the library for the whole process. */
static TJSSqliteGuard *open_guard(void) {
    TJSSqliteGuard *guard = tjs_sqlite_current_guard();
    return guard && guard->db ? guard : NULL;
}

static int size_of(void *block) {
    return block ? inner.xSize(block) : 0;
}

static void *allocate(int size) {
    TJSSqliteGuard *guard = open_guard();
    if (guard && !tjs_sqlite_may_allocate(guard, size)) {
        return NULL;
    }
    void *block = inner.xMalloc(size);
    if (guard) {
        guard->growth += size_of(block);
    }
    return block;
}

static void *reallocate(void *block, int size) {
    TJSSqliteGuard *guard = open_guard();
    int old_size = size_of(block);
    if (guard && !tjs_sqlite_may_allocate(guard, size - old_size)) {
        return NULL;
    }
    void *moved = inner.xRealloc(block, size);
    if (guard && moved) {
        guard->growth += size_of(moved) - old_size;
    }
    return moved;
}

static void release(void *block) {
    TJSSqliteGuard *guard = open_guard();
    if (guard) {
        guard->growth -= size_of(block);
    }
    inner.xFree(block);
}

static void wrap_allocator(void) {
    if (tjs_sqlite->sqlite3_config(SQLITE_CONFIG_GETMALLOC, &inner) == SQLITE_OK) {
        sqlite3_mem_methods watched = inner;
        watched.xMalloc = allocate;
        watched.xRealloc = reallocate;
        watched.xFree = release;
        tjs_sqlite->sqlite3_config(SQLITE_CONFIG_MALLOC, &watched);
    }
}

void tjs_sqlite_watch_allocator(void) {
    static uv_once_t once = UV_ONCE_INIT;
    uv_once(&once, wrap_allocator);
}
