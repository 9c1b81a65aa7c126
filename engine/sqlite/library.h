/* The system's SQLite, opened on first use. */
#ifndef TJS_SQLITE_LIBRARY_H
#define TJS_SQLITE_LIBRARY_H

#include "runtime/library.h"

#include <sqlite3.h>

// clang-format off
#define TJS_SQLITE_FUNCTIONS(X) \
    X(sqlite3_bind_blob64) X(sqlite3_bind_double) X(sqlite3_bind_int64) X(sqlite3_bind_null) \
    X(sqlite3_bind_parameter_count) X(sqlite3_bind_parameter_name) X(sqlite3_bind_text64) X(sqlite3_busy_timeout) \
    X(sqlite3_clear_bindings) X(sqlite3_close_v2) X(sqlite3_column_blob) X(sqlite3_column_bytes) \
    X(sqlite3_column_count) X(sqlite3_column_double) X(sqlite3_column_int64) X(sqlite3_column_name) \
    X(sqlite3_column_text) X(sqlite3_column_type) X(sqlite3_commit_hook) X(sqlite3_config) \
    X(sqlite3_db_config) X(sqlite3_db_status) \
    X(sqlite3_errmsg) X(sqlite3_exec) X(sqlite3_expanded_sql) X(sqlite3_extended_errcode) X(sqlite3_finalize) \
    X(sqlite3_free) X(sqlite3_get_autocommit) X(sqlite3_limit) X(sqlite3_open_v2) X(sqlite3_prepare_v2) \
    X(sqlite3_progress_handler) X(sqlite3_randomness) X(sqlite3_reset) X(sqlite3_set_authorizer) X(sqlite3_step) \
    X(sqlite3_stmt_status) X(sqlite3_stricmp) X(sqlite3_vfs_find) X(sqlite3_vfs_register)
// clang-format on

typedef struct TJSSqliteLibrary {
    TJS_SQLITE_FUNCTIONS(TJS_LIBRARY_FIELD)
} TJSSqliteLibrary;

/* Filled once tjs_sqlite_load() has succeeded. */
extern const TJSSqliteLibrary *const tjs_sqlite;

/* Any thread. False with the reason in `*problem`. */
bool tjs_sqlite_load(const char **problem);

#endif
