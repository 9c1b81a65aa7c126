/* SQL and data of any depth, on stacks of several sizes. fixtures/nestings.js has the kinds. */
#include "sqlite/support.h"

#include <uv.h>

/* Frames are several times as large under a sanitizer. */
static bool has_usual_frames(void) {
    const char *sanitizers = getenv("TXIKI_SANITIZE");
    return !sanitizers || !*sanitizers;
}

static char nestings_path[4096];

static TJSRuntime *new_runtime(void) {
    TJSRuntime *runtime = with_sqlite(TJS_NewRuntime());
    host_set_global(runtime, "path", JS_NewString(TJS_GetJSContext(runtime), nestings_path));
    CHECK_TEXT(host_await(runtime, "var nestings, outcome = (name, depth) => {"
                                   "  using db = new Database();"
                                   "  try { nestings[name].run(db, depth); return 'done' }"
                                   "  catch (error) { return error.name === 'SqliteError' ? 'refused' : `${error}` } };"
                                   "import(path).then((module) => { nestings = module.nestings })"),
               "undefined");
    return runtime;
}

/* `check` is a function of a kind's name, which gives a list of problems. */
static void check_each_kind(const char *check) {
    TJSRuntime *runtime = new_runtime();
    CHECK_EVAL(runtime, check, NULL, "undefined");
    CHECK_EVAL(runtime, "var names = Object.keys(nestings); names.length > 30", NULL, "true");
    while (strcmp(host_await(runtime, "var name = names.shift(); name"), "undefined") != 0) {
        fprintf(stderr, "%s\n", host_await(runtime, "name")); /* beforehand, since a failure is a crash */
        CHECK_EVAL(runtime, "check(name).join()", NULL, "");
    }
    TJS_FreeRuntime(runtime);
}

static void try_every_depth(void *unused) {
    (void)unused;
    check_each_kind("var check = (name) => {"
                    "  const problems = outcome(name, 1) === 'done' ? [] : ['one level failed'];"
                    "  for (let depth = nestings[name].most; depth > 8; depth = Math.floor(depth / 1.5)) {"
                    "    const result = outcome(name, depth);"
                    "    if (result === 'done') break;"
                    "    if (result !== 'refused') problems.push(`${depth}: ${result}`) }"
                    "  return problems }");
}

static void run_on_stack(size_t kibibytes, uv_thread_cb body) {
    uv_thread_t thread;
    uv_thread_options_t options = {.flags = UV_THREAD_HAS_STACK_SIZE, .stack_size = kibibytes << 10};
    CHECK_INT(uv_thread_create_ex(&thread, &options, body, NULL), 0);
    uv_thread_join(&thread);
}

static void test_no_depth_overflows_a_stack(void) {
    run_on_stack(has_usual_frames() ? 128 : 192, try_every_depth);
    run_on_stack(256, try_every_depth);
    run_on_stack(1024, try_every_depth);
}

static void test_the_default_stack_has_room_for_the_usual_depths(void) {
    check_each_kind(
        "var check = (name) => [outcome(name, nestings[name].usual)].filter((result) => result !== 'done')");
}

static void open_through_links(void *unused) {
    (void)unused;
    TJSRuntime *runtime = with_sqlite(TJS_NewRuntime());
    CHECK_CONTAINS(host_await(runtime, "new Database('loop')"), "SqliteError");
    CHECK_CONTAINS(host_await(runtime, "new Database().exec(`ATTACH 'loop' AS a`)"), "SqliteError");
    CHECK_EVAL(runtime, "value(new Database('link'), 'SELECT 1')", NULL, "1");
    TJS_FreeRuntime(runtime);
}

static void test_a_loop_of_symbolic_links(void) {
    CHECK(symlink("loop", "loop") == 0 && symlink("target.db", "link") == 0);
    run_on_stack(256, open_through_links);
}

static void store_a_judgement(void *unused) {
    (void)unused;
    TJSRuntime *runtime = with_sqlite(TJS_NewRuntime());
    CHECK_EVAL(runtime, "var db = new Database(); db.exec('CREATE TABLE t (v); BEGIN')", NULL, "undefined");
    CHECK_CONTAINS(host_await(runtime, "db.prepare('INSERT INTO t VALUES (json_valid(?))')"
                                       "  .run('['.repeat(2000) + ']'.repeat(2000))"),
                   "nest too deeply");
    CHECK_EVAL(runtime, "value(db, 'SELECT count(*) FROM t')", NULL, "0");
    TJS_FreeRuntime(runtime);
}

static void test_a_lack_of_stack_is_never_stored_as_an_answer(void) {
    run_on_stack(128, store_a_judgement);
}

int main(void) {
    if (is_sqlite_left_out()) {
        return EXIT_SKIPPED;
    }
    CHECK(realpath("tests/sqlite/fixtures/nestings.js", nestings_path) != NULL);
    sandbox_enter();
    RUN(test_no_depth_overflows_a_stack);
    if (has_usual_frames()) {
        RUN(test_the_default_stack_has_room_for_the_usual_depths);
    } else {
        fprintf(stderr, "skipped: the usual depths, under a sanitizer\n");
    }
    RUN(test_a_loop_of_symbolic_links);
    RUN(test_a_lack_of_stack_is_never_stored_as_an_answer);
    sandbox_leave();
    return check_finish();
}
