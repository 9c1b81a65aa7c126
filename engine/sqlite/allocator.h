/*
 * The allocator of our copy of SQLite. It counts what each connection holds.
 *
 * While it expands views and WITH clauses, SQLite makes no callback, but it allocates at each step. So the allocator
 * asks the thread's guard first, and SQLite unwinds as for a lack of memory.
 */
#ifndef TJS_SQLITE_ALLOCATOR_H
#define TJS_SQLITE_ALLOCATOR_H

#include <sqlite3.h>
#include <stdint.h>

extern const sqlite3_mem_methods tjs_sqlite_allocator;

/* Has this thread's allocations and frees change `*total`, which may be NULL. Returns the one to go back to. */
int64_t *tjs_sqlite_count_into(int64_t *total);

#endif
