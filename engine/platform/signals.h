/* Keeping the host's signals away from the library's threads, and the library's own signals away from the host. */
#ifndef TJS_PLATFORM_SIGNALS_H
#define TJS_PLATFORM_SIGNALS_H

#include <signal.h>
#include <stdbool.h>

typedef struct TJSSignalMask {
    sigset_t blocked;
} TJSSignalMask;

/*
 * Around the start of a thread, which inherits the mask. The signals of a fault stay open: they go to the thread that
 * has faulted, and blocking them would only bypass the host's crash handler.
 */
void tjs_block_signals(TJSSignalMask *previous);
void tjs_restore_signals(const TJSSignalMask *previous);

/* Lets job control stop this thread, and so the process, when it reads a terminal from the background. */
void tjs_accept_job_control(void);

/*
 * Around writes, which raise SIGPIPE on a closed pipe and SIGXFSZ past the limit on a file's size. If one has failed
 * or been cut short, the signal that it raised is discarded. Both keep errno.
 */
typedef struct TJSQuietWrites {
    TJSSignalMask previous;
    sigset_t pending; /* the host's own, which stay */
} TJSQuietWrites;

void tjs_begin_quiet_writes(TJSQuietWrites *writes);
void tjs_end_quiet_writes(const TJSQuietWrites *writes, bool were_whole);

#endif
