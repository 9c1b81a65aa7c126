/*
 * Reading or writing a file in one go, without dropping a lock that the process holds on it.
 *
 * Linux ties POSIX locks to the table of descriptors. So the file is opened and closed on a short-lived thread with a
 * table of its own, where closing affects no lock of the host's at all, and the caller waits for that thread. Where
 * this cannot be done, the file goes through file_locks.h. Any thread. Results are 0 or a libuv error.
 */
#ifndef TJS_PLATFORM_WHOLE_FILE_H
#define TJS_PLATFORM_WHOLE_FILE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Neither waits for the other end of a pipe, but callers refuse what is no regular file. */

typedef struct TJSFileRead {
    const char *path;
    uint64_t offset;
    void *buffer;
    size_t capacity;
    /* May be NULL. Asked between steps, on any thread; the result is then UV_ECANCELED. */
    bool (*is_cancelled)(void *user);
    void *user;

    bool is_open;  /* out: so a failure is the read's */
    size_t length; /* out */
    bool has_more; /* out: a file can hold more than its size says, if it grows or is below /proc */
} TJSFileRead;

int tjs_read_file(TJSFileRead *read);

typedef struct TJSFileWrite {
    const char *path;
    int mode; /* for a new file */
    bool may_create;
    bool may_exist;
    bool appends;
    bool flushes; /* to the disk, before it returns */
    const void *bytes;
    size_t length;

    bool is_open; /* out: so a failure is the write's */
} TJSFileWrite;

/* UV_EBUSY for a database that is in use, or its -shm file, whose users would crash. */
int tjs_write_file(TJSFileWrite *write);

/* Whether this names the -wal, -shm or -journal file of a database that is in use. To replace one loses rows. */
bool tjs_is_companion_in_use(const char *path);

#endif
