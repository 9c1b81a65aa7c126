/*
 * SQLite expands a view or a WITH clause by recursion, with no limit and no callback on the way. How deep that can go
 * is bounded here, for when allocator.h cannot act: by the SELECTs in one statement, and by the views that a connection
 * has made.
 */
#ifndef TJS_SQLITE_NESTING_H
#define TJS_SQLITE_NESTING_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* In the first statement of `sql`, leaving out those that only continue a compound. */
size_t tjs_sqlite_count_selects(const char *sql);

/* Starts zeroed. By name, since CREATE VIEW IF NOT EXISTS may run any number of times. */
typedef struct TJSSqliteViews {
    uint64_t *name_hashes;
    size_t count;
} TJSSqliteViews;

/* False when there are `limit` others already, or no memory. */
bool tjs_sqlite_add_view(TJSSqliteViews *views, const char *name, size_t limit);
void tjs_sqlite_remove_view(TJSSqliteViews *views, const char *name);
void tjs_sqlite_free_views(TJSSqliteViews *views);

#endif
