/* TJS_LogToStdio() on pipes that are non-blocking, full or closed. */
#include "guest/process.h"

#include <errno.h>
#include <fcntl.h>
#include <netinet/in.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <unistd.h>

#define CAPACITY (1 << 20)

static int pipe_ends[2];
static char received[CAPACITY];
static size_t received_length;

/* Returns the descriptor that it replaces. */
static int redirect(int descriptor, int flags) {
    fflush(NULL);
    int saved = dup(descriptor);
    CHECK(pipe(pipe_ends) == 0 && fcntl(pipe_ends[1], F_SETFL, flags) == 0);
    dup2(pipe_ends[1], descriptor);
    close(pipe_ends[1]);
    return saved;
}

static void restore(int descriptor, int saved) {
    dup2(saved, descriptor);
    close(saved);
}

static TJSRuntime *new_logging_runtime(void) {
    TJSRuntime *runtime = TJS_NewRuntime();
    TJS_SetLogCallback(runtime, TJS_LogToStdio, NULL);
    return runtime;
}

/* Begins only once the pipe has no room for another page. */
static void *read_late(void *unused) {
    int nearly_full = fcntl(pipe_ends[0], F_GETPIPE_SZ) - 2 * 4096;
    for (int waiting = 0; waiting < nearly_full; usleep(1000)) {
        ioctl(pipe_ends[0], FIONREAD, &waiting);
    }
    usleep(20000);
    received_length = 0;
    for (ssize_t count; (count = read(pipe_ends[0], received + received_length, CAPACITY - received_length)) > 0;) {
        received_length += (size_t)count;
    }
    close(pipe_ends[0]);
    return unused;
}

static void check_all_arrives(FILE *stream, const char *source, size_t line_length, size_t line_count) {
    TJSRuntime *runtime = new_logging_runtime();
    int saved = redirect(fileno(stream), O_NONBLOCK);
    pthread_t reader;
    pthread_create(&reader, NULL, read_late, NULL);
    fputs("host:", stream);
    start_script(runtime, source);
    int flags = fcntl(fileno(stream), F_GETFL);
    restore(fileno(stream), saved);
    pthread_join(reader, NULL);
    TJS_FreeRuntime(runtime);

    CHECK((flags & O_NONBLOCK) && !ferror(stream));
    CHECK_INT(received_length, strlen("host:") + line_count * (line_length + 1));
    CHECK_INT(memcmp(received, "host:", strlen("host:")), 0);
    size_t wrong_count = 0;
    for (size_t i = 0; strlen("host:") + i < received_length; i++) {
        wrong_count += received[strlen("host:") + i] != (i % (line_length + 1) == line_length ? '\n' : 'x');
    }
    CHECK_INT(wrong_count, 0);
}

static void a_full_non_blocking_pipe_loses_nothing(void) {
    check_all_arrives(stdout, "console.log('x'.repeat(200000))", 200000, 1);
    check_all_arrives(stderr, "console.error('x'.repeat(200000))", 200000, 1);
    check_all_arrives(stdout, "for (let i = 0; i < 5000; i++) console.info('x'.repeat(31))", 31, 5000);
    check_all_arrives(stderr, "for (let i = 0; i < 50; i++) console.warn('x'.repeat(4095))", 4095, 50);
}

static void a_deadline_ends_the_wait_for_a_reader(void) {
    for (int flags = 0; flags <= O_NONBLOCK; flags += O_NONBLOCK) {
        TJSRuntime *runtime = new_logging_runtime();
        int saved = redirect(STDOUT_FILENO, flags);
        JSValue result = host_eval(runtime, "console.log('x'.repeat(200000))", &(TJSEvalOptions){.timeout_ms = 100});
        restore(STDOUT_FILENO, saved);
        close(pipe_ends[0]);
        CHECK(JS_IsException(result));
        CHECK_INT(host_error_kind(runtime), TJS_ERROR_TIMEOUT);
        TJS_FreeRuntime(runtime);
    }
}

static void log_to_a_closed_pipe(void) {
    redirect(STDOUT_FILENO, 0);
    close(pipe_ends[0]);
    TJS_LogToStdio(TJS_LOG_INFO, "lost", 4, NULL);
    CHECK(errno == EPIPE && ferror(stdout));
}

static void a_closed_pipe_raises_no_signal(void) {
    CHECK_INT(run_in_child(log_to_a_closed_pipe), 0);
}

static void log_to(int descriptor) {
    fflush(stdout);
    int saved = dup(STDOUT_FILENO);
    dup2(descriptor, STDOUT_FILENO);
    TJS_LogToStdio(TJS_LOG_INFO, "lost", 4, NULL);
    bool has_failed = ferror(stdout);
    clearerr(stdout);
    restore(STDOUT_FILENO, saved);
    CHECK(has_failed);
}

/* Whatever a process opens next takes the number of a standard stream that it has closed. */
static void log_to_what_can_never_be_written(void) {
    int listener = socket(AF_INET, SOCK_STREAM, 0);
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    CHECK(bind(listener, (struct sockaddr *)&address, sizeof address) == 0 && listen(listener, 1) == 0);
    log_to(listener);
    log_to(epoll_create1(0));
    CHECK_INT(pipe(pipe_ends), 0);
    log_to(pipe_ends[0]);
}

static void a_descriptor_that_never_has_room_is_not_waited_for(void) {
    CHECK_INT(run_in_child(log_to_what_can_never_be_written), 0);
}

static void serve_without_standard_streams(void) {
    int saved = dup(STDERR_FILENO);
    for (int descriptor = STDIN_FILENO; descriptor <= STDERR_FILENO; descriptor++) {
        close(descriptor);
    }
    setenv("no_proxy", "*", 1);
    TJSRuntime *runtime = TJS_NewRuntime();
    char *answer = strdup(host_await(runtime, "var server = tjs.serve(() => new Response('served'));"
                                              "fetch(`http://127.0.0.1:${server.port}`).then((r) => r.text())"));
    int network_socket_count = 0;
    for (int descriptor = STDIN_FILENO; descriptor <= STDERR_FILENO; descriptor++) {
        struct sockaddr_storage address = {0};
        getsockname(descriptor, (struct sockaddr *)&address, &(socklen_t){sizeof address});
        network_socket_count += address.ss_family == AF_INET;
    }
    TJS_FreeRuntime(runtime);
    restore(STDERR_FILENO, saved);
    CHECK_TEXT(answer, "served");
    CHECK_INT(network_socket_count, 0);
    free(answer);
}

static void no_socket_takes_the_place_of_a_closed_standard_stream(void) {
    CHECK_INT(run_in_child(serve_without_standard_streams), 0);
}

int main(void) {
    RUN(a_full_non_blocking_pipe_loses_nothing);
    RUN(a_deadline_ends_the_wait_for_a_reader);
    RUN(a_closed_pipe_raises_no_signal);
    RUN(a_descriptor_that_never_has_room_is_not_waited_for);
    RUN(no_socket_takes_the_place_of_a_closed_standard_stream);
    return check_finish();
}
