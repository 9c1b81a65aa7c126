#include "generated/sqlite.h"
#include "native/sqlite_values.h"
#include "runtime/loop.h"
#include "sqlite/errors.h"

#include <stdio.h>
#include <stdlib.h>

#define CONNECTION_SIZE ((size_t)64 * 1024) /* roughly what SQLite allocates for one, besides its cache */
#define SAVEPOINT "\"tjs transaction\""

typedef tjs_sqlite_Connection Connection;
typedef tjs_sqlite_Query Query;
typedef tjs_sqlite_NullableValue Cell;

struct tjs_sqlite_Connection {
    TJSSqliteGuard guard;
    TJSLink queries;
    TJSLink lost_queries;    /* collected while SQLite was running, and so not yet finalized */
    int running_bodies;      /* of transaction() */
    bool was_in_transaction; /* when the latest statement began */
    /*
     * Why the transaction of those bodies was rolled back under them, or empty. What they did next would be committed
     * statement by statement, so the connection refuses everything until the outermost has ended.
     */
    char rollback_cause[256];
};

struct tjs_sqlite_Query {
    TJSLink link;
    Connection *connection; /* NULL once either is closed */
    sqlite3_stmt *statement;
    size_t size; /* as charged to the runtime */
    bool is_computed_attach;
};

static void close_query(Query *query) {
    if (query->connection) {
        tjs_sqlite_finalize(&query->connection->guard, query->statement);
        query->connection->guard.prepaid_size -= query->size;
        tjs_memory_refund(query->connection->guard.runtime, query->size);
        tjs_list_remove(&query->link);
        query->connection = NULL;
    }
}

/* ---- Using a connection ---- */

static bool is_idle(TJSCall *call, const Connection *connection) {
    if (connection->guard.is_running) {
        TJS_Fail(call, "TypeError", NULL, "the database is in the middle of another statement");
    }
    return !connection->guard.is_running;
}

static bool is_in_transaction(const Connection *connection) {
    return connection->guard.db && !tjs_sqlite->sqlite3_get_autocommit(connection->guard.db);
}

static bool enter(TJSCall *call, Connection *connection) {
    if (!connection->guard.db) {
        TJS_Fail(call, "TypeError", NULL, "the database is closed");
        return false;
    }
    if (tjs_sqlite_is_inherited(&connection->guard)) {
        TJS_Fail(call, "TypeError", NULL, "the database was opened before this process was forked");
        return false;
    }
    if (!is_idle(call, connection)) {
        return false;
    }
    if (*connection->rollback_cause) {
        tjs_sqlite_fail_rolled_back(call, connection->rollback_cause);
        return false;
    }
    connection->was_in_transaction = is_in_transaction(connection);
    tjs_sqlite_enter(&connection->guard);
    return true;
}

static void note_rollback(Connection *connection, const char *cause) {
    if (connection->running_bodies > 0 && !*connection->rollback_cause) {
        snprintf(connection->rollback_cause, sizeof connection->rollback_cause, "%s", *cause ? cause : "a trigger");
    }
}

/* A statement that ends a transaction and succeeds is the script's own COMMIT or ROLLBACK. */
static void note_failure(Connection *connection, const char *cause) {
    if (connection->was_in_transaction && !is_in_transaction(connection)) {
        note_rollback(connection, cause);
    }
}

static bool succeeded(TJSCall *call, Connection *connection, int status) {
    bool is_fine = tjs_sqlite_succeeded(call, &connection->guard, status, NULL);
    if (!is_fine) {
        note_failure(connection, tjs_sqlite_describe_failure(&connection->guard));
    }
    return is_fine;
}

static void leave(TJSCall *call, Connection *connection) {
    tjs_sqlite_leave(&connection->guard);
    TJSLink *link;
    while ((link = tjs_list_shift(&connection->lost_queries))) {
        Query *query = TJS_CONTAINER_OF(link, Query, link);
        close_query(query);
        free(query);
    }
    /* What does not fit must go, or a script that ignores the error could grow a transaction without end. */
    if (connection->guard.db && !tjs_sqlite_check_memory(&connection->guard) && is_in_transaction(connection)) {
        tjs_sqlite_roll_back(&connection->guard);
        note_rollback(connection, "out of memory");
        tjs_sqlite_check_memory(&connection->guard);
        TJS_FailOutOfMemory(call);
    }
}

static bool has_no_nul(TJSCall *call, TJSString text, const char *what) {
    bool has_nul = strlen(text.data) != text.length;
    if (has_nul) {
        TJS_Fail(call, "TypeError", NULL, "%s must not contain a NUL character", what);
    }
    return !has_nul;
}

static void run_script(TJSCall *call, Connection *connection, const char *sql) {
    TJSSqliteGuard *guard = &connection->guard;
    for (bool is_fine = true; is_fine && *sql;) {
        connection->was_in_transaction = is_in_transaction(connection);
        sqlite3_stmt *statement = NULL;
        int status = tjs_sqlite_check_time(guard) ? tjs_sqlite->sqlite3_prepare_v2(guard->db, sql, -1, &statement, &sql)
                                                  : SQLITE_INTERRUPT;
        while (statement && (status == SQLITE_OK || status == SQLITE_ROW)) {
            status = tjs_sqlite->sqlite3_step(statement);
        }
        is_fine = succeeded(call, connection, status);
        tjs_sqlite->sqlite3_finalize(statement);
    }
}

/* ---- Connections ---- */

Connection *tjs_sqlite_Connection_new(TJSCall *call, TJSString name, tjs_sqlite_Mode mode) {
    static const int flags[] = {
        [TJS_SQLITE_MODE_READ] = SQLITE_OPEN_READONLY,
        [TJS_SQLITE_MODE_WRITE] = SQLITE_OPEN_READWRITE,
        [TJS_SQLITE_MODE_CREATE] = SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE,
    };
    if (!has_no_nul(call, name, "a database's name")) {
        return NULL;
    }
    TJSRuntime *runtime = TJS_GetCallRuntime(call);
    Connection *self = tjs_sqlite_start() ? calloc(1, sizeof *self) : NULL;
    if (!self || !tjs_memory_charge(runtime, CONNECTION_SIZE)) {
        free(self);
        TJS_FailOutOfMemory(call);
        return NULL;
    }
    self->guard.runtime = runtime;
    self->guard.prepaid_size = CONNECTION_SIZE;
    tjs_list_init(&self->queries);
    tjs_list_init(&self->lost_queries);
    tjs_sqlite_enter(&self->guard);
    int status = tjs_sqlite_open(&self->guard, name.data, flags[mode]);
    bool is_open = tjs_sqlite_succeeded(call, &self->guard, status, name.data);
    tjs_sqlite_leave(&self->guard);
    if (!is_open) {
        tjs_sqlite_Connection_finalize(call, self);
        return NULL;
    }
    return self;
}

static void close_connection(Connection *self) {
    while (!tjs_list_is_empty(&self->queries)) {
        close_query(TJS_CONTAINER_OF(self->queries.next, Query, link));
    }
    tjs_sqlite_close(&self->guard);
    tjs_memory_refund(self->guard.runtime, CONNECTION_SIZE);
    self->guard.runtime = NULL;
}

void tjs_sqlite_Connection_close(TJSCall *call, Connection *self) {
    if (self->guard.runtime && is_idle(call, self)) {
        close_connection(self);
    }
}

void tjs_sqlite_Connection_finalize(TJSCall *call, Connection *self) {
    (void)call;
    if (self->guard.runtime) {
        close_connection(self);
    }
    free(self);
}

bool tjs_sqlite_Connection_get_in_transaction(TJSCall *call, Connection *self) {
    (void)call;
    return is_in_transaction(self);
}

void tjs_sqlite_Connection_exec(TJSCall *call, Connection *self, TJSString sql) {
    if (has_no_nul(call, sql, "SQL") && enter(call, self)) {
        run_script(call, self, sql.data);
        leave(call, self);
    }
}

static void undo_body(Connection *self, bool is_nested) {
    if (!is_nested) {
        tjs_sqlite_roll_back(&self->guard);
    } else if (!tjs_sqlite_run_unguarded(&self->guard, "ROLLBACK TO " SAVEPOINT "; RELEASE " SAVEPOINT)) {
        /* The outer transaction would commit this one's half. */
        note_rollback(self, tjs_sqlite->sqlite3_errmsg(self->guard.db));
        tjs_sqlite_roll_back(&self->guard);
    }
}

void tjs_sqlite_Connection_transact(TJSCall *call, Connection *self, TJSString begin, tjs_sqlite_Body *body) {
    bool is_nested = is_in_transaction(self);
    tjs_sqlite_Connection_exec(call, self, is_nested ? TJS_String("SAVEPOINT " SAVEPOINT) : begin);
    if (TJS_HasFailed(call)) {
        return;
    }
    self->running_bodies++;
    if (tjs_sqlite_Body_call(body)) {
        tjs_sqlite_Connection_exec(call, self, TJS_String(is_nested ? "RELEASE " SAVEPOINT : "COMMIT"));
    }
    if (TJS_HasFailed(call) && is_in_transaction(self) && !tjs_sqlite_is_inherited(&self->guard)) {
        undo_body(self, is_nested);
    }
    if (--self->running_bodies == 0) {
        *self->rollback_cause = '\0';
    }
}

/* ---- Preparing ---- */

/* By hand, since merely preparing the rest would carry out some pragmas. */
static bool holds_no_statement(const char *sql) {
    while (*(sql += strspn(sql, " \t\n\f\r;"))) {
        if (strncmp(sql, "--", 2) == 0) {
            sql += strcspn(sql, "\n");
        } else if (strncmp(sql, "/*", 2) == 0) {
            const char *end = strstr(sql + 2, "*/");
            sql = end ? end + 2 : "";
        } else {
            return false;
        }
    }
    return true;
}

static Query *new_query(TJSCall *call, Connection *connection, sqlite3_stmt *statement) {
    size_t size = sizeof(Query) + (size_t)tjs_sqlite->sqlite3_stmt_status(statement, SQLITE_STMTSTATUS_MEMUSED, false);
    Query *query = malloc(sizeof *query);
    if (!query || !tjs_memory_charge(connection->guard.runtime, size)) {
        free(query);
        TJS_FailOutOfMemory(call);
        return NULL;
    }
    *query = (Query){
        .connection = connection,
        .statement = statement,
        .size = size,
        .is_computed_attach = connection->guard.saw_computed_attach,
    };
    connection->guard.prepaid_size += size;
    tjs_list_append(&connection->queries, &query->link);
    return query;
}

Query *tjs_sqlite_Connection_prepare(TJSCall *call, Connection *self, TJSString sql) {
    if (!has_no_nul(call, sql, "SQL") || !enter(call, self)) {
        return NULL;
    }
    sqlite3_stmt *statement = NULL;
    const char *rest = "";
    self->guard.saw_computed_attach = false;
    self->guard.allows_computed_attach = true;
    int status = tjs_sqlite->sqlite3_prepare_v2(self->guard.db, sql.data, -1, &statement, &rest);
    self->guard.allows_computed_attach = false;
    if (succeeded(call, self, status) && (!statement || !holds_no_statement(rest))) {
        TJS_Fail(call, "RangeError", NULL, "prepare() takes one statement, got %s",
                 statement ? "several: use exec()" : "none");
    }
    leave(call, self);
    Query *query = TJS_HasFailed(call) ? NULL : new_query(call, self, statement);
    if (!query) {
        tjs_sqlite_finalize(&self->guard, statement);
    }
    return query;
}

/* ---- Queries ---- */

static bool is_open(TJSCall *call, const Query *query) {
    if (!query->connection) {
        TJS_Fail(call, "TypeError", NULL, "the statement is finalized, or its database is closed");
    }
    return query->connection != NULL;
}

tjs_sqlite_StringArray tjs_sqlite_Query_get_parameter_names(TJSCall *call, Query *self) {
    int count = is_open(call, self) ? tjs_sqlite->sqlite3_bind_parameter_count(self->statement) : 0;
    TJSString *names = TJS_Alloc(call, (size_t)count + 1, sizeof *names);
    for (int i = 0; names && i < count; i++) {
        names[i] = TJS_String(tjs_sqlite->sqlite3_bind_parameter_name(self->statement, i + 1));
    }
    return (tjs_sqlite_StringArray){names, (size_t)count};
}

tjs_sqlite_StringArray tjs_sqlite_Query_get_column_names(TJSCall *call, Query *self) {
    int count = is_open(call, self) ? tjs_sqlite->sqlite3_column_count(self->statement) : 0;
    TJSString *names = TJS_Alloc(call, (size_t)count + 1, sizeof *names);
    for (int i = 0; names && i < count; i++) {
        names[i] = TJS_String(tjs_sqlite->sqlite3_column_name(self->statement, i));
    }
    return (tjs_sqlite_StringArray){names, (size_t)count};
}

/* A statement with RETURNING has made its changes before its first row, and a mere reset would commit them. */
static void undo_unfinished(Query *self) {
    if (!tjs_sqlite->sqlite3_stmt_readonly(self->statement)) {
        tjs_sqlite->sqlite3_interrupt(self->connection->guard.db);
        tjs_sqlite->sqlite3_step(self->statement);
        note_failure(self->connection, "the rows of a statement that writes could not be delivered");
    }
}

static void run_query(TJSCall *call, Query *self, tjs_sqlite_RowVisitor *visit) {
    TJSSqliteGuard *guard = &self->connection->guard;
    Cell *cells = NULL;
    int status;
    while ((status = tjs_sqlite->sqlite3_step(self->statement)) == SQLITE_ROW && !guard->stop) {
        if (!visit) {
            continue;
        }
        size_t count = (size_t)tjs_sqlite->sqlite3_column_count(self->statement);
        cells = cells ? cells : TJS_Alloc(call, count, sizeof *cells);
        if (!cells || !tjs_sqlite_read_row(self->statement, cells, count)) {
            TJS_FailOutOfMemory(call);
            break;
        }
        if (!tjs_sqlite_RowVisitor_call(visit, (tjs_sqlite_Row){cells, count})) {
            break;
        }
    }
    if (!TJS_HasFailed(call)) {
        succeeded(call, self->connection, status);
    }
    if (status == SQLITE_ROW) {
        undo_unfinished(self);
    }
}

/* With its parameters written out as literals, the guard sees the file's name. */
static void run_expanded(TJSCall *call, Query *self) {
    char *sql = tjs_sqlite->sqlite3_expanded_sql(self->statement);
    if (sql) {
        run_script(call, self->connection, sql);
    } else {
        TJS_FailOutOfMemory(call);
    }
    tjs_sqlite->sqlite3_free(sql);
}

void tjs_sqlite_Query_run(TJSCall *call, Query *self, tjs_sqlite_Row parameters, tjs_sqlite_RowVisitor *visit) {
    if (!is_open(call, self) || !enter(call, self->connection)) {
        return;
    }
    if (succeeded(call, self->connection, tjs_sqlite_bind_row(self->statement, parameters))) {
        if (self->is_computed_attach) {
            run_expanded(call, self);
        } else {
            run_query(call, self, visit);
        }
    }
    /* If memory ran out while a row was read, this is where SQLite rolls back. */
    if (tjs_sqlite->sqlite3_reset(self->statement) != SQLITE_OK) {
        note_failure(self->connection, tjs_sqlite_describe_failure(&self->connection->guard));
    }
    tjs_sqlite->sqlite3_clear_bindings(self->statement);
    leave(call, self->connection);
}

void tjs_sqlite_Query_close(TJSCall *call, Query *self) {
    if (self->connection && is_idle(call, self->connection)) {
        close_query(self);
    }
}

void tjs_sqlite_Query_finalize(TJSCall *call, Query *self) {
    (void)call;
    if (self->connection && self->connection->guard.is_running) {
        tjs_list_remove(&self->link);
        tjs_list_append(&self->connection->lost_queries, &self->link);
        return;
    }
    close_query(self);
    free(self);
}
