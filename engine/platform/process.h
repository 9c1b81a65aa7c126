/*
 * What the library shares across the process, and how that survives fork().
 *
 * A forked child has one thread, and a copy of whatever the others were in the middle of. So all process-wide state is
 * behind these locks, which fork() waits for, and state that names threads records the fork count at which it was true.
 */
#ifndef TJS_PLATFORM_PROCESS_H
#define TJS_PLATFORM_PROCESS_H

#include <stdatomic.h>
#include <stdbool.h>
#include <uv.h>

/* A thread that holds one may take only those that come later. None is held while the host's code runs. */
typedef enum TJSProcessLock {
    TJS_LOCK_THREAD_POOLS,
    TJS_LOCK_SHARED_FILES,
    TJS_LOCK_LIBRARIES,
    TJS_LOCK_FREE_DESCRIPTORS,
    TJS_LOCK_COUNT,
} TJSProcessLock;

/* Returns the mutex, for waiting on a condition. */
uv_mutex_t *tjs_process_lock(TJSProcessLock lock);
void tjs_process_unlock(TJSProcessLock lock);

/* Forks are counted from the first call of this, or of tjs_process_lock(). */
void tjs_watch_forks(void);

extern atomic_uint tjs_forks;

/* Differs between a process and each child that it forks. */
static inline unsigned tjs_fork_count(void) {
    return atomic_load_explicit(&tjs_forks, memory_order_relaxed);
}

/* Keeps this code mapped even if the host unloads the plugin that holds it, for a thread or a hook that outlives that.
 */
void tjs_pin_code(void);

#endif
