#include "support/host.h"

#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

static void test_arguments_are_copied(void) {
    TJSRuntime *runtime = TJS_NewRuntimeOptions(NULL);
    CHECK_EVAL(runtime, "tjs.args.length", NULL, "0");
    char first[] = "app";
    CHECK_INT(TJS_SetArgs(runtime, 3, (char *[]){first, "", "é"}), 0);
    first[0] = 'x';
    CHECK_EVAL(runtime, "[tjs.args === tjs.args, ...tjs.args]", NULL, "true,app,,é");
    TJS_FreeRuntime(runtime);
}

static void test_exit_leaves_the_host_and_the_runtime_alive(void) {
    TJSRuntime *runtime = TJS_NewRuntimeOptions(NULL);
    int code = -1;
    CHECK(!TJS_TakeExitCode(runtime, &code));
    CHECK_EVAL(runtime, "setTimeout(() => tjs.exit(3)); void setTimeout(() => { globalThis.late = 1 }, 20)", NULL,
               "undefined");
    CHECK_INT(TJS_Run(runtime), 0);
    CHECK(TJS_TakeExitCode(runtime, &code) && code == 3);
    CHECK(!TJS_TakeExitCode(runtime, &code));
    CHECK_EVAL(runtime, "typeof late", NULL, "undefined");
    CHECK_INT(TJS_Run(runtime), 0);
    CHECK_EVAL(runtime, "late", NULL, "1");

    CHECK(JS_IsException(host_eval(runtime, "try { tjs.exit(-4) } finally { late = 2 }", NULL)));
    CHECK_INT(host_error_kind(runtime), TJS_ERROR_INTERRUPTED);
    CHECK(TJS_TakeExitCode(runtime, &code) && code == -4);
    CHECK_INT(TJS_Run(runtime), 0);
    CHECK_TEXT(host_await(runtime, "new Promise((resolve) => setTimeout(resolve, 1, late))"), "1");

    CHECK_EVAL(runtime, "void setTimeout(() => tjs.exit(5))", NULL, "undefined");
    host_poll_until_idle(runtime);
    CHECK(TJS_TakeExitCode(runtime, &code) && code == 5);
    CHECK_INT(host_error_kind(runtime), -1);
    TJS_FreeRuntime(runtime);
}

static void test_variables_stay_in_their_runtime(void) {
    setenv("TXIKI_TEST", "host", 1);
    TJSRuntime *runtime = TJS_NewRuntime();
    CHECK_EVAL(runtime, "[tjs.env.TXIKI_TEST, (tjs.env.TXIKI_TEST = 'script', tjs.env.TXIKI_TEST)]", NULL,
               "host,script");
    CHECK_TEXT(getenv("TXIKI_TEST"), "host");
    TJS_FreeRuntime(runtime);
}

static void test_the_hosts_stdio_is_out_of_reach_by_default(void) {
    int ends[2];
    CHECK_INT(pipe(ends), 0);
    CHECK_INT(write(ends[1], "host", 4), 4);
    int saved[] = {dup(STDIN_FILENO), dup(STDERR_FILENO)};
    dup2(ends[0], STDIN_FILENO);
    dup2(ends[1], STDERR_FILENO);
    TJSRuntime *runtime = TJS_NewRuntime();
    const char *result = host_await(runtime, "tjs.stderr.write('x').then(() => tjs.stdin.read(new Uint8Array(9)))");
    CHECK(saved[0] >= 0 && dup2(saved[0], STDIN_FILENO) == STDIN_FILENO);
    CHECK(saved[1] >= 0 && dup2(saved[1], STDERR_FILENO) == STDERR_FILENO);
    CHECK_TEXT(result, "null");
    char left[16] = "";
    CHECK_INT(read(ends[0], left, sizeof left - 1), 4);
    TJS_FreeRuntime(runtime);
    for (int i = 0; i < 2; i++) {
        close(ends[i]);
        close(saved[i]);
    }
}

static bool collect(TJSStdio stream, const uint8_t *bytes, size_t length, void *text) {
    strncat(text, (const char *)bytes, length);
    return stream == TJS_STDOUT;
}

static void test_callbacks_receive_output(void) {
    TJSRuntime *runtime = TJS_NewRuntimeOptions(NULL);
    char text[16] = "";
    CHECK_INT(TJS_SetStdioCallback(runtime, TJS_STDOUT, collect, text), 0);
    CHECK_INT(TJS_SetStdioCallback(runtime, TJS_STDERR, collect, text), 0);
    CHECK_TEXT(host_await(runtime, "tjs.stdout.write('é')"), "2");
    CHECK_TEXT(host_await(runtime, "tjs.stderr.write('!').catch((error) => error.code)"), "EPIPE");
    CHECK_INT(TJS_SetStdioCallback(runtime, TJS_STDOUT, NULL, NULL), 0);
    CHECK_TEXT(host_await(runtime, "tjs.stdout.write('dropped')"), "7");
    CHECK_TEXT(text, "é!");

    CHECK_INT(TJS_SetStdioCallback(runtime, TJS_STDIN, collect, text), -1);
    CHECK_CONTAINS(host_text(runtime, JS_EXCEPTION), "takes a descriptor");
    CHECK_INT(TJS_SetStdioDescriptor(runtime, TJS_STDOUT, 999), -1);
    CHECK_CONTAINS(host_text(runtime, JS_EXCEPTION), "descriptor 999 is not open");
    TJS_FreeRuntime(runtime);
}

static void test_a_full_pipe_meets_the_deadline_and_a_closed_one_raises_no_signal(void) {
    signal(SIGPIPE, SIG_DFL);
    int ends[2];
    CHECK_INT(pipe(ends), 0);
    TJSRuntime *runtime = TJS_NewRuntimeOptions(NULL);
    CHECK_INT(TJS_SetStdioDescriptor(runtime, TJS_STDOUT, ends[1]), 0);
    CHECK_EVAL(runtime, "tjs.stdout.type", NULL, "pipe");
    CHECK(JS_IsException(
        host_eval(runtime, "tjs.stdout.write(new Uint8Array(9e6))", &(TJSEvalOptions){.timeout_ms = 50})));
    CHECK_INT(host_error_kind(runtime), TJS_ERROR_TIMEOUT);
    CHECK_INT(fcntl(ends[1], F_GETFL) & O_NONBLOCK, 0);

    close(ends[0]);
    CHECK_TEXT(host_await(runtime, "tjs.stdout.write('x')"), "Error: EPIPE: broken pipe, write to stdout");
    TJS_FreeRuntime(runtime);
    CHECK_INT(close(ends[1]), 0);
}

static void test_freeing_neither_waits_for_input_nor_takes_it(void) {
    int ends[2];
    CHECK_INT(pipe(ends), 0);
    TJSRuntime *runtime = TJS_NewRuntimeOptions(NULL);
    CHECK_INT(TJS_SetStdioDescriptor(runtime, TJS_STDIN, ends[0]), 0);
    CHECK_INT(write(ends[1], "abc", 3), 3);
    CHECK_TEXT(host_await(runtime, "tjs.stdin.read(new Uint8Array(9))"), "3");
    CHECK_TEXT(host_await(runtime, "tjs.stdin.read(new Uint8Array(9)); new Promise((go) => setTimeout(go, 10, 1))"),
               "1");
    TJS_FreeRuntime(runtime);

    CHECK_INT(write(ends[1], "z", 1), 1);
    usleep(20 * 1000);
    int waiting = 0;
    CHECK(ioctl(ends[0], FIONREAD, &waiting) == 0 && waiting == 1);
    CHECK_INT(fcntl(ends[0], F_GETFL) & O_NONBLOCK, 0);
    close(ends[0]);
    close(ends[1]);
}

static void test_input_outlives_a_snippet_that_timed_out_reading(void) {
    const char *readers[] = {"kept.read(new Uint8Array(9))", "tjs.stdin.getReader().read()"};
    int ends[2];
    CHECK_INT(pipe(ends), 0);
    TJSRuntime *runtime = TJS_NewRuntimeOptions(NULL);
    CHECK_INT(TJS_SetStdioDescriptor(runtime, TJS_STDIN, ends[0]), 0);
    CHECK_EVAL(runtime, "var kept = tjs.stdin; 0", NULL, "0");
    for (size_t i = 0; i < sizeof readers / sizeof *readers; i++) {
        JSValue read = host_eval(runtime, readers[i], &(TJSEvalOptions){.timeout_ms = 100});
        CHECK(JS_IsException(TJS_Await(runtime, read, 0)));
        CHECK_INT(host_error_kind(runtime), TJS_ERROR_TIMEOUT);
        JS_FreeValue(TJS_GetJSContext(runtime), read);
        CHECK_INT(write(ends[1], "abc", 3), 3);
        CHECK_TEXT(host_await(runtime, "kept.read(new Uint8Array(9))"), "3");
    }
    TJS_FreeRuntime(runtime);
    close(ends[0]);
    close(ends[1]);
}

static bool echoes(int terminal) {
    struct termios mode;
    return tcgetattr(terminal, &mode) == 0 && (mode.c_lflag & ECHO);
}

static void test_a_terminal_has_a_size_and_is_restored(void) {
    int master = posix_openpt(O_RDWR | O_NOCTTY);
    CHECK(master >= 0 && grantpt(master) == 0 && unlockpt(master) == 0);
    int terminal = open(ptsname(master), O_RDWR | O_NOCTTY);
    ioctl(terminal, TIOCSWINSZ, &(struct winsize){.ws_row = 24, .ws_col = 80});
    TJSRuntime *runtime = TJS_NewRuntimeOptions(NULL);
    CHECK_EVAL(runtime, "tjs.stdin.setRawMode(true)", NULL, "Error: ENOTTY: stdin is not a terminal");
    CHECK_INT(TJS_SetStdioDescriptor(runtime, TJS_STDIN, terminal), 0);
    CHECK_INT(TJS_SetStdioDescriptor(runtime, TJS_STDOUT, terminal), 0);
    CHECK_EVAL(runtime, "with (tjs) [stdin.isTerminal, stderr.isTerminal, stdout.type, stdout.width, stdout.height]",
               NULL, "true,false,tty,80,24");
    CHECK_EVAL(runtime, "tjs.stdin.setRawMode(true)", NULL, "undefined");
    CHECK(!echoes(terminal));
    CHECK_INT(write(master, "k", 1), 1);
    CHECK_TEXT(host_await(runtime, "tjs.stdin.read(new Uint8Array(9))"), "1");
    TJS_FreeRuntime(runtime);
    CHECK(echoes(terminal));
    close(terminal);
    close(master);
}

int main(void) {
    RUN(test_arguments_are_copied);
    RUN(test_exit_leaves_the_host_and_the_runtime_alive);
    RUN(test_variables_stay_in_their_runtime);
    RUN(test_the_hosts_stdio_is_out_of_reach_by_default);
    RUN(test_callbacks_receive_output);
    RUN(test_a_full_pipe_meets_the_deadline_and_a_closed_one_raises_no_signal);
    RUN(test_freeing_neither_waits_for_input_nor_takes_it);
    RUN(test_input_outlives_a_snippet_that_timed_out_reading);
    RUN(test_a_terminal_has_a_size_and_is_restored);
    return check_finish();
}
