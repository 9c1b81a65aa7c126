#include "sqlite/allocator.h"

#include "sqlite/guard.h"

#include <stdlib.h>

/* Comes before each block, and keeps the alignment to 8 bytes that SQLite asks for. */
typedef struct Header {
    int64_t size;
} Header;

static _Thread_local int64_t *account;

int64_t *tjs_sqlite_count_into(int64_t *total) {
    int64_t *outer = account;
    account = total;
    return outer;
}

static Header *header_of(void *block) {
    return block ? (Header *)block - 1 : NULL;
}

static int size_of(void *block) {
    return block ? (int)header_of(block)->size : 0;
}

static void *reallocate(void *block, int size) {
    int growth = size - size_of(block);
    TJSSqliteGuard *guard = tjs_sqlite_current_guard();
    if (guard && guard->db && !tjs_sqlite_may_allocate(guard, growth)) {
        return NULL;
    }
    size_t whole_size = sizeof(Header) + (size_t)size;
    Header *header = block ? realloc(header_of(block), whole_size) : malloc(whole_size);
    if (!header) {
        return NULL;
    }
    header->size = size;
    if (account) {
        *account += growth;
    }
    return header + 1;
}

static void *allocate(int size) {
    return reallocate(NULL, size);
}

static void release(void *block) {
    if (account) {
        *account -= size_of(block);
    }
    free(header_of(block));
}

static int round_up(int size) {
    return (size + 7) & ~7;
}

static int start(void *unused) {
    (void)unused;
    return SQLITE_OK;
}

const sqlite3_mem_methods tjs_sqlite_allocator = {
    .xMalloc = allocate,
    .xFree = release,
    .xRealloc = reallocate,
    .xSize = size_of,
    .xRoundup = round_up,
    .xInit = start,
};
