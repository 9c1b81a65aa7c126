#include "terminal.h"

#include "line_editor.h"

#include <errno.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static struct {
    TJSRuntime *runtime;
    bool has_editor;
    bool has_watcher;
    pthread_t watcher;
    sigset_t interrupt_signal;
    atomic_bool was_interrupted;
    atomic_bool is_closing;
    const char *prompt; /* while a line is being typed */
    bool is_line_hidden;
    bool has_exited;
    int exit_code;
} terminal;

/* It wakes the prompt, and makes up for an interrupt that fell between an entry's evaluation and the wait for it. */
static void follow_up(TJSRuntime *runtime, void *user) {
    (void)user;
    if (runtime && !terminal.prompt && atomic_load(&terminal.was_interrupted)) {
        TJS_Interrupt(runtime);
    }
}

/* A thread, because TJS_Post() is not for signal handlers. */
static void *watch_for_interrupts(void *unused) {
    for (int number; sigwait(&terminal.interrupt_signal, &number) == 0 && !atomic_load(&terminal.is_closing);) {
        atomic_store(&terminal.was_interrupted, true);
        TJS_Interrupt(terminal.runtime);
        TJS_Post(terminal.runtime, follow_up, NULL);
    }
    return unused;
}

bool has_script_exited(int *code) {
    terminal.has_exited = terminal.has_exited || TJS_TakeExitCode(terminal.runtime, &terminal.exit_code);
    if (terminal.has_exited && code) {
        *code = terminal.exit_code;
    }
    return terminal.has_exited;
}

void make_room_for_output(void) {
    if (terminal.prompt && !terminal.is_line_hidden) {
        fputs(terminal.has_editor ? "\r\x1b[K" : "\n", stdout);
        terminal.is_line_hidden = true;
    }
    fflush(stdout);
}

static void show_line_again(void) {
    if (terminal.is_line_hidden && terminal.has_editor) {
        redraw_line();
    } else if (terminal.is_line_hidden) {
        fputs(terminal.prompt, stdout);
    }
    terminal.is_line_hidden = false;
    fflush(stdout);
}

static int wait_for_byte(void) {
    struct pollfd watched[] = {{STDIN_FILENO, POLLIN, 0}, {TJS_GetPollFd(terminal.runtime), POLLIN, 0}};
    for (;;) {
        TJS_Poll(terminal.runtime);
        show_line_again();
        if (atomic_load(&terminal.was_interrupted) || has_script_exited(NULL)) {
            return -1;
        }
        if (poll(watched, 2, TJS_GetPollTimeout(terminal.runtime)) > 0 && watched[0].revents) {
            unsigned char byte;
            ssize_t count = read(STDIN_FILENO, &byte, 1);
            if (count >= 0 || (errno != EINTR && errno != EAGAIN)) {
                return count == 1 ? byte : -1;
            }
        }
    }
}

void open_terminal(TJSRuntime *runtime) {
    terminal.runtime = runtime;
    sigemptyset(&terminal.interrupt_signal);
    sigaddset(&terminal.interrupt_signal, SIGINT);
    pthread_sigmask(SIG_BLOCK, &terminal.interrupt_signal, NULL);
    terminal.has_watcher = pthread_create(&terminal.watcher, NULL, watch_for_interrupts, NULL) == 0;
    if (!terminal.has_watcher) {
        pthread_sigmask(SIG_UNBLOCK, &terminal.interrupt_signal, NULL);
    }
    const char *kind = getenv("TERM");
    terminal.has_editor = isatty(STDOUT_FILENO) && kind && strcmp(kind, "dumb") != 0 && open_line_editor(wait_for_byte);
}

void close_terminal(void) {
    if (terminal.has_editor) {
        close_line_editor();
    }
    if (terminal.has_watcher) {
        atomic_store(&terminal.is_closing, true);
        pthread_kill(terminal.watcher, SIGINT);
        pthread_join(terminal.watcher, NULL);
    }
}

static char *read_edited_line(void) {
    const char *line = edit_line(terminal.prompt);
    return line ? strndup(line, strcspn(line, "\n")) : NULL;
}

static char *read_plain_line(void) {
    char *line = NULL;
    size_t length;
    FILE *stream = open_memstream(&line, &length);
    if (!stream) {
        return NULL;
    }
    fputs(terminal.prompt, stdout);
    int byte;
    while ((byte = wait_for_byte()) >= 0 && byte != '\n') {
        fputc(byte, stream);
    }
    if (fclose(stream) != 0 || byte < 0) {
        free(line);
        return NULL;
    }
    return line;
}

Input read_line(const char *prompt, char **line) {
    atomic_store(&terminal.was_interrupted, false);
    terminal.prompt = prompt;
    *line = terminal.has_editor ? read_edited_line() : read_plain_line();
    terminal.prompt = NULL;
    if (*line) {
        return INPUT_READ;
    }
    fputc('\n', stdout);
    return atomic_load(&terminal.was_interrupted) ? INPUT_CANCELLED : INPUT_ENDED;
}
