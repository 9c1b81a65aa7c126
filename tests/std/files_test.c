/* The tjs global under permissions and limits. */
#include "std/sandbox.h"

static void prepare_files(void) {
    TJSRuntime *runtime = TJS_NewRuntime();
    CHECK_TEXT(host_await(runtime,
                          "tjs.makeDir('open/tree').then(() => Promise.all(['open/file', 'open/tree/secret',"
                          " 'shelf/file', 'closed/file'].map((path) => tjs.writeFile(path, new Uint8Array(4e6)))))"
                          ".then(() => 'done')"),
               "done");
    TJS_FreeRuntime(runtime);
    CHECK(symlink("../closed", "open/out") == 0 && symlink("../closed/new", "open/dangling") == 0);
    CHECK_INT(symlink("../open/file", "closed/in"), 0);
    setenv("PUBLIC", "yes", 1);
    setenv("PRIVATE", "no", 1);
}

static void test_nothing_granted(void) {
    TJSRuntime *runtime = TJS_NewRuntimeOptions(NULL);
    check_all_refused(runtime, (const char *[]){
                                   "tjs.readFile('open/file')",
                                   "tjs.writeFile('open/file', '')",
                                   "tjs.stat('open/file')",
                                   "tjs.readDir('open')",
                                   "tjs.makeDir('open/new')",
                                   "tjs.makeDir('open/new/below', { recursive: true })",
                                   "tjs.makeTempDir('open/XXXXXX')",
                                   "tjs.rename('open/file', 'open/new')",
                                   "tjs.remove('open/file')",
                                   "tjs.cwd",
                                   "import('tjs:path').then((path) => path.resolve('a'))",
                                   "tjs.env.PUBLIC",
                                   "'PUBLIC' in tjs.env",
                                   "tjs.env.PUBLIC = 'x'",
                                   "delete tjs.env.PUBLIC",
                                   NULL,
                               });
    CHECK_EVAL(runtime, "JSON.stringify(tjs.env)", NULL, "{}");
    CHECK_TEXT(host_await(runtime, "import('tjs:path').then((path) => path.resolve('/a', 'b'))"), "/a/b");
    TJS_FreeRuntime(runtime);
}

static void test_the_callback_sees_what_is_really_touched(void) {
    TJSRuntime *runtime = sandbox_new_runtime();
    check_all_refused(runtime, (const char *[]){
                                   "tjs.readFile('open/../closed/file')",
                                   "tjs.readFile('open/out/file')",
                                   "tjs.writeFile('open/dangling', '')",
                                   "tjs.writeFile('shelf/file', '')",
                                   "tjs.makeDir('closed/new/../../open/new', { recursive: true })",
                                   "tjs.rename('shelf/file', 'open/new')",
                                   "tjs.rename('open/file', 'shelf/new')",
                                   "tjs.rename('open/file', 'closed/in')",
                                   "tjs.remove('closed/in')",
                                   "tjs.remove('open/tree')",
                                   "tjs.env.PRIVATE",
                                   NULL,
                               });
    CHECK(access("closed/new", F_OK) < 0 && access("closed/in", F_OK) == 0 && access("open/tree/secret", F_OK) == 0);
    CHECK_TEXT(host_await(runtime, "tjs.readFile('shelf/file').then((bytes) => bytes.length)"), "4000000");
    CHECK_TEXT(host_await(runtime, "tjs.makeDir('open/a/b', { recursive: true }).then(() => tjs.remove('open/a'))"),
               "undefined");
    CHECK_EVAL(runtime, "JSON.stringify(tjs.env)", NULL, "{\"PUBLIC\":\"yes\"}");
    TJS_FreeRuntime(runtime);
}

static void test_a_read_counts_against_the_memory_limit(void) {
    TJSRuntime *runtime = TJS_NewRuntimeOptions(&(TJSRunOptions){.allow = TJS_ALLOW_READ, .mem_limit = 6 << 20});
    CHECK_TEXT(host_await(runtime, "tjs.readFile('open/file').then((bytes) => (globalThis.kept = bytes).length)"),
               "4000000");
    CHECK_CONTAINS(host_await(runtime, "tjs.readFile('open/file')"), "out of memory");
    TJS_FreeRuntime(runtime);
}

static int lowest_free_descriptor(void) {
    int descriptor = dup(STDERR_FILENO);
    close(descriptor);
    return descriptor;
}

static void test_freeing_after_each_turn(void) {
    int first_free = lowest_free_descriptor();
    for (int turns = 0; turns < 30; turns++) {
        TJSRuntime *runtime = TJS_NewRuntime();
        CHECK_EVAL(runtime,
                   "for (let i = 0; i < 8; i++) (async (folder) => {"
                   "  await tjs.makeDir(folder, { recursive: true });"
                   "  await tjs.writeFile(`${folder}/copy`, (await tjs.readFile('open/file')).subarray(0, 1e4));"
                   "  await tjs.readDir(folder);"
                   "  await tjs.remove(folder);"
                   "})(`open/work/${i}`); 'started'",
                   NULL, "started");
        for (int i = 0; i < turns; i++) {
            usleep(300);
            TJS_Poll(runtime);
        }
        CHECK_INT(host_error_kind(runtime), -1);
        TJS_FreeRuntime(runtime);
    }
    CHECK_INT(lowest_free_descriptor(), first_free);
}

int main(void) {
    sandbox_enter();
    prepare_files();
    RUN(test_nothing_granted);
    RUN(test_the_callback_sees_what_is_really_touched);
    RUN(test_a_read_counts_against_the_memory_limit);
    RUN(test_freeing_after_each_turn);
    sandbox_leave();
    return check_finish();
}
