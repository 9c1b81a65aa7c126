/*
 * The system calls beneath SQLite's unix file system, replaced so that it can share files with the host's own SQLite.
 *
 * Our locks belong to the open file description (see platform/file_locks.h), so every other copy of SQLite sees them.
 * SQLite assumes that locks belong to the process, and would let all connections to one file share theirs. So each
 * descriptor is made to look like a file on a device of its own, and connections meet as separate processes do.
 *
 * A -shm file is mapped into memory by everyone who uses it, and shrinking it would end them with SIGBUS. Its locks
 * tell it apart under any name, so it is never opened as anything else or truncated while it is in use.
 */
#ifndef TJS_SQLITE_SYSTEM_CALLS_H
#define TJS_SQLITE_SYSTEM_CALLS_H

#include <sqlite3.h>

void tjs_sqlite_replace_system_calls(sqlite3_vfs *files);

/* `files->xOpen()`, but it refuses a file that others are using as something else. */
int tjs_sqlite_open_system_file(sqlite3_vfs *files, const char *path, sqlite3_file *file, int flags, int *used_flags);

#endif
