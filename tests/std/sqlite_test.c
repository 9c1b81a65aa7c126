/* tjs:sqlite under permissions and limits. */
#include "sqlite/support.h"

#include <uv.h>

#define LARGE_SORT                                                                                                     \
    FOREVER "SELECT count(*) AS c FROM (SELECT DISTINCT randomblob(1000) FROM (SELECT i FROM n LIMIT 9000) ORDER BY "  \
            "1)"

static TJSRuntime *with_database(TJSRuntime *runtime) {
    CHECK_TEXT(host_await(runtime, "import('tjs:sqlite').then((sqlite) => {"
                                   "  globalThis.Database = sqlite.Database;"
                                   "  globalThis.db = new Database();"
                                   "  globalThis.count = () => db.prepare('SELECT count(*) AS c FROM t').all()[0].c;"
                                   "  db.exec('CREATE TABLE t (v)');"
                                   "})"),
               "undefined");
    return runtime;
}

static void prepare_files(void) {
    TJSRuntime *runtime = with_database(TJS_NewRuntime());
    CHECK_EVAL(runtime, "for (const folder of ['open', 'shelf', 'closed']) db.exec(`VACUUM INTO '${folder}/a.db'`)",
               NULL, "undefined");
    TJS_FreeRuntime(runtime);
    CHECK_INT(symlink("../closed", "open/out"), 0);
}

static void test_files_need_permission(void) {
    TJSRuntime *runtimes[] = {TJS_NewRuntimeOptions(NULL), sandbox_new_runtime()};
    for (int i = 0; i < 2; i++) {
        check_all_refused(with_database(runtimes[i]), (const char *[]){
                                                          "new Database('closed/new.db')",
                                                          "new Database('closed/a.db', { readOnly: true })",
                                                          "new Database('open/out/a.db')",
                                                          "new Database('file:open/%2E%2E/closed/a.db?mode=ro')",
                                                          "new Database('shelf/a.db')",
                                                          "db.exec(`ATTACH 'closed/a.db' AS a`)",
                                                          "db.exec(`ATTACH 'file:closed/new.db' AS a`)",
                                                          "db.prepare('ATTACH ? AS a').run('closed/new.db')",
                                                          "db.exec(`VACUUM INTO 'closed/' || 'new.db'`)",
                                                          NULL,
                                                      });
        CHECK_EVAL(runtimes[i],
                   "db.exec(`ATTACH ':memory:' AS m; ATTACH '' AS e; VACUUM`); db.prepare('" LARGE_SORT "').all()[0].c",
                   NULL, "9000");
        CHECK(access("closed/new.db", F_OK) < 0);
    }
    CHECK_EVAL(runtimes[1], "db = new Database('shelf/a.db', { readOnly: true }); count()", NULL, "0");
    CHECK_EVAL(runtimes[1],
               "db = new Database('open/b.db'); db.exec('PRAGMA journal_mode = WAL; CREATE TABLE t (v)'); count()",
               NULL, "0");
    TJS_FreeRuntime(runtimes[0]);
    TJS_FreeRuntime(runtimes[1]);
    CHECK(access("open/b.db-wal", F_OK) < 0);
}

static bool refuse_suffix(TJSRuntime *runtime, uint32_t access, const char *target, void *suffix) {
    (void)runtime;
    (void)access;
    return !strstr(target, suffix);
}

static void test_journals_need_permission(void) {
    char *cases[][2] = {
        {"-journal", "new Database('open/a.db').exec('INSERT INTO t VALUES (1)')"},
        {"-wal", "new Database('open/b.db').exec('SELECT * FROM t')"},
        {"-shm", "new Database('open/b.db').exec('SELECT * FROM t')"},
    };
    for (int i = 0; i < 3; i++) {
        TJSRuntime *runtime = with_database(TJS_NewRuntime());
        TJS_SetPermissionCallback(runtime, refuse_suffix, cases[i][0]);
        const char *result = host_await(runtime, cases[i][1]);
        CHECK_CONTAINS(result, "NotAllowedError");
        CHECK_CONTAINS(result, cases[i][0]);
        TJS_FreeRuntime(runtime);
    }
}

static void test_a_deadline_ends_any_wait_and_rolls_back(void) {
    TJSRuntime *runtime = with_database(TJS_NewRuntime());
    CHECK_EVAL(runtime,
               "var holder = new Database('open/a.db'), waiter = new Database('open/a.db');"
               "waiter.exec('PRAGMA busy_timeout = 2000000000'); holder.exec('BEGIN EXCLUSIVE')",
               NULL, "undefined");
    const char *endless[] = {
        "try { db.exec('" FOREVER "SELECT count(*) FROM n') } catch {}",
        "try { db.prepare('" FOREVER "SELECT i FROM n').all() } catch {}",
        "db.transaction(() => db.exec('" FOREVER "INSERT INTO t SELECT i FROM n'))()",
        "db.transaction(() => { db.exec('INSERT INTO t VALUES (1)'); for (;;); })()",
        "try { waiter.exec('SELECT * FROM t') } catch {}",
    };
    for (size_t i = 0; i < sizeof endless / sizeof *endless; i++) {
        CHECK(JS_IsException(host_eval(runtime, endless[i], &(TJSEvalOptions){.timeout_ms = 40})));
        CHECK_INT(host_error_kind(runtime), TJS_ERROR_TIMEOUT);
        CHECK_EVAL(runtime, "[db.inTransaction, count()]", NULL, "false,0");
    }
    CHECK_EVAL(runtime, "waiter.prepare('PRAGMA busy_timeout').all()[0].timeout", NULL, "2000000000");
    TJS_FreeRuntime(runtime);
}

static void interrupt_when_told(void *runtime) {
    uv_sem_wait(TJS_GetUserData(runtime));
    uv_sleep(20);
    TJS_Interrupt(runtime);
}

static void tell(TJSLogLevel level, const char *text, size_t length, void *semaphore) {
    (void)level;
    (void)text;
    (void)length;
    uv_sem_post(semaphore);
}

static void test_an_interrupt_ends_a_query(void) {
    TJSRuntime *runtime = with_database(TJS_NewRuntime());
    uv_sem_t has_begun;
    uv_sem_init(&has_begun, 0);
    TJS_SetUserData(runtime, &has_begun);
    TJS_SetLogCallback(runtime, tell, &has_begun);
    uv_thread_t thread;
    uv_thread_create(&thread, interrupt_when_told, runtime);
    CHECK(JS_IsException(host_eval(runtime, "console.log(); db.exec('" FOREVER "SELECT count(*) FROM n')", NULL)));
    CHECK_INT(host_error_kind(runtime), TJS_ERROR_INTERRUPTED);
    uv_thread_join(&thread);
    uv_sem_destroy(&has_begun);
    TJS_FreeRuntime(runtime);
}

static void test_the_memory_limit_holds(void) {
    const char *greedy[] = {
        "db.exec('" FOREVER "INSERT INTO t SELECT randomblob(1000) FROM n')",
        "db.exec('BEGIN'); for (;;) db.exec('INSERT INTO t VALUES (zeroblob(1e5))')",
        "db.prepare('" FOREVER "SELECT i FROM n').all()",
        "db.exec('PRAGMA temp_store = MEMORY; " FOREVER "SELECT randomblob(1000) FROM n ORDER BY 1')",
        "db.exec('CREATE TEMP TABLE u AS " FOREVER "SELECT randomblob(1000) FROM n')",
        "for (let i = 0; i < 2000; i++) db.exec(`SAVEPOINT ${'s'.repeat(1e4)}`)",
        "for (let i = 0; i < 200; i++) db.exec(`CREATE TABLE t${i} (${[...Array(500).keys()].map((j) => `c${j} CHECK "
        "(1)`)})`)",
        "db.exec('BEGIN; INSERT INTO t VALUES (zeroblob(1e5))');"
        "for (let i = 0; i < 200; i++) db.exec('SAVEPOINT s; UPDATE t SET v = randomblob(1e5)')",
        "{ const all = []; for (;;) all.push(new Database()); }",
        "{ const all = []; for (;;) all.push(db.prepare('SELECT * FROM t')); }",
    };
    for (size_t i = 0; i < sizeof greedy / sizeof *greedy; i++) {
        TJSRuntime *runtime = with_database(TJS_NewRuntimeOptions(&(TJSRunOptions){.mem_limit = 4 << 20}));
        CHECK(JS_IsException(host_eval(runtime, greedy[i], NULL)));
        CHECK_INT(host_error_kind(runtime), TJS_ERROR_MEMORY);
        CHECK_EVAL(runtime, "count()", NULL, "0");
        CHECK_CONTAINS(host_await(runtime, "db.exec('SELECT randomblob(1e9)')"), "too big");
        TJS_FreeRuntime(runtime);
    }
}

/* Compiling it runs no instruction of SQLite's, and takes 2^40 steps. */
static void test_limits_end_a_statement_that_doubles_as_it_compiles(void) {
    static const char doubling[] = "db.exec(`WITH t0 AS (SELECT 1), ${Array.from({length: 40}, (_, i) =>"
                                   "  `t${i + 1} AS (SELECT 1 FROM t${i} AS a, t${i} AS b)`)} SELECT * FROM t40`)";
    TJSRuntime *runtime = with_database(TJS_NewRuntimeOptions(&(TJSRunOptions){.mem_limit = 4 << 20}));
    CHECK(JS_IsException(host_eval(runtime, doubling, NULL)));
    CHECK_INT(host_error_kind(runtime), TJS_ERROR_MEMORY);
    CHECK_EVAL(runtime, "count()", NULL, "0");
    TJS_FreeRuntime(runtime);

    runtime = with_database(TJS_NewRuntime());
    CHECK(JS_IsException(host_eval(runtime, doubling, &(TJSEvalOptions){.timeout_ms = 20})));
    CHECK_INT(host_error_kind(runtime), TJS_ERROR_TIMEOUT);
    CHECK_EVAL(runtime, "count()", NULL, "0");
    TJS_FreeRuntime(runtime);
}

static void write_chain_of_views(void) {
    TJSRuntime *runtime = with_database(TJS_NewRuntime());
    CHECK_EVAL(runtime,
               "db = new Database('open/views.db'); db.exec('BEGIN; CREATE TABLE v0 (a)');"
               "for (let i = 0; i < 1500; i++) db.exec(`CREATE VIEW v${i + 1} AS SELECT * FROM v${i}`);"
               "db.exec('COMMIT')",
               NULL, "undefined");
    TJS_FreeRuntime(runtime);
}

static void check_long_chains_of_views(TJSRuntime *runtime) {
    static const char *const chains[] = {
        "new Database('open/views.db').exec('SELECT * FROM v1500')",
        "new Database('open/views.db').exec('PRAGMA table_info(v1500)')",
        "db.exec(`ATTACH 'open/views.db' AS other; SELECT * FROM v1500`)",
        /* Few views, each of few WITH clauses. */
        "{ const clauses = Array.from({length: 60}, (_, i) => `w${i + 1} AS (SELECT * FROM w${i})`);"
        "  for (let i = 0; i < 60; i++) db.exec(`CREATE VIEW u${i + 1} AS"
        "    WITH w0 AS (SELECT * FROM ${i ? `u${i}` : 't'}), ${clauses} SELECT * FROM w60`);"
        "  db.exec('SELECT * FROM u60') }",
    };
    for (size_t i = 0; i < sizeof chains / sizeof *chains; i++) {
        CHECK_CONTAINS(host_await(runtime, chains[i]), "nest too deeply");
    }
    CHECK_EVAL(runtime, "db.prepare('SELECT count(*) AS c FROM v30').all()[0].c", NULL, "0");
}

static void run_deep_sql(void *unused) {
    (void)unused;
    TJSRuntime *runtime = with_database(TJS_NewRuntime());
    CHECK_CONTAINS(host_await(runtime, "db.exec(`SELECT ${'1+'.repeat(990)}1`)"), "Expression tree is too large");
    CHECK_CONTAINS(host_await(runtime, "db.exec(Array(499).fill('SELECT 1').join(' UNION '))"), "too many terms");
    CHECK_CONTAINS(host_await(runtime, "db.prepare('SELECT ? LIKE ?').all('a'.repeat(2e4), '%a'.repeat(2e4))"),
                   "pattern too complex");
    CHECK_EVAL(runtime, "db.prepare(`SELECT ${'1+'.repeat(49)}1 AS v`).all()[0].v", NULL, "50");
    check_long_chains_of_views(runtime);
    TJS_FreeRuntime(runtime);
}

static void test_deep_sql_on_a_small_stack(void) {
    write_chain_of_views();
    uv_thread_t thread;
    uv_thread_options_t options = {.flags = UV_THREAD_HAS_STACK_SIZE, .stack_size = 256 << 10};
    CHECK_INT(uv_thread_create_ex(&thread, &options, run_deep_sql, NULL), 0);
    uv_thread_join(&thread);
}

static void test_closing_gives_the_memory_back(void) {
    TJSRuntime *runtime = with_database(TJS_NewRuntime());
    size_t before = TJS_GetMemoryUsage(runtime);
    CHECK_EVAL(runtime, "db.exec('INSERT INTO t VALUES (zeroblob(5e6))')", NULL, "undefined");
    CHECK(TJS_GetMemoryUsage(runtime) > before + 5000000);
    CHECK_EVAL(runtime, "db.close()", NULL, "undefined");
    CHECK(TJS_GetMemoryUsage(runtime) < before);
    TJS_FreeRuntime(runtime);
}

static void test_nothing_is_left_of_a_transaction_that_passed_the_limit(void) {
    const char *excesses[] = {
        "db.exec('" FOREVER "INSERT INTO t SELECT randomblob(1000) FROM n')",
        "for (;;) db.exec('INSERT INTO t VALUES (zeroblob(1e5))')",
        "for (const sql = `SAVEPOINT ${'s'.repeat(1e5)};`.repeat(5); ; ) db.exec(sql)",
        "db.prepare('SELECT zeroblob(3e6 + v), zeroblob(3e6 - v) FROM t').all()", /* only as the row is read */
    };
    for (size_t i = 0; i < sizeof excesses / sizeof *excesses; i++) {
        TJSRuntime *runtime = with_database(TJS_NewRuntimeOptions(&(TJSRunOptions){.mem_limit = 4 << 20}));
        host_set_global(runtime, "excess", JS_NewString(TJS_GetJSContext(runtime), excesses[i]));
        CHECK_CONTAINS(host_await(runtime, "db.transaction(() => { db.exec('INSERT INTO t VALUES (1)');"
                                           "  try { eval(excess) } catch {}"
                                           "  db.exec('INSERT INTO t VALUES (2)') })()"),
                       "the transaction has been rolled back: out of memory");
        CHECK_EVAL(runtime, "count()", NULL, "0");
        TJS_FreeRuntime(runtime);
    }
}

static void test_the_count_does_not_drift(void) {
    static const char work[] =
        "for (let i = 0; i < 100; i++) {"
        "  { using query = db.prepare('SELECT ?, * FROM t ORDER BY 2'); query.all('x'.repeat(5000)) }"
        "  try { db.prepare('SELECT 1; SELECT 2') } catch {}"
        "  try { db.transaction(() => { db.exec('CREATE TABLE u (a); INSERT INTO t VALUES (zeroblob(1e4))'); throw 0 "
        "})() }"
        "  catch {}"
        "  new Database().prepare('SELECT 1');"
        "} count()";
    TJSRuntime *runtime = with_database(TJS_NewRuntime());
    size_t sizes[2];
    for (int i = 0; i < 2; i++) {
        CHECK_EVAL(runtime, work, NULL, "0");
        JS_RunGC(JS_GetRuntime(TJS_GetJSContext(runtime)));
        sizes[i] = TJS_GetMemoryUsage(runtime);
    }
    CHECK(sizes[1] < sizes[0] + 10000);
    TJS_FreeRuntime(runtime);
}

int main(void) {
    if (is_sqlite_left_out()) {
        return EXIT_SKIPPED;
    }
    sandbox_enter();
    prepare_files();
    RUN(test_files_need_permission);
    RUN(test_journals_need_permission);
    RUN(test_a_deadline_ends_any_wait_and_rolls_back);
    RUN(test_an_interrupt_ends_a_query);
    RUN(test_the_memory_limit_holds);
    RUN(test_nothing_is_left_of_a_transaction_that_passed_the_limit);
    RUN(test_limits_end_a_statement_that_doubles_as_it_compiles);
    RUN(test_deep_sql_on_a_small_stack);
    RUN(test_closing_gives_the_memory_back);
    RUN(test_the_count_does_not_drift);
    sandbox_leave();
    return check_finish();
}
