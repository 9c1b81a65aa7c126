/* Values on their way into and out of SQLite. */
#ifndef TJS_NATIVE_SQLITE_VALUES_H
#define TJS_NATIVE_SQLITE_VALUES_H

#include "generated/sqlite.h"

#include <sqlite3.h>

/* Borrows text and blobs until the bindings are cleared. An SQLite result code. */
int tjs_sqlite_bind_row(sqlite3_stmt *statement, tjs_sqlite_Row parameters);

/* The cells last until the next step. False when memory runs out. */
bool tjs_sqlite_read_row(sqlite3_stmt *statement, tjs_sqlite_NullableValue *cells, size_t count);

#endif
