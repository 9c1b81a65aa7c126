/* The limits that amalgamation.c gives SQLite as calls. They go by the thread's guard, and guard.c defines them. */
#ifndef TJS_SQLITE_DEPTH_H
#define TJS_SQLITE_DEPTH_H

/* `usual` while there is stack for another level. Otherwise 0, and the statement fails whatever SQLite makes of that.
 */
int tjs_sqlite_limit_depth(int usual);

/* For an FTS5 query, whose tree is built by a loop and only later walked by recursion. */
int tjs_sqlite_most_search_depth(void);

#endif
