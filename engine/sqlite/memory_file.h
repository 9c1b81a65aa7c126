/* A temporary file for SQLite that lives in the runtime's memory, and so counts against its limit. */
#ifndef TJS_SQLITE_MEMORY_FILE_H
#define TJS_SQLITE_MEMORY_FILE_H

#include <sqlite3.h>
#include <txiki.h>

/* `file` has room for eight pointers. */
void tjs_sqlite_open_memory_file(TJSRuntime *runtime, sqlite3_file *file);

#endif
