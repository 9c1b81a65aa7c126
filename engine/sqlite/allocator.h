/*
 * While it expands views and WITH clauses, SQLite makes no callback and checks no limit, but it allocates at each step.
 * So its allocator asks the thread's guard first, and SQLite unwinds as for a lack of memory. The rest of the process
 * passes straight through.
 */
#ifndef TJS_SQLITE_ALLOCATOR_H
#define TJS_SQLITE_ALLOCATOR_H

#include <stdint.h>

/* Before any other use of SQLite, on any thread. Does nothing if the host has started the same library before. */
void tjs_sqlite_watch_allocator(void);

/* Has this thread's allocations and frees change `*total`, which may be NULL. Returns the one to go back to. */
int64_t *tjs_sqlite_count_into(int64_t *total);

#endif
