/* The host's signals stay the host's, and its handlers may interrupt or stop a runtime. */
#include "guest/process.h"

#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <sys/resource.h>
#include <unistd.h>

#define USE_POOL "Promise.all([1, 2, 3, 4].map(() => tjs.readDir('.'))).then(() => 'read')"

static TJSRuntime *runtime;

static void wait_for_a_late_blocked_signal(void) {
    int input[2];
    CHECK_INT(pipe(input), 0);
    runtime = TJS_NewRuntime();
    TJS_SetStdioDescriptor(runtime, TJS_STDIN, input[0]);
    start_script(runtime, "tjs.stdin.read(new Uint8Array(1))");
    CHECK_TEXT(host_await(runtime, USE_POOL), "read");
    CHECK(count_entries("task") > 1);
    for (int number = 1; number < 32; number++) {
        bool is_fault = number == SIGSEGV || number == SIGBUS || number == SIGFPE || number == SIGILL ||
                        number == SIGTRAP || number == SIGSYS;
        if (!is_fault && number != SIGKILL && number != SIGSTOP && number != SIGTTIN) {
            CHECK_INT(count_threads_open_to(number), 0);
        }
    }
    sigset_t wanted, before;
    sigemptyset(&wanted);
    sigaddset(&wanted, SIGTERM);
    pthread_sigmask(SIG_BLOCK, &wanted, &before);
    CHECK(!sigismember(&before, SIGTERM) && !sigismember(&before, SIGPIPE));
    int received = 0;
    CHECK(kill(getpid(), SIGTERM) == 0 && sigwait(&wanted, &received) == 0 && received == SIGTERM);
    TJS_FreeRuntime(runtime);
}

static void no_thread_of_ours_takes_a_signal(void) {
    CHECK_INT(run_in_child(wait_for_a_late_blocked_signal), 0);
}

/* The system lists a thread for a moment after it has been joined. */
static void wait_for_thread_count(int expected) {
    while (count_entries("task") > expected) {
        usleep(1000);
    }
}

static void wait_for_threads_to_end(void) {
    int count = count_entries("task");
    runtime = TJS_NewRuntime();
    CHECK_TEXT(host_await(runtime, USE_POOL), "read");
    wait_for_thread_count(count);
    CHECK_TEXT(host_await(runtime, USE_POOL), "read");
    TJS_FreeRuntime(runtime);
    wait_for_thread_count(count);
}

static void threads_end_when_idle_and_with_their_runtime(void) {
    CHECK_INT(run_in_child(wait_for_threads_to_end), 0);
}

static void write_past_the_size_limit(void) {
    CHECK_INT(setrlimit(RLIMIT_FSIZE, &(struct rlimit){1 << 20, 1 << 20}), 0);
    runtime = TJS_NewRuntime();
    CHECK_CONTAINS(host_await(runtime, "tjs.writeFile('large', new Uint8Array(2 << 20))"), "EFBIG");
    TJS_FreeRuntime(runtime);
}

static void a_file_size_limit_is_an_error(void) {
    CHECK_INT(run_in_child(write_past_the_size_limit), 0);
}

/* ---- From a handler ---- */

static void (*action)(TJSRuntime *runtime);
static atomic_int handled_count;
static atomic_bool has_changed_errno;
static atomic_bool is_done;

static void on_signal(int number) {
    (void)number;
    int error = errno;
    errno = EDOM;
    action(runtime);
    has_changed_errno |= errno != EDOM;
    errno = error;
    handled_count++;
}

static void *send_signals(void *target) {
    while (!is_done) {
        pthread_kill(*(pthread_t *)target, SIGINT);
        usleep(20);
    }
    return NULL;
}

static void ignore_post(TJSRuntime *posted_to, void *user) {
    (void)posted_to, (void)user;
}

static void work_under_signals(void) {
    runtime = TJS_NewRuntime();
    CHECK(TJS_GetPollFd(runtime) >= 0);
    start_script(runtime, "setInterval(() => {}, 1e6)");
    sigaction(SIGINT, &(struct sigaction){.sa_handler = on_signal}, NULL);
    pthread_t self = pthread_self();
    pthread_t sender;
    CHECK_INT(pthread_create(&sender, NULL, send_signals, &self), 0);

    /* Posting holds the lock that a handler must not need. */
    while (handled_count < 2000) {
        for (int i = 0; i < 100; i++) {
            TJS_Post(runtime, ignore_post, NULL);
        }
        TJS_Poll(runtime);
        TJS_FreeError(TJS_TakeError(runtime));
    }
    CHECK(JS_IsException(host_eval(runtime, "for (;;);", NULL)));
    CHECK_INT(host_error_kind(runtime), TJS_ERROR_INTERRUPTED);
    CHECK_INT(TJS_Run(runtime), action == TJS_Stop ? 0 : -1);
    CHECK(!has_changed_errno);

    is_done = true;
    pthread_join(sender, NULL);
    signal(SIGINT, SIG_IGN);
    TJS_FreeRuntime(runtime);
}

static void a_handler_may_interrupt_or_stop(void) {
    action = TJS_Interrupt;
    CHECK_INT(run_in_child(work_under_signals), 0);
    action = TJS_Stop;
    CHECK_INT(run_in_child(work_under_signals), 0);
}

int main(void) {
    enter_scratch_folder();
    RUN(no_thread_of_ours_takes_a_signal);
    RUN(threads_end_when_idle_and_with_their_runtime);
    RUN(a_file_size_limit_is_an_error);
    RUN(a_handler_may_interrupt_or_stop);
    leave_scratch_folder();
    return check_finish();
}
