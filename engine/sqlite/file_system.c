#include "sqlite/file_system.h"

#include "runtime/loop.h"
#include "sqlite/guard.h"
#include "sqlite/memory_file.h"
#include "sqlite/system_calls.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#define FILE_SYSTEM_NAME "txiki"
#define LONGEST_NAME 1024
#define NAME_MARGIN 8 /* SQLite looks for NULs on both sides of a name */

static sqlite3_vfs *system_files;
static sqlite3_vfs checked_files;

static bool is_special_file(const char *path) {
    uv_fs_t request;
    bool is_special = uv_fs_stat(NULL, &request, path, NULL) == 0 && !S_ISREG(request.statbuf.st_mode);
    uv_fs_req_cleanup(&request);
    return is_special;
}

static bool may_open(TJSSqliteGuard *guard, const char *path, int flags) {
    return tjs_sqlite_check_path(guard, TJS_ALLOW_READ, path) &&
           (!(flags & SQLITE_OPEN_READWRITE) || tjs_sqlite_check_path(guard, TJS_ALLOW_WRITE, path));
}

/* NAME-wal comes with NAME-shm, which the system's layer opens by itself. */
static bool may_open_wal_index(TJSSqliteGuard *guard, const char *wal_path) {
    char path[LONGEST_NAME];
    int stem_length = (int)(strlen(wal_path) - strlen("wal"));
    return snprintf(path, sizeof path, "%.*sshm", stem_length, wal_path) < (int)sizeof path &&
           may_open(guard, path, SQLITE_OPEN_READWRITE);
}

static bool name_temporary_file(char *path, size_t size) {
    size_t length = size;
    if (uv_os_tmpdir(path, &length) < 0) {
        return false;
    }
    uint64_t random;
    tjs_sqlite->sqlite3_randomness(sizeof random, &random);
    return (size_t)snprintf(path + length, size - length, "/tjs-sqlite-%016" PRIx64, random) < size - length;
}

/* Sorting and VACUUM need these even for a database in memory, so without permission they stay in memory too. */
static int open_temporary_file(TJSRuntime *runtime, sqlite3_file *file, int flags, int *used_flags) {
    char *path = (char *)memset((char *)file + system_files->szOsFile, 0, LONGEST_NAME) + NAME_MARGIN;
    if (name_temporary_file(path, LONGEST_NAME - 2 * NAME_MARGIN) && tjs_is_allowed(runtime, TJS_ALLOW_WRITE, path) &&
        tjs_sqlite_open_system_file(system_files, path, file, flags, used_flags) == SQLITE_OK) {
        return SQLITE_OK;
    }
    tjs_sqlite_open_memory_file(runtime, file);
    if (used_flags) {
        *used_flags = flags;
    }
    return SQLITE_OK;
}

static int open_file(sqlite3_vfs *self, const char *path, sqlite3_file *file, int flags, int *used_flags) {
    (void)self;
    file->pMethods = NULL;
    TJSSqliteGuard *guard = tjs_sqlite_current_guard();
    if (guard && !path) {
        return open_temporary_file(guard->runtime, file, flags, used_flags);
    }
    if (!guard || !may_open(guard, path, flags) || ((flags & SQLITE_OPEN_WAL) && !may_open_wal_index(guard, path))) {
        return SQLITE_PERM;
    }
    if (is_special_file(path)) {
        return SQLITE_CANTOPEN; /* opening a pipe could block for ever */
    }
    return tjs_sqlite_open_system_file(system_files, path, file, flags, used_flags);
}

/* With no guard, a connection is rolling back or closing, and deletes only journals that it was allowed to open. */
static int delete_file(sqlite3_vfs *self, const char *path, int syncs_folder) {
    (void)self;
    TJSSqliteGuard *guard = tjs_sqlite_current_guard();
    /* Nor may a guard that has stopped a statement keep its journal from being cleared away. */
    if (guard && !(guard->stop ? tjs_is_allowed(guard->runtime, TJS_ALLOW_WRITE, path)
                               : tjs_sqlite_check_path(guard, TJS_ALLOW_WRITE, path))) {
        return SQLITE_IOERR_DELETE;
    }
    return system_files->xDelete(system_files, path, syncs_folder);
}

/* SQLite waits for a lock in short sleeps, during which it makes no progress to report. */
static int sleep_unless_stopped(sqlite3_vfs *self, int microseconds) {
    (void)self;
    TJSSqliteGuard *guard = tjs_sqlite_current_guard();
    if (guard && guard->db && !tjs_sqlite_check_time(guard)) {
        tjs_sqlite->sqlite3_busy_timeout(guard->db, 0);
        return 0;
    }
    return system_files->xSleep(system_files, microseconds);
}

void tjs_sqlite_register_file_system(void) {
    system_files = tjs_sqlite->sqlite3_vfs_find("unix");
    tjs_sqlite_replace_system_calls(system_files);
    checked_files = *system_files;
    checked_files.zName = FILE_SYSTEM_NAME;
    checked_files.szOsFile += LONGEST_NAME; /* a temporary file keeps its name there */
    checked_files.xOpen = open_file;
    checked_files.xDelete = delete_file;
    checked_files.xSleep = sleep_unless_stopped;
    tjs_sqlite->sqlite3_vfs_register(&checked_files, true);
}
