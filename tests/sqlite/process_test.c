/* tjs:sqlite among threads and processes, and at fork() and exit(). */
#include "sqlite/support.h"

#include <dirent.h>
#include <stdatomic.h>
#include <uv.h>

/* A child that is deadlocked ends after this long. */
#define PATIENCE_SECONDS 60

#define SHARED_BYTE 0x40000002

static void evaluate(const char *source, const char *expected) {
    TJSRuntime *runtime = with_sqlite(TJS_NewRuntime());
    CHECK_TEXT(host_await(runtime, source), expected);
    TJS_FreeRuntime(runtime);
}

/* Adds 60 rows. Each is numbered by a read in the same transaction, so a lock that fails shows as a duplicate. */
static void write_rows(void *unused) {
    (void)unused;
    evaluate("const open = () => { const db = new Database('shared.db');"
             "  db.exec('PRAGMA busy_timeout = 100000; PRAGMA synchronous = OFF'); return db };"
             "const add = (db) => db.transaction(() =>"
             "  db.prepare('INSERT INTO t VALUES (?, randomblob(3000))').run(value(db, 'SELECT count(*) FROM t'))"
             ").immediate();"
             "const kept = [open(), open()];"
             "for (let i = 0; i < 20; i++) { using brief = open(); [...kept, brief].forEach(add) }",
             "undefined");
}

static void check_no_row_is_lost(const char *setup) {
    unlink("shared.db");
    evaluate(setup, "undefined");
    pid_t child = fork();
    if (child == 0) {
        write_rows(NULL);
        _exit(check_failure_count());
    }
    uv_thread_t threads[3];
    for (int i = 0; i < 3; i++) {
        CHECK_INT(uv_thread_create(&threads[i], write_rows, NULL), 0);
    }
    for (int i = 0; i < 3; i++) {
        uv_thread_join(&threads[i]);
    }
    CHECK_INT(wait_for(child), 0);
    evaluate("const db = new Database('shared.db');"
             "['SELECT count(DISTINCT n) FROM t', 'PRAGMA integrity_check'].map((sql) => value(db, sql))",
             "240,ok");
}

static void test_connections_threads_and_a_process_lose_no_row(void) {
    check_no_row_is_lost("new Database('shared.db').exec('CREATE TABLE t (n, filler)')");
    check_no_row_is_lost("new Database('shared.db').exec('PRAGMA journal_mode = WAL; CREATE TABLE t (n, filler)')");
}

static void test_a_lock_outlasts_those_of_other_connections(void) {
    TJSRuntime *runtime = with_sqlite(TJS_NewRuntime());
    CHECK_EVAL(runtime,
               "var first = new Database('readers.db'), second = new Database('readers.db');"
               "first.exec('CREATE TABLE t (v)');"
               "for (const db of [first, second]) db.exec('BEGIN; SELECT * FROM t');"
               "first.close()",
               NULL, "undefined");
    CHECK(is_locked("readers.db"));
    CHECK_EVAL(runtime, "second.exec('COMMIT')", NULL, "undefined");
    CHECK(!is_locked("readers.db"));
    TJS_FreeRuntime(runtime);
}

static void read_often(void *unused) {
    (void)unused;
    evaluate("for (let i = 0; i < 1000; i++) { using db = new Database('read.db'); db.exec('SELECT * FROM t') }",
             "undefined");
}

static void test_readers_that_come_and_go_never_find_it_busy(void) {
    evaluate("new Database('read.db').exec('CREATE TABLE t (v)')", "undefined");
    uv_thread_t thread;
    CHECK_INT(uv_thread_create(&thread, read_often, NULL), 0);
    read_often(NULL);
    uv_thread_join(&thread);
}

static atomic_bool is_reading_done;

static void open_read_only_often(void *unused) {
    (void)unused;
    evaluate("for (let i = 0; i < 5000; i++) new Database('closing.db', { readOnly: true }).close()", "undefined");
    is_reading_done = true;
}

/* The host takes the lock that its SQLite takes for a SELECT, which no read-only descriptor of ours can keep out. */
static void test_closing_a_reader_keeps_a_lock_that_is_taken_meanwhile(void) {
    evaluate("new Database('closing.db').exec('CREATE TABLE t (v)')", "undefined");
    int descriptor = open("closing.db", O_RDWR);
    uv_thread_t thread;
    CHECK_INT(uv_thread_create(&thread, open_read_only_often, NULL), 0);
    int lost_count = 0;
    while (!is_reading_done) {
        CHECK_INT(fcntl(descriptor, F_SETLK, &(struct flock){.l_type = F_RDLCK, .l_start = SHARED_BYTE, .l_len = 1}),
                  0);
        usleep(50);
        struct flock found = {.l_type = F_WRLCK, .l_start = SHARED_BYTE, .l_len = 1};
        lost_count += fcntl(descriptor, F_OFD_GETLK, &found) == 0 && found.l_type == F_UNLCK;
        fcntl(descriptor, F_SETLK, &(struct flock){.l_type = F_UNLCK});
        usleep(50);
    }
    uv_thread_join(&thread);
    close(descriptor);
    CHECK_INT(lost_count, 0);
}

static int count_descriptors(void) {
    DIR *folder = opendir("/dev/fd");
    int count = 0;
    while (folder && readdir(folder)) {
        count++;
    }
    CHECK(folder && closedir(folder) == 0);
    return count;
}

static void test_descriptors_do_not_pile_up(void) {
    static const char opens[] = "for (let i = 0; i < 200; i++) {"
                                "  using db = new Database('busy.db', { readOnly: i % 2 });"
                                "  db.exec('SELECT * FROM t') }";
    TJSRuntime *runtime = with_sqlite(TJS_NewRuntime());
    int before = count_descriptors();
    CHECK_EVAL(runtime,
               "var holder = new Database('busy.db'); holder.exec('PRAGMA journal_mode = WAL; CREATE TABLE t (v)')",
               NULL, "undefined");
    CHECK_EVAL(runtime, opens, NULL, "undefined");
    CHECK(count_descriptors() < before + 10);
    CHECK_EVAL(runtime, "holder.close()", NULL, "undefined");
    CHECK(count_descriptors() <= before);
    TJS_FreeRuntime(runtime);
}

static void test_a_database_never_becomes_standard_output(void) {
    pid_t child = fork();
    if (child == 0) {
        TJSRuntime *runtime = with_sqlite(TJS_NewRuntime());
        CHECK_EVAL(runtime, "var holder = new Database('quiet.db'); holder.exec('CREATE TABLE t (v); BEGIN IMMEDIATE')",
                   NULL, "undefined");
        close(STDOUT_FILENO);
        CHECK_EVAL(runtime, "var db = new Database('quiet.db')", NULL, "undefined");
        CHECK(write(STDOUT_FILENO, "printed", 7) < 0);
        CHECK_EVAL(runtime, "value(db, 'PRAGMA integrity_check')", NULL, "ok");
        _exit(check_failure_count());
    }
    CHECK_INT(wait_for(child), 0);
}

/* ---- fork() and exit() ---- */

typedef struct Worker {
    uv_thread_t thread;
    uv_sem_t has_begun;
    const char *source;
    TJSRuntime *runtime;
    uv_sem_t may_end;
} Worker;

static void work(void *argument) {
    Worker *worker = argument;
    worker->runtime = with_sqlite(TJS_NewRuntime());
    uv_sem_post(&worker->has_begun);
    CHECK(JS_IsException(host_eval(worker->runtime, worker->source, NULL)));
    CHECK_INT(host_error_kind(worker->runtime), TJS_ERROR_INTERRUPTED);
    uv_sem_wait(&worker->may_end);
    TJS_FreeRuntime(worker->runtime);
}

static void start_worker(Worker *worker, const char *source) {
    worker->source = source;
    uv_sem_init(&worker->has_begun, 0);
    uv_sem_init(&worker->may_end, 0);
    CHECK_INT(uv_thread_create(&worker->thread, work, worker), 0);
    uv_sem_wait(&worker->has_begun);
}

static void stop_worker(Worker *worker) {
    TJS_Interrupt(worker->runtime);
    uv_sem_post(&worker->may_end);
    uv_thread_join(&worker->thread);
    uv_sem_destroy(&worker->has_begun);
    uv_sem_destroy(&worker->may_end);
}

/* Nearly all of its time goes by inside SQLite's mutex for random numbers. */
#define RANDOM_FOREVER "new Database().exec('" FOREVER "SELECT max(randomblob(1e6) IS NULL) FROM n')"
#define OPEN_FOREVER "for (;;) { using db = new Database('opened.db'); db.exec('PRAGMA user_version') }"

static void test_a_forked_child_can_open_a_database(void) {
    const char *sources[] = {RANDOM_FOREVER, OPEN_FOREVER};
    for (int i = 0; i < 2; i++) {
        Worker worker;
        start_worker(&worker, sources[i]);
        for (int j = 0; j < 10; j++) {
            pid_t child = fork();
            if (child == 0) {
                alarm(PATIENCE_SECONDS);
                evaluate("value(new Database('child.db'), 'SELECT typeof(random())')", "integer");
                _exit(check_failure_count());
            }
            CHECK_INT(wait_for(child), 0);
        }
        stop_worker(&worker);
    }
}

static void test_a_forked_child_leaves_the_transaction_of_its_parent(void) {
    const char *setups[] = {"var db = new Database('forked.db')",
                            "var db = new Database('forked-wal.db'); db.exec('PRAGMA journal_mode = WAL')"};
    for (int i = 0; i < 2; i++) {
        TJSRuntime *runtime = with_sqlite(TJS_NewRuntime());
        CHECK_EVAL(runtime, setups[i], NULL, "undefined");
        CHECK_EVAL(runtime,
                   "db.exec('PRAGMA cache_size = 1; CREATE TABLE t (v); BEGIN; INSERT INTO t VALUES (zeroblob(1e6))')",
                   NULL, "undefined");
        pid_t child = fork();
        if (child == 0) {
            CHECK_CONTAINS(host_text(runtime, host_eval(runtime, "db.exec('ROLLBACK')", NULL)), "was forked");
            CHECK_EVAL(runtime, "db.close()", NULL, "undefined");
            _exit(check_failure_count());
        }
        CHECK_INT(wait_for(child), 0);
        CHECK_EVAL(runtime,
                   "db.exec('COMMIT'); [value(db, 'SELECT length(v) FROM t'), value(db, 'PRAGMA integrity_check')]",
                   NULL, "1000000,ok");
        TJS_FreeRuntime(runtime);
    }
}

static void test_a_forked_child_keeps_no_lock_of_a_dead_parent(void) {
    int to_orphan[2], from_orphan[2];
    CHECK_INT(pipe(to_orphan), 0);
    CHECK_INT(pipe(from_orphan), 0);
    char byte;
    pid_t parent = fork();
    if (parent == 0) {
        CHECK_EVAL(with_sqlite(TJS_NewRuntime()),
                   "var db = new Database('orphan.db');"
                   "db.exec('PRAGMA journal_mode = WAL; CREATE TABLE t (v); BEGIN IMMEDIATE')",
                   NULL, "undefined");
        if (fork() == 0) {
            close(to_orphan[1]);
            _exit(write(from_orphan[1], "", 1) != 1 || read(to_orphan[0], &byte, 1) != 0);
        }
        _exit(check_failure_count());
    }
    CHECK_INT(wait_for(parent), 0);
    CHECK_INT(read(from_orphan[0], &byte, 1), 1);
    evaluate("new Database('orphan.db').exec('INSERT INTO t VALUES (1)')", "undefined");
    for (int i = 0; i < 2; i++) {
        close(to_orphan[i]);
        close(from_orphan[i]);
    }
}

static void test_exit_during_a_query(void) {
    const char *sources[] = {RANDOM_FOREVER, OPEN_FOREVER};
    for (int i = 0; i < 10; i++) {
        fflush(NULL);
        pid_t child = fork();
        if (child == 0) {
            alarm(PATIENCE_SECONDS);
            static Worker worker;
            start_worker(&worker, sources[i % 2]);
            uv_sleep(5 * i);
            exit(EXIT_SUCCESS);
        }
        CHECK_INT(wait_for(child), 0);
    }
}

int main(void) {
    if (is_sqlite_left_out()) {
        return EXIT_SKIPPED;
    }
    sandbox_enter();
    RUN(test_connections_threads_and_a_process_lose_no_row);
    RUN(test_a_lock_outlasts_those_of_other_connections);
    RUN(test_readers_that_come_and_go_never_find_it_busy);
    RUN(test_descriptors_do_not_pile_up);
    RUN(test_closing_a_reader_keeps_a_lock_that_is_taken_meanwhile);
    RUN(test_a_database_never_becomes_standard_output);
#ifdef __SANITIZE_ADDRESS__
    fprintf(stderr, "skipped: forking beside busy threads, which can leave AddressSanitizer's allocator locked\n");
    (void)test_a_forked_child_can_open_a_database;
#else
    RUN(test_a_forked_child_can_open_a_database);
#endif
    RUN(test_a_forked_child_leaves_the_transaction_of_its_parent);
    RUN(test_a_forked_child_keeps_no_lock_of_a_dead_parent);
    RUN(test_exit_during_a_query);
    sandbox_leave();
    return check_finish();
}
