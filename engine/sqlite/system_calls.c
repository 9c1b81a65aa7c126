#include "sqlite/system_calls.h"

#include "base/list.h"
#include "platform/file_locks.h"
#include "sqlite/guard.h"

#include <errno.h>
#include <stdarg.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>
#include <uv.h>

/* Each connection holds a lock on this byte of a -shm file for as long as it has the file mapped. */
#define WAL_INDEX_USE_BYTE 128

/* Each takes a millisecond at most. */
#define MOST_LOCK_TRIES 200

typedef enum Role {
    ROLE_WAL_INDEX, /* or a folder: SQLite opens these outside xOpen() */
    ROLE_DATABASE,
    ROLE_PRIVATE, /* takes no locks: a journal, a WAL, or a database that is written with `nolock` */
} Role;

static _Thread_local Role opening;

/* ---- Files that others are using ---- */

/* A length of 0 has no end. A lock that has none is not SQLite's. */
static bool is_locked_by_others(int descriptor, off_t start, off_t length) {
    struct flock lock = {.l_type = F_WRLCK, .l_whence = SEEK_SET, .l_start = start, .l_len = length};
    return tjs_shared_file_control(descriptor, F_GETLK, &lock) == 0 && lock.l_type != F_UNLCK && lock.l_len > 0;
}

static bool is_wal_index_in_use(int descriptor) {
    return is_locked_by_others(descriptor, WAL_INDEX_USE_BYTE, 1);
}

static bool is_used_otherwise(int descriptor, Role role) {
    switch (role) {
    case ROLE_WAL_INDEX:
        return is_locked_by_others(descriptor, WAL_INDEX_USE_BYTE + 1, 0); /* a database's locks lie further on */
    case ROLE_DATABASE:
        return is_wal_index_in_use(descriptor);
    default:
        return tjs_is_database_in_use(descriptor);
    }
}

static int refuse_file_in_use(void) {
    TJSSqliteGuard *guard = tjs_sqlite_current_guard();
    if (guard) {
        tjs_sqlite_refuse(guard, "another connection is using the file as its database or its -shm file");
    }
    errno = EBUSY;
    return -1;
}

/* ---- The calls ---- */

/*
 * What the host prints must never land in a database. SQLite fills these gaps too, but only after it has opened the
 * file and closed it again, and a locked file's descriptor does not really close.
 */
static void fill_standard_descriptors(void) {
    for (int descriptor = STDIN_FILENO; descriptor <= STDERR_FILENO; descriptor++) {
        if (fcntl(descriptor, F_GETFD) < 0) {
            open("/dev/null", O_RDONLY);
        }
    }
}

static int open_file(const char *path, int flags, int mode) {
    TJSSqliteGuard *guard = tjs_sqlite_current_guard();
    if (guard && opening != ROLE_WAL_INDEX) {
        tjs_sqlite_note_file(guard);
    }
    fill_standard_descriptors();
    int descriptor = tjs_shared_file_open(path, flags, mode);
    if (descriptor >= 0 && is_used_otherwise(descriptor, opening)) {
        tjs_shared_file_close(descriptor);
        return refuse_file_in_use();
    }
    return descriptor;
}

/* The file may have become a -shm file since it was opened. */
static int truncate_file(int descriptor, off_t size) {
    return is_wal_index_in_use(descriptor) ? refuse_file_in_use() : ftruncate(descriptor, size);
}

/* Whoever closes a shared file locks all of it for a moment (see platform/file_locks.c). SQLite never does. */
static bool is_being_closed(const struct flock *holder) {
    return holder->l_type != F_UNLCK && holder->l_len == 0 && holder->l_pid == -1;
}

/* Waits out such a lock, or one reader would get SQLITE_BUSY because another has closed the database. */
static int control_lock(int descriptor, int command, struct flock *lock) {
    for (int tries = 1;; tries++) {
        if (command != F_GETLK) {
            int result = tjs_shared_file_control(descriptor, command, lock);
            if (result == 0 || (errno != EAGAIN && errno != EACCES)) {
                return result;
            }
        }
        struct flock holder = *lock;
        if (tjs_shared_file_control(descriptor, F_GETLK, &holder) < 0) {
            return -1;
        }
        bool has_gone = command != F_GETLK && holder.l_type == F_UNLCK;
        if (tries < MOST_LOCK_TRIES && (has_gone || is_being_closed(&holder))) {
            uv_sleep(has_gone ? 0 : 1);
        } else if (command == F_GETLK) {
            *lock = holder;
            return 0;
        } else {
            errno = EAGAIN;
            return -1;
        }
    }
}

static int control_file(int descriptor, int command, ...) {
    va_list arguments;
    va_start(arguments, command);
    bool is_lock = command == F_GETLK || command == F_SETLK || command == F_SETLKW;
    int result = is_lock ? control_lock(descriptor, command, va_arg(arguments, struct flock *))
                         : fcntl(descriptor, command, va_arg(arguments, int));
    va_end(arguments);
    return result;
}

static int describe_file(int descriptor, struct stat *status) {
    int result = fstat(descriptor, status);
#ifdef F_OFD_SETLK
    status->st_dev = (dev_t)descriptor;
#endif
    return result;
}

/* A mapping holds on to its file's description, so one in a forked child would keep our locks after we have died. */
static void *map_file(void *address, size_t size, int protection, int flags, int descriptor, off_t offset) {
    void *mapping = mmap(address, size, protection, flags, descriptor, offset);
#ifdef MADV_DONTFORK
    if (mapping != MAP_FAILED) {
        madvise(mapping, size, MADV_DONTFORK);
    }
#endif
    return mapping;
}

void tjs_sqlite_replace_system_calls(sqlite3_vfs *files) {
    static const struct {
        const char *name;
        sqlite3_syscall_ptr function;
    } calls[] = {
        {"open", (sqlite3_syscall_ptr)open_file},          {"close", (sqlite3_syscall_ptr)tjs_shared_file_close},
        {"ftruncate", (sqlite3_syscall_ptr)truncate_file}, {"fcntl", (sqlite3_syscall_ptr)control_file},
        {"fstat", (sqlite3_syscall_ptr)describe_file},     {"mmap", (sqlite3_syscall_ptr)map_file},
    };
    for (size_t i = 0; i < TJS_COUNT_OF(calls); i++) {
        files->xSetSystemCall(files, calls[i].name, calls[i].function);
    }
}

static Role role_of(const char *path, int flags) {
    if (!(flags & SQLITE_OPEN_MAIN_DB)) {
        return ROLE_PRIVATE;
    }
    bool writes_without_locks = (flags & SQLITE_OPEN_READWRITE) && !(flags & SQLITE_OPEN_DELETEONCLOSE) &&
                                tjs_sqlite->sqlite3_uri_boolean(path, "nolock", false) &&
                                !tjs_sqlite->sqlite3_uri_boolean(path, "immutable", false);
    return writes_without_locks ? ROLE_PRIVATE : ROLE_DATABASE;
}

int tjs_sqlite_open_system_file(sqlite3_vfs *files, const char *path, sqlite3_file *file, int flags, int *used_flags) {
    opening = role_of(path, flags);
    int status = files->xOpen(files, path, file, flags, used_flags);
    opening = ROLE_WAL_INDEX;
    return status;
}
