/*
 * libuv's streams would make a descriptor non-blocking, for the host and for every process that shares it. So this file
 * waits with poll(2): for input on a thread of its own, since the thread pool is waited for when a runtime is freed.
 */
#include "generated/standard_io.h"
#include "base/system_error.h"
#include "platform/inheritance.h"
#include "platform/output.h"
#include "platform/process.h"
#include "platform/signals.h"
#include "platform/thread.h"
#include "runtime/entry.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#define CHUNK_SIZE ((size_t)64 * 1024)

static const char *const stream_names[] = {"stdin", "stdout", "stderr"};

typedef struct Connection {
    int descriptor;
    TJSStdioCallback *callback;
    void *user;
} Connection;

typedef struct StandardIo {
    Connection connections[3];
    uv_file cancel_pipe[2];   /* a byte in it wakes the threads that wait for input */
    unsigned pipe_fork_count; /* of the process whose threads those are */
    TJSOrigin *reader;        /* the snippet that last asked for input */
    struct termios cooked_mode;
    bool is_raw;
} StandardIo;

/* The thread's own, with its own copies of the descriptors, so that it may outlive the runtime. */
typedef struct Read {
    TJSPromise *promise;
    int input;
    int cancel;
} Read;

static void close_if_open(int *descriptor) {
    if (*descriptor >= 0) {
        close(*descriptor);
        *descriptor = -1;
    }
}

/* Closing the pipe is not enough, since a forked child may hold a copy of it. */
static void cancel_reads(StandardIo *io) {
    if (io->cancel_pipe[1] >= 0 && io->pipe_fork_count == tjs_fork_count()) {
        tjs_write_all(io->cancel_pipe[1], "", 1, (TJSWriteWatch){0});
    }
    close_if_open(&io->cancel_pipe[0]);
    close_if_open(&io->cancel_pipe[1]);
}

static void leave_raw_mode(StandardIo *io) {
    if (io->is_raw) {
        tcsetattr(io->connections[TJS_STDIN].descriptor, TCSANOW, &io->cooked_mode);
        io->is_raw = false;
    }
}

static bool init_io(TJSRuntime *runtime, void *state) {
    (void)runtime;
    *(StandardIo *)state = (StandardIo){
        .connections = {{.descriptor = -1}, {.descriptor = -1}, {.descriptor = -1}},
        .cancel_pipe = {-1, -1},
    };
    return true;
}

static void release_input(TJSRuntime *runtime, void *state) {
    (void)runtime;
    cancel_reads(state);
    leave_raw_mode(state);
}

/* Input that comes later is not for a snippet that has ended. */
static void cancel_reads_of(TJSRuntime *runtime, void *state, const TJSOrigin *origin) {
    (void)runtime;
    if (((StandardIo *)state)->reader == origin) {
        cancel_reads(state);
    }
}

static void set_reader(StandardIo *io, TJSOrigin *origin) {
    tjs_origin_release(io->reader);
    io->reader = origin;
}

static void destroy_io(void *state) {
    set_reader(state, NULL);
}

static const TJSPartType io_part = {
    .size = sizeof(StandardIo),
    .init = init_io,
    .cancel = cancel_reads_of,
    .close = release_input,
    .destroy = destroy_io,
};

/* ---- Connections ---- */

static int connect_stream(TJSRuntime *runtime, TJSStdio stream, Connection connection) {
    JSContext *ctx = TJS_GetJSContext(runtime);
    if ((unsigned)stream > TJS_STDERR) {
        JS_ThrowRangeError(ctx, "%d is no TJSStdio", (int)stream);
        return -1;
    }
    StandardIo *io = tjs_part(runtime, &io_part);
    if (!io) {
        JS_ThrowOutOfMemory(ctx);
        return -1;
    }
    if (stream == TJS_STDIN) {
        release_input(runtime, io);
    }
    io->connections[stream] = connection;
    return 0;
}

int TJS_SetStdioDescriptor(TJSRuntime *runtime, TJSStdio stream, int descriptor) {
    if (descriptor != -1 && fcntl(descriptor, F_GETFD) < 0) {
        JS_ThrowRangeError(TJS_GetJSContext(runtime), "descriptor %d is not open", descriptor);
        return -1;
    }
    return connect_stream(runtime, stream, (Connection){.descriptor = descriptor});
}

int TJS_SetStdioCallback(TJSRuntime *runtime, TJSStdio stream, TJSStdioCallback *callback, void *user) {
    if (stream == TJS_STDIN) {
        JS_ThrowRangeError(TJS_GetJSContext(runtime), "TJS_STDIN takes a descriptor, such as a pipe's, not a callback");
        return -1;
    }
    return connect_stream(runtime, stream, (Connection){-1, callback, user});
}

static Connection connection_of(TJSCall *call, int stream) {
    StandardIo *io = tjs_find_part(TJS_GetCallRuntime(call), &io_part);
    return io ? io->connections[stream] : (Connection){.descriptor = -1};
}

/* ---- Terminals ---- */

tjs_standard_io_Kind tjs_standard_io_kind_of(TJSCall *call, tjs_standard_io_Stream stream) {
    switch (uv_guess_handle(connection_of(call, stream).descriptor)) {
    case UV_TTY:
        return TJS_STANDARD_IO_KIND_TTY;
    case UV_FILE:
        return TJS_STANDARD_IO_KIND_FILE;
    default:
        return TJS_STANDARD_IO_KIND_PIPE;
    }
}

tjs_standard_io_Size tjs_standard_io_size_of(TJSCall *call, tjs_standard_io_Stream stream) {
    struct winsize size = {0};
    ioctl(connection_of(call, stream).descriptor, TIOCGWINSZ, &size);
    return (tjs_standard_io_Size){size.ws_col, size.ws_row};
}

void tjs_standard_io_set_raw_mode(TJSCall *call, bool is_raw) {
    StandardIo *io = tjs_find_part(TJS_GetCallRuntime(call), &io_part);
    struct termios mode;
    if (!io || tcgetattr(io->connections[TJS_STDIN].descriptor, &mode) < 0) {
        TJS_Fail(call, NULL, "ENOTTY", "ENOTTY: stdin is not a terminal");
    } else if (!is_raw) {
        leave_raw_mode(io);
    } else if (!io->is_raw) {
        io->cooked_mode = mode;
        cfmakeraw(&mode);
        mode.c_oflag = io->cooked_mode.c_oflag; /* so that a newline still returns the carriage */
        io->is_raw = tcsetattr(io->connections[TJS_STDIN].descriptor, TCSANOW, &mode) == 0;
        if (!io->is_raw) {
            TJS_Fail(call, NULL, "EIO", "EIO: the terminal refused raw mode");
        }
    }
}

/* ---- Output ---- */

static bool is_script_ended(void *runtime) {
    return tjs_check_interrupt(runtime) < 0;
}

void tjs_standard_io_write_output(TJSCall *call, tjs_standard_io_Stream stream, TJSBytes bytes) {
    Connection connection = connection_of(call, stream);
    int status = 0;
    if (connection.callback) {
        status = connection.callback((TJSStdio)stream, bytes.data, bytes.length, connection.user) ? 0 : UV_EPIPE;
    } else if (connection.descriptor >= 0) {
        TJSWriteWatch watch = {is_script_ended, TJS_GetCallRuntime(call)};
        status = tjs_write_all(connection.descriptor, bytes.data, bytes.length, watch);
    }
    if (status == UV_ECANCELED) {
        TJS_FailWithException(call);
    } else if (status < 0) {
        const char *code = TJS_SYSTEM_ERROR_NAME(status);
        TJS_Fail(call, NULL, code, "%s: %s, write to %s", code, TJS_SYSTEM_ERROR_TEXT(status), stream_names[stream]);
    }
}

/* ---- Input ---- */

/* The count of bytes, which is 0 when cancelled, or a libuv error. */
static ssize_t wait_and_read(const Read *job, uint8_t *buffer) {
    for (;;) {
        struct pollfd watched[] = {{.fd = job->input, .events = POLLIN}, {.fd = job->cancel, .events = POLLIN}};
        int ready = poll(watched, 2, -1);
        if (ready > 0 && watched[1].revents != 0) {
            return 0;
        }
        ssize_t length = ready < 0 ? -1 : read(job->input, buffer, CHUNK_SIZE);
        if (length >= 0) {
            return length;
        }
        if (errno != EINTR && errno != EAGAIN) {
            return uv_translate_sys_error(errno);
        }
    }
}

static void reject_read(TJSPromise *promise, int status) {
    TJS_Reject(promise, NULL, TJS_SYSTEM_ERROR_NAME(status), "%s: %s, read from stdin", TJS_SYSTEM_ERROR_NAME(status),
               TJS_SYSTEM_ERROR_TEXT(status));
}

static void finish_read(Read *job, uint8_t *buffer, ssize_t length) {
    close_if_open(&job->input);
    close_if_open(&job->cancel);
    if (length < 0) {
        reject_read(job->promise, (int)length);
    } else {
        tjs_standard_io_read_input_resolve(job->promise, (TJSBytes){.data = buffer, .length = (size_t)length});
    }
    free(job);
}

static void *run_read(void *job) {
    uint8_t buffer[CHUNK_SIZE];
    tjs_accept_job_control();
    finish_read(job, buffer, wait_and_read(job, buffer));
    return NULL;
}

static void start_read(Read *job, const StandardIo *io) {
    job->input = fcntl(io->connections[TJS_STDIN].descriptor, F_DUPFD_CLOEXEC, 3);
    job->cancel = job->input < 0 ? -1 : fcntl(io->cancel_pipe[0], F_DUPFD_CLOEXEC, 3);
    if (job->cancel < 0) {
        finish_read(job, NULL, uv_translate_sys_error(errno));
        return;
    }
    int status = tjs_thread_start_detached(run_read, job);
    if (status < 0) {
        finish_read(job, NULL, status);
    }
}

static int open_cancel_pipe(StandardIo *io) {
    if (io->pipe_fork_count != tjs_fork_count()) {
        cancel_reads(io);
        io->pipe_fork_count = tjs_fork_count();
    }
    if (io->cancel_pipe[0] >= 0) {
        return 0;
    }
    int status = uv_pipe(io->cancel_pipe, 0, 0);
    return status < 0 ? status : tjs_move_pair_above_standard_streams(io->cancel_pipe);
}

void tjs_standard_io_read_input(TJSCall *call, TJSPromise *promise) {
    StandardIo *io = tjs_find_part(TJS_GetCallRuntime(call), &io_part);
    if (!io || io->connections[TJS_STDIN].descriptor < 0) {
        tjs_standard_io_read_input_resolve(promise, (TJSBytes){0});
        return;
    }
    int status = open_cancel_pipe(io);
    Read *job = status == 0 ? malloc(sizeof *job) : NULL;
    if (!job) {
        reject_read(promise, status < 0 ? status : UV_ENOMEM);
        return;
    }
    job->promise = promise;
    start_read(job, io);
}

void tjs_standard_io_cancel_input(TJSCall *call) {
    StandardIo *io = tjs_find_part(TJS_GetCallRuntime(call), &io_part);
    if (io) {
        cancel_reads(io);
    }
}

void tjs_standard_io_become_reader(TJSCall *call) {
    StandardIo *io = tjs_find_part(TJS_GetCallRuntime(call), &io_part);
    if (io) {
        set_reader(io, tjs_origin_current(TJS_GetCallRuntime(call)));
    }
}

bool tjs_standard_io_is_reader_cancelled(TJSCall *call) {
    StandardIo *io = tjs_find_part(TJS_GetCallRuntime(call), &io_part);
    return io && tjs_origin_is_cancelled(io->reader);
}
