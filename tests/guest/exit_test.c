/* A host that calls exit() with work under way, or uses a runtime in its exit handlers. */
#include "guest/process.h"

#include <pthread.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#define FILE_COUNT 12
#define FILE_SIZE (2 << 20)

static TJSRuntime *runtime;
static unsigned delay_us;

static void exit_during_digests(void) {
    runtime = TJS_NewRuntime();
    start_script(runtime, "var data = new Uint8Array(4 << 20);"
                          "for (let i = 0; i < 8; i++) crypto.subtle.digest('SHA-512', data)");
    TJS_Poll(runtime);
    usleep(delay_us);
}

static void *sign_for_ever(void *unused) {
    runtime = TJS_NewRuntime();
    host_await(runtime, "(async () => { const hmac = {name: 'HMAC', hash: 'SHA-256'};"
                        "  const key = await crypto.subtle.generateKey(hmac, false, ['sign']);"
                        "  for (let size = 1; ; size = size == 1 ? 1 << 17 : 1)"
                        "    await crypto.subtle.sign(hmac, key, new Uint8Array(size)).catch(() => {}) })()");
    return unused;
}

static void exit_while_another_thread_signs(void) {
    pthread_t thread;
    CHECK(pthread_create(&thread, NULL, sign_for_ever, NULL) == 0 && pthread_detach(thread) == 0);
    usleep(2 * delay_us);
}

static void exit_is_clean_at_any_moment(void) {
    for (delay_us = 0; delay_us < 30000; delay_us += 1500) {
        CHECK_INT(run_in_child(exit_during_digests), 0);
        CHECK_INT(run_in_child(exit_while_another_thread_signs), 0);
    }
}

static void exit_during_writes(void) {
    runtime = TJS_NewRuntime();
    start_script(runtime, "for (let i = 0; i < 12; i++) tjs.writeFile(`file-${i}`, new Uint8Array(2 << 20))");
}

static void writes_that_were_asked_for_are_finished(void) {
    CHECK_INT(run_in_child(exit_during_writes), 0);
    for (int i = 0; i < FILE_COUNT; i++) {
        char name[32];
        snprintf(name, sizeof name, "file-%d", i);
        struct stat status = {0};
        stat(name, &status);
        CHECK_INT(status.st_size, FILE_SIZE);
    }
}

static void *save_for_ever(void *unused) {
    runtime = TJS_NewRuntime();
    host_await(runtime, "(async () => { const data = new Uint8Array(2 << 20);"
                        "  for (;;) await tjs.writeFile('state', data).catch(() => {}) })()");
    return unused;
}

static void linger(void) {
    usleep(delay_us);
}

/* The host's handler runs after the library's, and the other thread begins new writes meanwhile. */
static void exit_while_another_thread_saves(void) {
    atexit(linger);
    pthread_t thread;
    CHECK(pthread_create(&thread, NULL, save_for_ever, NULL) == 0 && pthread_detach(thread) == 0);
    while (access("state", F_OK) < 0) {
        usleep(1000);
    }
}

static void a_write_that_begins_during_exit_is_finished(void) {
    for (delay_us = 0; delay_us < 30000; delay_us += 1500) {
        CHECK_INT(run_in_child(exit_while_another_thread_saves), 0);
        struct stat status = {0};
        stat("state", &status);
        CHECK_INT(status.st_size, FILE_SIZE);
        unlink("state");
    }
}

static void save_and_free(void) {
    CHECK_TEXT(host_await(runtime, "tjs.writeFile('saved', 'x').then(() => tjs.readFile('saved'))"), "120");
    CHECK_CONTAINS(host_await(runtime, "crypto.subtle.digest('SHA-1', new Uint8Array(1))"), "the process is exiting");
    TJS_FreeRuntime(runtime);
    _exit(check_failure_count());
}

/* The handler comes before all of the library's, as the destructor of a C++ static does, and so runs after them. */
static void exit_with_an_early_handler(void) {
    atexit(save_and_free);
    runtime = TJS_NewRuntime();
    CHECK_TEXT(host_await(runtime, "crypto.subtle.digest('SHA-1', new Uint8Array(1 << 17)).then((d) => d.byteLength)"),
               "20");
    exit(EXIT_FAILURE);
}

static void the_last_exit_handler_can_still_use_the_runtime(void) {
    CHECK_INT(run_in_child(exit_with_an_early_handler), 0);
}

int main(void) {
    enter_scratch_folder();
    RUN(exit_is_clean_at_any_moment);
    RUN(writes_that_were_asked_for_are_finished);
    RUN(a_write_that_begins_during_exit_is_finished);
    RUN(the_last_exit_handler_can_still_use_the_runtime);
    leave_scratch_folder();
    return check_finish();
}
