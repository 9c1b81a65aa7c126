#include "platform/whole_file.h"

#include "platform/file_locks.h"
#include "platform/signals.h"
#include "platform/thread.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <uv.h>

#ifdef __linux__
#include <sys/syscall.h>
#endif

#define READ_STEP ((size_t)4 << 20)
#define WRITE_STEP ((size_t)1 << 30)
#define STACK_SIZE ((size_t)256 * 1024)

typedef struct Operation {
    const char *path;
    int flags;
    int mode;
    int (*transfer)(int descriptor, void *request);
    void *request;
    bool *is_open;
    bool is_done;
    int status;
} Operation;

typedef struct FileCalls {
    int (*open)(const char *path, int flags, int mode);
    int (*close)(int descriptor);
} FileCalls;

static int last_error(void) {
    return uv_translate_sys_error(errno);
}

static void perform(Operation *operation, FileCalls calls) {
    int descriptor = calls.open(operation->path, operation->flags | O_NONBLOCK | O_NOCTTY, operation->mode);
    *operation->is_open = descriptor >= 0;
    operation->status = descriptor < 0 ? last_error() : operation->transfer(descriptor, operation->request);
    if (descriptor >= 0 && calls.close(descriptor) < 0 && operation->status == 0) {
        operation->status = last_error();
    }
    operation->is_done = true;
}

/* ---- On a table of descriptors of its own ---- */

#ifdef SYS_close_range
#define UNSHARE_FIRST (1u << 1) /* CLOSE_RANGE_UNSHARE, from Linux 5.9 */

/* Past the C library, whose wrappers tools replace on the assumption that a process has one table. */
static int open_privately(const char *path, int flags, int mode) {
    return (int)syscall(SYS_openat, AT_FDCWD, path, flags | O_LARGEFILE, mode);
}

static int close_privately(int descriptor) {
    return (int)syscall(SYS_close_range, descriptor, descriptor, 0);
}

static void *perform_privately(void *operation) {
    /* The standard streams are kept, so that no message about a crash can end up in the file. */
    if (syscall(SYS_close_range, STDERR_FILENO + 1, ~0u, UNSHARE_FIRST) == 0) {
        perform(operation, (FileCalls){open_privately, close_privately});
    }
    return NULL;
}

static void try_private_table(Operation *operation) {
    TJSThread thread;
    if (tjs_thread_start(&thread, STACK_SIZE, perform_privately, operation) == 0) {
        tjs_thread_join(thread);
    }
}
#else
static void try_private_table(Operation *operation) {
    (void)operation;
}
#endif

static int run(Operation *operation) {
    try_private_table(operation);
    if (!operation->is_done) {
        perform(operation, (FileCalls){tjs_shared_file_open, tjs_shared_file_close});
    }
    return operation->status;
}

/* ---- Reading and writing ---- */

static int read_into_buffer(int descriptor, void *user) {
    TJSFileRead *request = user;
    if (request->offset != 0 && lseek(descriptor, (off_t)request->offset, SEEK_SET) < 0) {
        return last_error();
    }
    while (!request->has_more) {
        if (request->is_cancelled && request->is_cancelled(request->user)) {
            return UV_ECANCELED;
        }
        char excess[8];
        size_t room = request->capacity - request->length;
        ssize_t count = room == 0 ? read(descriptor, excess, sizeof excess)
                                  : read(descriptor, (char *)request->buffer + request->length,
                                         room < READ_STEP ? room : READ_STEP);
        if (count == 0 || (count < 0 && errno != EINTR)) {
            return count == 0 ? 0 : last_error();
        }
        if (count > 0) {
            request->has_more = room == 0;
            request->length += room == 0 ? 0 : (size_t)count;
        }
    }
    return 0;
}

int tjs_read_file(TJSFileRead *read) {
    read->length = 0;
    read->has_more = false;
    return run(&(Operation){.path = read->path,
                            .flags = O_RDONLY,
                            .transfer = read_into_buffer,
                            .request = read,
                            .is_open = &read->is_open});
}

static int write_bytes(int descriptor, const char *bytes, size_t length) {
    for (size_t done = 0; done < length;) {
        ssize_t count = write(descriptor, bytes + done, length - done < WRITE_STEP ? length - done : WRITE_STEP);
        if (count == 0 || (count < 0 && errno != EINTR)) {
            return count == 0 ? UV_EIO : last_error();
        }
        done += count > 0 ? (size_t)count : 0;
    }
    return 0;
}

static int write_content(int descriptor, void *user) {
    const TJSFileWrite *request = user;
    struct stat status;
    bool is_regular = fstat(descriptor, &status) == 0 && S_ISREG(status.st_mode);
    if (is_regular) {
        if (tjs_is_database_in_use(descriptor)) {
            return UV_EBUSY;
        }
        if (!request->appends && ftruncate(descriptor, 0) < 0 && status.st_size > 0) {
            return last_error();
        }
    }
    TJSQuietWrites writes;
    tjs_begin_quiet_writes(&writes);
    int result = write_bytes(descriptor, request->bytes, request->length);
    tjs_end_quiet_writes(&writes, result == 0);
    return result == 0 && is_regular && request->flushes && fsync(descriptor) < 0 ? last_error() : result;
}

int tjs_write_file(TJSFileWrite *write) {
    int creation = !write->may_create ? 0 : write->may_exist ? O_CREAT : O_CREAT | O_EXCL;
    return run(&(Operation){.path = write->path,
                            .flags = O_WRONLY | creation | (write->appends ? O_APPEND : 0),
                            .mode = write->mode,
                            .transfer = write_content,
                            .request = write,
                            .is_open = &write->is_open});
}

/* ---- The files beside a database ---- */

static int refuse_if_in_use(int descriptor, void *unused) {
    (void)unused;
    return tjs_is_database_in_use(descriptor) ? UV_EBUSY : 0;
}

bool tjs_is_companion_in_use(const char *path) {
    const char *suffix = strrchr(path, '-');
    if (!suffix || (strcmp(suffix, "-wal") != 0 && strcmp(suffix, "-shm") != 0 && strcmp(suffix, "-journal") != 0)) {
        return false;
    }
    char database[PATH_MAX];
    snprintf(database, sizeof database, "%.*s", (int)(suffix - path), path);
    struct stat status;
    Operation probe = {.path = database, .flags = O_RDONLY, .transfer = refuse_if_in_use, .is_open = &(bool){false}};
    return stat(database, &status) == 0 && S_ISREG(status.st_mode) && run(&probe) == UV_EBUSY;
}
