/* A host that has an SQLite of its own, and starts it first. CMakeLists.txt links it in several ways. */
#include "sqlite/support.h"

#include <sqlite3.h>
#include <time.h>

static const char *const journal_modes[] = {"DELETE", "WAL"};

static int run(sqlite3 *db, const char *sql) {
    return sqlite3_exec(db, sql, NULL, NULL, NULL);
}

static int count_rows(sqlite3 *db) {
    sqlite3_stmt *statement = NULL;
    CHECK_INT(sqlite3_prepare_v2(db, "SELECT count(*) FROM t", -1, &statement, NULL), SQLITE_OK);
    CHECK_INT(sqlite3_step(statement), SQLITE_ROW);
    int count = sqlite3_column_int(statement, 0);
    sqlite3_finalize(statement);
    return count;
}

static sqlite3 *new_database(const char *journal_mode) {
    unlink("host.db");
    sqlite3 *db = NULL;
    CHECK_INT(sqlite3_open("host.db", &db), SQLITE_OK);
    char sql[100];
    snprintf(sql, sizeof sql, "PRAGMA journal_mode = %s; CREATE TABLE t (v)", journal_mode);
    CHECK_INT(run(db, sql), SQLITE_OK);
    return db;
}

static void test_the_limits_hold(void) {
    TJSRuntime *runtime = with_sqlite(TJS_NewRuntimeOptions(&(TJSRunOptions){.mem_limit = 16 << 20}));
    const char *greedy = "new Database().exec(`SELECT ${Array(100).fill('randomblob(1e7)')}`)";
    CHECK(JS_IsException(host_eval(runtime, greedy, NULL)));
    CHECK_INT(host_error_kind(runtime), TJS_ERROR_MEMORY);
    TJS_FreeRuntime(runtime);
}

/* Much more than the runtime's limit. */
static bool fill_own_database(TJSRuntime *runtime, uint32_t access, const char *target, void *db) {
    (void)runtime;
    (void)access;
    (void)target;
    return CHECK_INT(run(db, "INSERT INTO t VALUES (zeroblob(1e7))"), SQLITE_OK);
}

static void test_statements_in_a_callback_are_the_hosts(void) {
    sqlite3 *db = NULL;
    CHECK_INT(sqlite3_open(":memory:", &db), SQLITE_OK);
    CHECK_INT(run(db, "CREATE TABLE t (v)"), SQLITE_OK);
    TJSRuntime *runtime =
        with_sqlite(TJS_NewRuntimeOptions(&(TJSRunOptions){.mem_limit = 4 << 20, .allow = TJS_ALLOW_ALL}));
    TJS_SetPermissionCallback(runtime, fill_own_database, db);
    CHECK_EVAL(runtime, "var db = new Database(); db.exec(`ATTACH 'asked.db' AS a`)", NULL, "undefined");
    CHECK(count_rows(db) > 0);
    CHECK(TJS_GetMemoryUsage(runtime) < 2 << 20);
    TJS_FreeRuntime(runtime);
    sqlite3_close(db);
}

static void tell_secret(sqlite3_context *context, int count, sqlite3_value **values) {
    (void)count;
    (void)values;
    sqlite3_result_int(context, 42);
}

static int add_secret(sqlite3 *db, char **error, const void *api) {
    (void)error;
    (void)api;
    return sqlite3_create_function(db, "secret", 0, SQLITE_UTF8, NULL, tell_secret, NULL, NULL);
}

static void test_neither_copy_gets_the_settings_of_the_other(void) {
    CHECK_INT(sqlite3_auto_extension((void (*)(void))add_secret), SQLITE_OK);
    sqlite3 *db = new_database("DELETE");
    CHECK_INT(run(db, "SELECT secret()"), SQLITE_OK);
    TJSRuntime *runtime = with_sqlite(TJS_NewRuntime());
    CHECK_CONTAINS(host_await(runtime, "new Database().exec('SELECT secret()')"), "no such function: secret");
    CHECK(!sqlite3_vfs_find("txiki"));
    TJS_FreeRuntime(runtime);
    sqlite3_close(db);
    sqlite3_reset_auto_extension();
}

static void test_the_result_of_localtime_stays(void) {
    TJSRuntime *runtime = with_sqlite(TJS_NewRuntime());
    const struct tm *kept = localtime(&(time_t){1000000000});
    CHECK_EVAL(runtime, "value(new Database(), `SELECT strftime('%Y', '2020-06-01', 'localtime')`)", NULL, "2020");
    CHECK_INT(kept->tm_year + 1900, 2001);
    TJS_FreeRuntime(runtime);
}

static void test_neither_writes_inside_a_transaction_of_the_other(void) {
    for (int i = 0; i < 2; i++) {
        sqlite3 *db = new_database(journal_modes[i]);
        TJSRuntime *runtime = with_sqlite(TJS_NewRuntime());
        CHECK_EVAL(runtime, "var db = new Database('host.db')", NULL, "undefined");

        CHECK_INT(run(db, "BEGIN EXCLUSIVE; INSERT INTO t VALUES (1)"), SQLITE_OK);
        CHECK_CONTAINS(host_await(runtime, "db.exec('INSERT INTO t VALUES (2)')"), "database is locked");
        CHECK_CONTAINS(host_await(runtime, "new Database('file:host.db?nolock=1')"), "another connection is using");
        CHECK_INT(run(db, "COMMIT"), SQLITE_OK);

        CHECK_EVAL(runtime, "db.exec('BEGIN EXCLUSIVE; INSERT INTO t VALUES (3)')", NULL, "undefined");
        CHECK_INT(run(db, "INSERT INTO t VALUES (4)"), SQLITE_BUSY);
        CHECK_EVAL(runtime, "db.exec('COMMIT')", NULL, "undefined");
        CHECK_INT(count_rows(db), 2);

        /* Nor does the host's close take the script's locks, or its WAL. */
        CHECK_EVAL(runtime, "db.exec('BEGIN EXCLUSIVE; INSERT INTO t VALUES (5)')", NULL, "undefined");
        CHECK_INT(sqlite3_close(db), SQLITE_OK);
        CHECK(is_locked("host.db"));
        CHECK_EVAL(runtime, "db.exec('COMMIT'); value(new Database('host.db'), 'SELECT group_concat(v) FROM t')", NULL,
                   "1,3,5");
        TJS_FreeRuntime(runtime);
    }
}

static void test_opening_and_closing_leaves_the_locks_of_the_host(void) {
    for (int i = 0; i < 2; i++) {
        sqlite3 *db = new_database(journal_modes[i]);
        CHECK_INT(run(db, "BEGIN IMMEDIATE; INSERT INTO t VALUES (1)"), SQLITE_OK);
        TJSRuntime *runtime = with_sqlite(TJS_NewRuntime());
        CHECK_EVAL(runtime,
                   "for (const readOnly of [true, false]) {"
                   "  using db = new Database('host.db', { readOnly }); db.exec('SELECT * FROM t') }"
                   "{ using db = new Database(); db.exec(`ATTACH 'host.db' AS a`) }",
                   NULL, "undefined");
        TJS_FreeRuntime(runtime);
        CHECK(is_locked("host.db"));
        CHECK(i == 0 || is_locked("host.db-shm"));
        CHECK_INT(run(db, "COMMIT"), SQLITE_OK);
        CHECK_INT(count_rows(db), 1);
        sqlite3_close(db);
    }
}

static void test_sql_cannot_shrink_what_the_host_has_mapped(void) {
    /* Each gives a file of the host's a second name, which the script's SQLite would then truncate or overwrite. */
    static const char *const cases[][3] = {
        {"host.db-shm", "other.db-journal", "db.exec('PRAGMA journal_mode = TRUNCATE; CREATE TABLE u (v)')"},
        {"host.db-shm", "other.db-wal", "db.exec('PRAGMA journal_mode = WAL; PRAGMA wal_checkpoint(TRUNCATE)')"},
        {"host.db-shm", "alias", "db.exec(`ATTACH 'alias' AS a`)"},
        {"host.db-shm", "alias", "db.exec(`VACUUM INTO 'alias'`)"},
        {"host.db", "other.db-shm", "db.exec('PRAGMA journal_mode = WAL; CREATE TABLE u (v)')"},
    };
    sqlite3 *db = new_database("WAL");
    CHECK_INT(run(db, "PRAGMA mmap_size = 1000000; PRAGMA wal_checkpoint(TRUNCATE)"), SQLITE_OK);
    TJSRuntime *runtime = with_sqlite(TJS_NewRuntime());
    for (int i = 0; i < (int)(sizeof cases / sizeof *cases); i++) {
        CHECK_EVAL(runtime, "var db = new Database('other.db'); db.exec('CREATE TABLE t (v)')", NULL, "undefined");
        CHECK_INT(link(cases[i][0], cases[i][1]), 0);
        CHECK_CONTAINS(host_await(runtime, cases[i][2]), "another connection is using the file");
        CHECK_EVAL(runtime, "db.close()", NULL, "undefined");
        const char *leftovers[] = {"other.db", "other.db-wal", cases[i][1]};
        for (int j = 0; j < 3; j++) {
            unlink(leftovers[j]);
        }
        CHECK_INT(run(db, "INSERT INTO t VALUES (1)"), SQLITE_OK);
        CHECK_INT(count_rows(db), i + 1);
    }
    TJS_FreeRuntime(runtime);
    sqlite3_close(db);
}

static void test_an_open_file_that_becomes_a_shm_file_is_not_truncated(void) {
    TJSRuntime *runtime = with_sqlite(TJS_NewRuntime());
    CHECK_EVAL(runtime,
               "var db = new Database('early.db');"
               "db.exec('PRAGMA journal_mode = WAL; CREATE TABLE t (v); PRAGMA wal_checkpoint')",
               NULL, "undefined");
    CHECK_INT(link("early.db-wal", "host.db-shm"), 0);
    sqlite3 *db = new_database("WAL");
    CHECK_CONTAINS(host_await(runtime, "db.exec('PRAGMA wal_checkpoint(TRUNCATE)')"), "another connection is using");
    CHECK_INT(count_rows(db), 0);
    sqlite3_close(db);
    TJS_FreeRuntime(runtime);
}

/* ---- Indexes on what the two compute differently ---- */

static void negate(sqlite3_context *context, int count, sqlite3_value **values) {
    (void)count;
    sqlite3_result_int(context, -sqlite3_value_int(values[0]));
}

/* Whatever version the system has, its abs() now differs from ours above 0. */
static sqlite3 *new_database_with_own_abs(const char *journal_mode) {
    sqlite3 *db = new_database(journal_mode);
    CHECK_INT(sqlite3_create_function(db, "abs", 1, SQLITE_UTF8 | SQLITE_DETERMINISTIC, NULL, negate, NULL, NULL),
              SQLITE_OK);
    CHECK_INT(run(db, "CREATE INDEX by_size ON t (abs(v)); CREATE TABLE other (v); INSERT INTO t VALUES (-1)"),
              SQLITE_OK);
    return db;
}

static void test_an_index_that_the_host_makes_stale_under_an_open_connection(void) {
    for (int i = 0; i < 2; i++) {
        sqlite3 *db = new_database_with_own_abs(journal_modes[i]);
        TJSRuntime *runtime = with_sqlite(TJS_NewRuntime());
        CHECK_EVAL(runtime,
                   "var db = new Database('host.db'), find = db.prepare('SELECT v FROM t WHERE abs(v) = ?');"
                   "find.all(1).length",
                   NULL, "1");
        for (int count = 1; count <= 2; count++) {
            CHECK_INT(run(db, "INSERT INTO t VALUES (2)"), SQLITE_OK);
            /* The file's last writer is then our own SQLite. */
            CHECK_EVAL(runtime, "{ using db = new Database('host.db'); db.exec('INSERT INTO other VALUES (1)') }", NULL,
                       "undefined");
            CHECK_EVAL(runtime, "find.all(2).length", NULL, count == 1 ? "1" : "2");
            CHECK_EVAL(runtime, "db.exec('INSERT INTO t VALUES (3)'); value(db, 'PRAGMA integrity_check')", NULL, "ok");
        }
        TJS_FreeRuntime(runtime);
        sqlite3_close(db);
    }
}

static void test_an_index_on_a_function_that_only_the_host_has(void) {
    sqlite3 *db = new_database("DELETE");
    CHECK_INT(sqlite3_create_function(db, "negate", 1, SQLITE_UTF8 | SQLITE_DETERMINISTIC, NULL, negate, NULL, NULL),
              SQLITE_OK);
    CHECK_INT(run(db, "CREATE INDEX by_both ON t (v, negate(v)); INSERT INTO t VALUES (1), (2)"), SQLITE_OK);
    TJSRuntime *runtime = with_sqlite(TJS_NewRuntime());
    CHECK_EVAL(runtime, "value(new Database('host.db'), 'SELECT rowid FROM t INDEXED BY by_both WHERE v = 2')", NULL,
               "2");
    TJS_FreeRuntime(runtime);
    sqlite3_close(db);
}

/* Each row costs us a large blob, so a pass over the table takes minutes, or more memory than there is. */
static void check_the_limits_hold_for_index(const char *create_index) {
    sqlite3 *db = new_database_with_own_abs("DELETE");
    CHECK_INT(run(db, "DELETE FROM t; DROP INDEX by_size;"
                      "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n LIMIT 20000)"
                      "INSERT INTO t SELECT 3000000 FROM n"),
              SQLITE_OK);
    CHECK_INT(run(db, create_index), SQLITE_OK);
    const TJSRunOptions limits[] = {{.timeout_ms = 500, .allow = TJS_ALLOW_ALL},
                                    {.mem_limit = 8 << 20, .allow = TJS_ALLOW_ALL}};
    const TJSErrorKind errors[] = {TJS_ERROR_TIMEOUT, TJS_ERROR_MEMORY};
    for (int i = 0; i < 2; i++) {
        TJSRuntime *runtime = with_sqlite(TJS_NewRuntimeOptions(&limits[i]));
        CHECK(JS_IsException(host_eval(runtime, "new Database('host.db').exec('INSERT INTO t VALUES (0)')", NULL)));
        CHECK_INT(host_error_kind(runtime), errors[i]);
        TJS_FreeRuntime(runtime);
        CHECK_INT(count_rows(db), 20000);
    }
    sqlite3_close(db);
}

static void test_the_limits_hold_while_an_index_is_verified_or_rebuilt(void) {
    check_the_limits_hold_for_index("CREATE INDEX sound ON t (length(hex(zeroblob(abs(v)))) < 0)");
    check_the_limits_hold_for_index("CREATE INDEX stale ON t (length(hex(zeroblob(abs(v)))))");
}

int main(void) {
    if (is_sqlite_left_out()) {
        return EXIT_SKIPPED;
    }
    CHECK_INT(sqlite3_initialize(), SQLITE_OK);
    sandbox_enter();
    RUN(test_the_limits_hold);
    RUN(test_statements_in_a_callback_are_the_hosts);
    RUN(test_neither_copy_gets_the_settings_of_the_other);
    RUN(test_the_result_of_localtime_stays);
    RUN(test_neither_writes_inside_a_transaction_of_the_other);
    RUN(test_opening_and_closing_leaves_the_locks_of_the_host);
    RUN(test_sql_cannot_shrink_what_the_host_has_mapped);
    RUN(test_an_open_file_that_becomes_a_shm_file_is_not_truncated);
    RUN(test_an_index_that_the_host_makes_stale_under_an_open_connection);
    RUN(test_an_index_on_a_function_that_only_the_host_has);
    RUN(test_the_limits_hold_while_an_index_is_verified_or_rebuilt);
    sandbox_leave();
    return check_finish();
}
