/* The way into our private copy of SQLite, which amalgamation.c compiles. */
#ifndef TJS_SQLITE_LIBRARY_H
#define TJS_SQLITE_LIBRARY_H

#include <sqlite3.h>
#include <stdbool.h>

// clang-format off
#define TJS_SQLITE_FUNCTIONS(X) \
    X(sqlite3_bind_blob64) X(sqlite3_bind_double) X(sqlite3_bind_int64) X(sqlite3_bind_null) \
    X(sqlite3_bind_parameter_count) X(sqlite3_bind_parameter_name) X(sqlite3_bind_text64) X(sqlite3_busy_timeout) \
    X(sqlite3_clear_bindings) X(sqlite3_close_v2) X(sqlite3_column_blob) X(sqlite3_column_bytes) \
    X(sqlite3_column_count) X(sqlite3_column_double) X(sqlite3_column_int64) X(sqlite3_column_name) \
    X(sqlite3_column_text) X(sqlite3_column_type) X(sqlite3_commit_hook) X(sqlite3_config) X(sqlite3_db_config) \
    X(sqlite3_errmsg) X(sqlite3_exec) X(sqlite3_expanded_sql) X(sqlite3_extended_errcode) X(sqlite3_finalize) \
    X(sqlite3_free) X(sqlite3_get_autocommit) X(sqlite3_initialize) X(sqlite3_interrupt) X(sqlite3_limit) \
    X(sqlite3_open_v2) X(sqlite3_prepare_v2) X(sqlite3_progress_handler) X(sqlite3_randomness) X(sqlite3_reset) \
    X(sqlite3_set_authorizer) X(sqlite3_step) X(sqlite3_stmt_readonly) X(sqlite3_stmt_status) \
    X(sqlite3_stricmp) X(sqlite3_uri_boolean) X(sqlite3_vfs_find) X(sqlite3_vfs_register)
// clang-format on

// NOLINTNEXTLINE(bugprone-macro-parentheses): the argument is a name
#define TJS_SQLITE_FIELD(name) __typeof__(name) *name;

typedef struct TJSSqliteLibrary {
    TJS_SQLITE_FUNCTIONS(TJS_SQLITE_FIELD)

    /* Makes the running statement fail and undo its changes, as if an allocation had been refused. */
    void (*fail_for_memory)(sqlite3 *db);

    /* Unlike the statement ROLLBACK, this needs no memory and cannot fail. No statement may be running. */
    void (*roll_back)(sqlite3 *db);

    /*
     * For a forked child, whose parent's other threads may have been anywhere in SQLite. Resets all that connections
     * share: the static mutexes, the list of open files and the random numbers.
     */
    void (*forget_parent)(void);
} TJSSqliteLibrary;

extern const TJSSqliteLibrary *const tjs_sqlite;

/* Before each open, on any thread. False when memory runs out, and it may then be tried again. */
bool tjs_sqlite_start(void);

#endif
