/* Counters and short sleeps rather than locks, since exit() may be called in a signal handler. */
#include "runtime/openssl_guard.h"

#include "platform/process.h"

#include <pthread.h>

static atomic_uint user_count;   /* threads between enter and leave, which the clean-up waits for */
static atomic_uint active_count; /* those of them that are not standing aside for a fork */
static atomic_uint fork_count;   /* forks that are under way */
static atomic_bool is_stopping;
static _Thread_local unsigned depth;

static void wait_for_others(atomic_uint *count) {
    while (atomic_load(count) > (depth > 0)) {
        uv_sleep(1);
    }
}

static void become_active(void) {
    atomic_fetch_add(&active_count, 1);
    while (atomic_load(&fork_count) > 0) {
        atomic_fetch_sub(&active_count, 1);
        uv_sleep(1);
        atomic_fetch_add(&active_count, 1);
    }
}

static void begin_fork(void) {
    atomic_fetch_add(&fork_count, 1);
    wait_for_others(&active_count);
}

static void end_fork_in_parent(void) {
    atomic_fetch_sub(&fork_count, 1);
}

static void end_fork_in_child(void) {
    atomic_store(&user_count, depth > 0);
    atomic_store(&active_count, depth > 0);
    atomic_store(&fork_count, 0);
}

/* Ours come second, so that fork() runs them before it takes the locks that a use of OpenSSL may be waiting for. */
static void install_fork_handlers(void) {
    tjs_watch_forks();
    pthread_atfork(begin_fork, end_fork_in_parent, end_fork_in_child);
}

bool tjs_openssl_enter(void) {
    static uv_once_t once = UV_ONCE_INIT;
    uv_once(&once, install_fork_handlers);
    if (depth++ > 0) {
        return true;
    }
    atomic_fetch_add(&user_count, 1);
    become_active();
    if (atomic_load(&is_stopping)) {
        tjs_openssl_leave();
        return false;
    }
    return true;
}

void tjs_openssl_leave(void) {
    if (depth == 1) {
        atomic_fetch_sub(&active_count, 1);
        atomic_fetch_sub(&user_count, 1);
    }
    depth--;
}

bool tjs_openssl_may_continue(void) {
    atomic_fetch_sub(&active_count, 1);
    become_active();
    return !atomic_load(&is_stopping);
}

static void stop_using_openssl(void) {
    atomic_store(&is_stopping, true);
    wait_for_others(&user_count);
}

void tjs_openssl_watch(TJSOpenSslAtExit *at_exit) {
    static TJSOpenSslAtExit *_Atomic watched;
    if (atomic_exchange(&watched, at_exit) != at_exit) {
        tjs_pin_code();
        at_exit(stop_using_openssl);
    }
}
