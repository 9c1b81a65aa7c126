#include "output.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <uv.h>

/* So that the progress line fits a terminal of 80 columns, since a wrapped one cannot be erased. */
#define SHOWN_URL_LENGTH 50
#define ERASE_LINE "\r\x1b[K"

static bool is_progress_shown;

static void erase_progress(void) {
    if (is_progress_shown) {
        fputs(ERASE_LINE, stderr);
        is_progress_shown = false;
    }
}

static void show_progress(const char *url, size_t begun, size_t ended, void *user) {
    (void)user;
    if (begun == ended) {
        erase_progress();
        return;
    }
    size_t length = strlen(url);
    size_t hidden = length > SHOWN_URL_LENGTH ? length - SHOWN_URL_LENGTH : 0;
    fprintf(stderr, ERASE_LINE "Downloading %zu/%zu %s%s", ended, begun, hidden ? "..." : "", url + hidden);
    is_progress_shown = true;
}

static void write_log(TJSLogLevel level, const char *text, size_t length, void *user) {
    erase_progress();
    TJS_LogToStdio(level, text, length, user);
    if (!ferror(stdout)) {
        return;
    }
    /* Whoever closed the pipe, such as `head`, has all that it wants. */
    if (errno == EPIPE) {
        _Exit(EXIT_SUCCESS);
    }
    fprintf(stderr, "tjs: cannot write to standard output: %s\n", strerror(errno));
    _Exit(EXIT_FAILURE);
}

void attach_output(TJSRuntime *runtime) {
    TJS_SetLogCallback(runtime, write_log, NULL);
    const char *terminal = getenv("TERM");
    if (uv_guess_handle(2) == UV_TTY && !(terminal && strcmp(terminal, "dumb") == 0)) {
        TJS_SetDownloadCallback(runtime, show_progress, NULL);
    }
}

void print_error_text(const char *text) {
    text = text ? text : "tjs: out of memory";
    TJS_LogToStdio(TJS_LOG_ERROR, text, strlen(text), NULL);
}

int report_error(TJSRuntime *runtime) {
    TJSError *error = TJS_TakeError(runtime);
    size_t length = 0;
    const char *source = error ? TJS_GetModuleSource(runtime, error->filename, &length) : NULL;
    char *text = error ? TJS_FormatError(error, source, length) : NULL;
    erase_progress();
    print_error_text(text);
    TJS_FreeString(text);
    TJS_FreeError(error);
    return EXIT_FAILURE;
}
