/* What the tests of tjs:sqlite share. */
#ifndef TESTS_SQLITE_SUPPORT_H
#define TESTS_SQLITE_SUPPORT_H

#include "std/sandbox.h"

#include <fcntl.h>
#include <sys/wait.h>

#define FOREVER "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) "

/* Gives scripts Database, and `value(db, sql)` for the first value of a result. */
static inline TJSRuntime *with_sqlite(TJSRuntime *runtime) {
    CHECK_TEXT(host_await(runtime, "import('tjs:sqlite').then((sqlite) => {"
                                   "  globalThis.Database = sqlite.Database;"
                                   "  globalThis.value = (db, sql) => Object.values(db.prepare(sql).all()[0])[0];"
                                   "})"),
               "undefined");
    return runtime;
}

static inline bool is_sqlite_left_out(void) {
    TJSRuntime *runtime = TJS_NewRuntime();
    bool names_option = strstr(host_await(runtime, "import('tjs:sqlite').then(() => '')"), "TXIKI_WITH_SQLITE") != NULL;
    TJS_FreeRuntime(runtime);
    return names_option;
}

/* As waitpid() gives it, so 0 for success. */
static inline int wait_for(pid_t child) {
    int status = -1;
    CHECK_INT(waitpid(child, &status, 0), child);
    return status;
}

/* As another process sees it. */
static inline bool is_locked(const char *path) {
    pid_t child = fork();
    if (child == 0) {
        struct flock lock = {.l_type = F_WRLCK, .l_whence = SEEK_SET};
        _exit(fcntl(open(path, O_RDWR), F_GETLK, &lock) == 0 && lock.l_type != F_UNLCK);
    }
    return wait_for(child) != 0;
}

#endif
