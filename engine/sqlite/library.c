#include "sqlite/library.h"

#include "platform/process.h"
#include "sqlite/allocator.h"
#include "sqlite/file_system.h"

#include <pthread.h>

static bool has_started;

static void begin_child(void) {
    if (has_started) {
        tjs_sqlite->forget_parent();
    }
}

static void install_fork_handler(void) {
    pthread_atfork(NULL, NULL, begin_child);
}

/* SQLite is never shut down, so exit() pulls nothing away from a query on another thread. */
bool tjs_sqlite_start(void) {
    static uv_once_t once = UV_ONCE_INIT;
    uv_once(&once, install_fork_handler);
    tjs_process_lock(TJS_LOCK_LIBRARIES);
    if (!has_started && tjs_sqlite->sqlite3_config(SQLITE_CONFIG_MALLOC, &tjs_sqlite_allocator) == SQLITE_OK &&
        tjs_sqlite->sqlite3_initialize() == SQLITE_OK) {
        tjs_sqlite_register_file_system();
        has_started = true;
    }
    bool is_ready = has_started;
    tjs_process_unlock(TJS_LOCK_LIBRARIES);
    return is_ready;
}
