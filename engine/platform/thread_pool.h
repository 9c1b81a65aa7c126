/*
 * A runtime's own worker threads. libuv's pool is not used: it belongs to the whole process, starts with the signal
 * mask of whoever comes first, and crashes a forked child that exits.
 *
 * A thread starts when a job finds none idle, up to a limit, and ends after a second without work or when the pool is
 * freed. Jobs start in the order of their submission. At exit(), the jobs that were submitted get a short time to end.
 */
#ifndef TJS_PLATFORM_THREAD_POOL_H
#define TJS_PLATFORM_THREAD_POOL_H

#include "base/list.h"

typedef struct TJSThreadPool TJSThreadPool;
typedef struct TJSPoolJob TJSPoolJob;

struct TJSPoolJob {
    TJSLink link; /* in the queue until a thread takes it; initialise it before any other use */
    TJSThreadPool *pool;
    void (*run)(TJSPoolJob *job);
    /*
     * Hands the result over, and may free the job. It runs under a process-wide lock, so that whoever has seen the
     * result and then forks finds the pool at rest.
     */
    void (*finish)(TJSPoolJob *job);
};

/* NULL when memory runs out. */
TJSThreadPool *tjs_thread_pool_new(void);

/* 0, or a libuv error when there is no thread and none can be started. */
int tjs_thread_pool_submit(TJSThreadPool *pool, TJSPoolJob *job);

/* True if the job was still queued. Neither of its functions is then called. */
bool tjs_thread_pool_cancel(TJSPoolJob *job);

/* Waits for every job and every thread. */
void tjs_thread_pool_free(TJSThreadPool *pool);

/* In a forked child: forgets the parent's threads. False if they had jobs, and the pool is then unusable. */
bool tjs_thread_pool_follow_fork(TJSThreadPool *pool);

/*
 * Inside a job, around work that exit() must wait for however long it takes, such as rewriting a file. False when it is
 * too late for that: the work must then not begin, and there is nothing to release.
 */
bool tjs_thread_pool_hold_exit(void);
void tjs_thread_pool_release_exit(void);

#endif
