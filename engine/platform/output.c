#include "platform/output.h"

#include "platform/signals.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>
#include <uv.h>

#ifdef __linux__
#include <stdio_ext.h>
#define may_have_buffered(stream) (__fpending(stream) > 0)
#else
#define may_have_buffered(stream) true
#endif

#define WATCH_PERIOD_MS 10
#define FILE_STEP ((size_t)1 << 20)

static bool must_give_up(TJSWriteWatch watch) {
    return watch.must_give_up && watch.must_give_up(watch.user);
}

/* A listening socket, an epoll set or a pipe's reading end can have taken the number of a closed standard stream. */
static bool can_ever_have_room(int descriptor) {
    struct stat status;
    int is_listening = 0;
    getsockopt(descriptor, SOL_SOCKET, SO_ACCEPTCONN, &is_listening, &(socklen_t){sizeof is_listening});
    return !is_listening && (fcntl(descriptor, F_GETFL) & O_ACCMODE) != O_RDONLY && fstat(descriptor, &status) == 0 &&
           (status.st_mode & S_IFMT) != 0;
}

/* False after giving up. A descriptor that has failed counts as ready, so that the write reports why. */
static bool wait_for_room(int descriptor, TJSWriteWatch watch) {
    while (poll(&(struct pollfd){.fd = descriptor, .events = POLLOUT}, 1, WATCH_PERIOD_MS) <= 0 &&
           can_ever_have_room(descriptor)) {
        if (must_give_up(watch)) {
            return false;
        }
    }
    return true;
}

static ssize_t write_quietly(int descriptor, const char *bytes, size_t length) {
    TJSQuietWrites writes;
    tjs_begin_quiet_writes(&writes);
    ssize_t written = write(descriptor, bytes, length);
    tjs_end_quiet_writes(&writes, written == (ssize_t)length);
    return written < 0 ? uv_translate_sys_error(errno) : written;
}

/* Counts in `*done` what was written. */
static int write_counted(int descriptor, const char *bytes, size_t length, TJSWriteWatch watch, size_t *done) {
    /* A pipe that is ready takes PIPE_BUF bytes without blocking. */
    size_t step = length > PIPE_BUF && uv_guess_handle(descriptor) == UV_FILE ? FILE_STEP : PIPE_BUF;
    for (bool is_first = true; *done < length; is_first = false) {
        if ((!is_first && must_give_up(watch)) || !wait_for_room(descriptor, watch)) {
            return UV_ECANCELED;
        }
        size_t rest = length - *done;
        ssize_t written = write_quietly(descriptor, bytes + *done, rest < step ? rest : step);
        if (written >= 0) {
            *done += (size_t)written;
        } else if (written != UV_EAGAIN && written != UV_EINTR) {
            return (int)written;
        }
    }
    return 0;
}

int tjs_write_all(int descriptor, const void *bytes, size_t length, TJSWriteWatch watch) {
    return write_counted(descriptor, bytes, length, watch, &(size_t){0});
}

static void flush_quietly(FILE *stream, const char *text, size_t length, const char *ending) {
    TJSQuietWrites writes;
    tjs_begin_quiet_writes(&writes);
    fwrite(text, 1, length, stream);
    fputs(ending, stream);
    fflush(stream);
    tjs_end_quiet_writes(&writes, !ferror(stream));
}

/* Not through stdio, which drops what a full non-blocking pipe refuses. `*done` counts the bytes of `text` alone. */
static int write_line_directly(int descriptor, const char *text, size_t length, TJSWriteWatch watch, size_t *done) {
    char line[PIPE_BUF];
    if (length >= sizeof line) {
        int status = write_counted(descriptor, text, length, watch, done);
        return status < 0 ? status : tjs_write_all(descriptor, "\n", 1, watch);
    }
    memcpy(line, text, length);
    line[length] = '\n';
    return write_counted(descriptor, line, length + 1, watch, done);
}

void tjs_write_line(FILE *stream, const char *text, size_t length, TJSWriteWatch watch) {
    flockfile(stream);
    int descriptor = fileno(stream);
    int status = descriptor < 0 ? UV_EBADF : 0;
    if (status == 0 && may_have_buffered(stream)) {
        status = wait_for_room(descriptor, watch) ? 0 : UV_ECANCELED;
        if (status == 0) {
            flush_quietly(stream, "", 0, "");
        }
    }
    size_t done = 0;
    status = status < 0 ? status : write_line_directly(descriptor, text, length, watch, &done);
    /* For a stream with no descriptor, and to leave a failure where users of stdio look for it. */
    if (status < 0 && status != UV_ECANCELED) {
        flush_quietly(stream, text + done, length - done, "\n");
    }
    funlockfile(stream);
}
