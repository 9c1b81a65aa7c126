/* A host that forks: the child exits cleanly, can use the library, and leaves the parent's runtime as it was. */
#include "guest/process.h"

#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#define READ_DATA "tjs.readFile('data')"
#define DIGEST "crypto.subtle.digest('SHA-256', new Uint8Array(1 << 17)).then((digest) => digest.byteLength)"
#define WAIT "new Promise((resolve) => setTimeout(resolve, 1, 'waited'))"
#define KEEP_BUSY                                                                                                      \
    "var data = new Uint8Array(4 << 20);"                                                                              \
    "for (let i = 0; i < 3; i++) (async () => { for (;;) await crypto.subtle.digest('SHA-512', data) })();"            \
    "(async () => { for (;;) await tjs.readFile('data') })()"

static TJSRuntime *runtime;

static void do_nothing(void) {
}

static void free_runtime(void) {
    TJS_FreeRuntime(runtime);
}

static void use_runtime(void) {
    CHECK_TEXT(host_await(runtime, READ_DATA), "120");
    CHECK_TEXT(host_await(runtime, DIGEST), "32");
    CHECK_TEXT(host_await(runtime, WAIT), "waited");
}

static void use_and_free_runtime(void) {
    use_runtime();
    TJS_FreeRuntime(runtime);
}

static void use_new_runtime(void) {
    static TJSRuntime *volatile inherited; /* so that a leak checker still finds it */
    inherited = runtime;
    runtime = TJS_NewRuntime();
    use_and_free_runtime();
    runtime = inherited;
}

static void a_child_exits_after_the_runtime_is_gone(void) {
    runtime = TJS_NewRuntime();
    use_and_free_runtime();
    CHECK_INT(run_in_child(do_nothing), 0);
    CHECK_INT(run_in_child(use_new_runtime), 0);
}

static void a_child_takes_over_a_runtime_that_is_at_rest(void) {
    runtime = TJS_NewRuntime();
    for (int i = 0; i < 20; i++) {
        use_runtime();
        CHECK_INT(run_in_child(i % 2 ? use_and_free_runtime : free_runtime), 0);
    }
    use_and_free_runtime();
}

static void a_child_that_frees_the_runtime_leaves_the_parent_serving(void) {
    const char *request = "fetch(`http://127.0.0.1:${server.port}`).then((response) => response.text())";
    runtime = TJS_NewRuntime();
    start_script(runtime, "var server = tjs.serve(() => new Response('served'))");
    CHECK_TEXT(host_await(runtime, request), "served");
    CHECK_INT(run_in_child(free_runtime), 0);
    CHECK_INT(run_in_child(use_and_free_runtime), 0);
    CHECK_TEXT(host_await(runtime, request), "served");
    TJS_FreeRuntime(runtime);
}

static void a_child_works_whatever_the_threads_were_doing(void) {
    static void (*const bodies[])(void) = {do_nothing, free_runtime, use_new_runtime};
    runtime = TJS_NewRuntime();
    start_script(runtime, KEEP_BUSY);
    for (int i = 0; i < 30; i++) {
        CHECK_INT(run_in_child(bodies[i % 3]), 0);
        CHECK_TEXT(host_await(runtime, WAIT), "waited");
    }
    TJS_FreeRuntime(runtime);
}

static void a_wake_up_that_was_pending_does_not_block_later_ones(void) {
    runtime = TJS_NewRuntime();
    CHECK(TJS_GetPollFd(runtime) >= 0);
    start_script(runtime, "Promise.resolve().then(() => {})");
    CHECK_INT(run_in_child(use_and_free_runtime), 0);
    use_and_free_runtime();
}

static void a_child_does_not_keep_a_freed_runtime_reading(void) {
    int input[2], hold[2];
    CHECK_INT(pipe(input), 0);
    CHECK_INT(pipe(hold), 0);
    int thread_count = count_entries("task");
    runtime = TJS_NewRuntime();
    CHECK_INT(TJS_SetStdioDescriptor(runtime, TJS_STDIN, input[0]), 0);
    start_script(runtime, "tjs.stdin.getReader().read()");
    CHECK_TEXT(host_await(runtime, WAIT), "waited");
    CHECK_INT(count_entries("task"), thread_count + 1);

    pid_t child = fork();
    if (child == 0) {
        close(hold[1]);
        _exit((int)read(hold[0], &(char){0}, 1));
    }
    TJS_FreeRuntime(runtime);
    for (int tries = 0; tries < 10000 && count_entries("task") > thread_count; tries++) {
        usleep(1000);
    }
    CHECK_INT(count_entries("task"), thread_count);
    for (int i = 0; i < 2; i++) {
        close(input[i]);
        close(hold[i]);
    }
    CHECK_INT(waitpid(child, NULL, 0), child);
}

int main(void) {
    enter_scratch_folder();
    write_text_file("data", "x");
    setenv("no_proxy", "*", 1);
    RUN(a_child_does_not_keep_a_freed_runtime_reading);
    RUN(a_wake_up_that_was_pending_does_not_block_later_ones);
    RUN(a_child_exits_after_the_runtime_is_gone);
    RUN(a_child_takes_over_a_runtime_that_is_at_rest);
    RUN(a_child_that_frees_the_runtime_leaves_the_parent_serving);
#ifdef __SANITIZE_ADDRESS__
    fprintf(stderr, "skipped: forking beside busy threads, which can leave AddressSanitizer's allocator locked\n");
    (void)a_child_works_whatever_the_threads_were_doing;
#else
    RUN(a_child_works_whatever_the_threads_were_doing);
#endif
    leave_scratch_folder();
    return check_finish();
}
