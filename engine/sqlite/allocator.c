#include "sqlite/allocator.h"

#include "sqlite/guard.h"

static sqlite3_mem_methods inner;
static _Thread_local int64_t *account;

int64_t *tjs_sqlite_count_into(int64_t *total) {
    int64_t *outer = account;
    account = total;
    return outer;
}

static bool is_allowed(int growth) {
    TJSSqliteGuard *guard = tjs_sqlite_current_guard();
    /* Opening a connection may start the library for the whole process, which must not fail. */
    return !guard || !guard->db || tjs_sqlite_may_allocate(guard, growth);
}

static void *allocate(int size) {
    void *block = is_allowed(size) ? inner.xMalloc(size) : NULL;
    if (block && account) {
        *account += inner.xSize(block);
    }
    return block;
}

static void *reallocate(void *block, int size) {
    int old_size = inner.xSize(block);
    void *moved = is_allowed(size - old_size) ? inner.xRealloc(block, size) : NULL;
    if (moved && account) {
        *account += inner.xSize(moved) - old_size;
    }
    return moved;
}

static void release(void *block) {
    if (block && account) {
        *account -= inner.xSize(block);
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
