#include "platform/signals.h"

#include "base/list.h"

#include <errno.h>
#include <pthread.h>

static const int fault_signals[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGTRAP, SIGSYS};
static const int write_signals[] = {SIGPIPE, SIGXFSZ};

static sigset_t set_of(const int *signals, size_t count) {
    sigset_t set;
    sigemptyset(&set);
    for (size_t i = 0; i < count; i++) {
        sigaddset(&set, signals[i]);
    }
    return set;
}

void tjs_block_signals(TJSSignalMask *previous) {
    sigset_t blocked;
    sigfillset(&blocked);
    for (size_t i = 0; i < TJS_COUNT_OF(fault_signals); i++) {
        sigdelset(&blocked, fault_signals[i]);
    }
    pthread_sigmask(SIG_BLOCK, &blocked, &previous->blocked);
}

void tjs_restore_signals(const TJSSignalMask *previous) {
    pthread_sigmask(SIG_SETMASK, &previous->blocked, NULL);
}

void tjs_accept_job_control(void) {
    sigset_t stop = set_of(&(int){SIGTTIN}, 1);
    pthread_sigmask(SIG_UNBLOCK, &stop, NULL);
}

void tjs_begin_quiet_writes(TJSQuietWrites *writes) {
    sigset_t blocked = set_of(write_signals, TJS_COUNT_OF(write_signals));
    pthread_sigmask(SIG_BLOCK, &blocked, &writes->previous.blocked);
    sigemptyset(&writes->pending);
    /* Only a signal that was blocked already can be pending. */
    if (sigismember(&writes->previous.blocked, SIGPIPE) || sigismember(&writes->previous.blocked, SIGXFSZ)) {
        sigpending(&writes->pending);
    }
}

void tjs_end_quiet_writes(const TJSQuietWrites *writes, bool were_whole) {
    int error = errno;
    sigset_t pending;
    if (!were_whole && sigpending(&pending) == 0) {
        for (size_t i = 0; i < TJS_COUNT_OF(write_signals); i++) {
            if (sigismember(&pending, write_signals[i]) && !sigismember(&writes->pending, write_signals[i])) {
                sigset_t raised = set_of(&write_signals[i], 1);
                sigwait(&raised, &(int){0});
            }
        }
    }
    tjs_restore_signals(&writes->previous);
    errno = error;
}
