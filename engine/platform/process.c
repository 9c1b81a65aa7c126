#include "platform/process.h"

#include <dlfcn.h>
#include <pthread.h>

atomic_uint tjs_forks;

static pthread_mutex_t locks[TJS_LOCK_COUNT];

static void lock_all(void) {
    for (int i = 0; i < TJS_LOCK_COUNT; i++) {
        pthread_mutex_lock(&locks[i]);
    }
}

static void unlock_all(void) {
    for (int i = 0; i < TJS_LOCK_COUNT; i++) {
        pthread_mutex_unlock(&locks[i]);
    }
}

static void begin_child(void) {
    atomic_fetch_add(&tjs_forks, 1);
    unlock_all();
}

static void install_fork_handlers(void) {
    for (int i = 0; i < TJS_LOCK_COUNT; i++) {
        pthread_mutex_init(&locks[i], NULL);
    }
    pthread_atfork(lock_all, unlock_all, begin_child);
}

void tjs_watch_forks(void) {
    static uv_once_t once = UV_ONCE_INIT;
    uv_once(&once, install_fork_handlers);
}

uv_mutex_t *tjs_process_lock(TJSProcessLock lock) {
    tjs_watch_forks();
    pthread_mutex_lock(&locks[lock]);
    return &locks[lock];
}

void tjs_process_unlock(TJSProcessLock lock) {
    pthread_mutex_unlock(&locks[lock]);
}

void tjs_pin_code(void) {
    static atomic_bool is_pinned;
    Dl_info module;
    /* This fails for the main program, which needs no pinning. */
    if (!atomic_exchange(&is_pinned, true) && dladdr(&is_pinned, &module) &&
        !dlopen(module.dli_fname, RTLD_LAZY | RTLD_NOLOAD | RTLD_NODELETE)) {
        dlerror();
    }
}
