#include "platform/thread_pool.h"

#include "platform/process.h"
#include "platform/thread.h"

#include <assert.h>
#include <stdlib.h>

#define DEFAULT_THREAD_LIMIT 4
#define LARGEST_THREAD_LIMIT 1024
#define STACK_SIZE ((size_t)8 << 20) /* as libuv's, since the host's functions run on it */
#define IDLE_TIME_NS UINT64_C(1000000000)
#define EXIT_WAIT_NS UINT64_C(2000000000)

typedef enum WorkerState {
    WORKER_UNUSED,
    WORKER_RUNNING,
    WORKER_ENDED, /* and not joined yet */
} WorkerState;

typedef struct Worker {
    TJSThreadPool *pool;
    TJSThread thread;
    WorkerState state;
} Worker;

/* TJS_LOCK_THREAD_POOLS guards every pool, so that fork() copies none in the middle of a change. */
struct TJSThreadPool {
    uv_cond_t has_news; /* a job, or the end of the pool */
    TJSLink queue;
    size_t job_count;    /* queued or running */
    size_t thread_count; /* of the workers that are WORKER_RUNNING */
    size_t thread_limit;
    bool is_closing;
    Worker workers[];
};

/* ---- Exit ---- */

/* The jobs of all pools. Atomic, so that exit() takes no lock: hosts call it in signal handlers. */
static atomic_size_t all_job_count;
static atomic_size_t hold_count;
static atomic_bool is_exit_final;

static _Thread_local bool is_worker;

/* A forked child has none of its parent's jobs, but for the one that may have forked it. */
static void forget_jobs(void) {
    atomic_store(&all_job_count, is_worker);
    atomic_store(&hold_count, 0);
    atomic_store(&is_exit_final, false);
}

static bool must_delay_exit(uint64_t deadline) {
    size_t own_job_count = is_worker; /* a job may be what calls exit() */
    return atomic_load(&all_job_count) > own_job_count && uv_hrtime() < deadline;
}

/* The pools go on working afterwards, since a later exit handler may still run scripts. */
static void wait_for_jobs_at_exit(void) {
    uint64_t deadline = uv_hrtime() + EXIT_WAIT_NS;
    while (must_delay_exit(deadline)) {
        uv_sleep(1);
    }
}

static void install_handlers(void) {
    pthread_atfork(NULL, NULL, forget_jobs);
    atexit(wait_for_jobs_at_exit);
}

/*
 * Other threads go on starting jobs for as long as the exit handlers run. With the lowest priority there is, this comes
 * after all of those, and after the host's own destructors.
 */
__attribute__((destructor(101))) static void wait_for_holds_at_exit(void) {
    atomic_store(&is_exit_final, true);
    while (atomic_load(&hold_count) > 0) {
        uv_sleep(1);
    }
}

bool tjs_thread_pool_hold_exit(void) {
    if (atomic_load(&is_exit_final)) {
        return false;
    }
    /* Asked again once the hold counts, so that either it is refused or the destructor sees it. */
    atomic_fetch_add(&hold_count, 1);
    if (atomic_load(&is_exit_final)) {
        tjs_thread_pool_release_exit();
        return false;
    }
    return true;
}

void tjs_thread_pool_release_exit(void) {
    atomic_fetch_sub(&hold_count, 1);
}

/* ---- Workers ---- */

static void count_job_done(TJSThreadPool *pool) {
    assert(pool->job_count > 0);
    pool->job_count--;
    atomic_fetch_sub(&all_job_count, 1);
}

/* NULL when the thread should end. */
static TJSPoolJob *wait_for_job(TJSThreadPool *pool, uv_mutex_t *lock) {
    while (tjs_list_is_empty(&pool->queue) && !pool->is_closing &&
           uv_cond_timedwait(&pool->has_news, lock, IDLE_TIME_NS) == 0) {
    }
    TJSLink *link = tjs_list_shift(&pool->queue);
    return link ? TJS_CONTAINER_OF(link, TJSPoolJob, link) : NULL;
}

static void *work(void *user) {
    Worker *worker = user;
    TJSThreadPool *pool = worker->pool;
    is_worker = true;
    uv_mutex_t *lock = tjs_process_lock(TJS_LOCK_THREAD_POOLS);
    for (TJSPoolJob *job; (job = wait_for_job(pool, lock));) {
        tjs_process_unlock(TJS_LOCK_THREAD_POOLS);
        job->run(job);
        tjs_process_lock(TJS_LOCK_THREAD_POOLS);
        count_job_done(pool);
        job->finish(job);
    }
    worker->state = WORKER_ENDED;
    pool->thread_count--;
    tjs_process_unlock(TJS_LOCK_THREAD_POOLS);
    return NULL;
}

/* Under the lock, which it lets go of meanwhile: a thread that ends runs the host's thread-local destructors. */
static int start_worker(TJSThreadPool *pool) {
    Worker *worker = pool->workers;
    while (worker->state == WORKER_RUNNING) {
        worker++;
    }
    assert(worker < pool->workers + pool->thread_limit);
    bool must_join = worker->state == WORKER_ENDED;
    worker->pool = pool;
    worker->state = WORKER_RUNNING;
    pool->thread_count++;
    tjs_process_unlock(TJS_LOCK_THREAD_POOLS);
    if (must_join) {
        tjs_thread_join(worker->thread);
    }
    int status = tjs_thread_start(&worker->thread, STACK_SIZE, work, worker);
    tjs_process_lock(TJS_LOCK_THREAD_POOLS);
    if (status < 0) {
        worker->state = WORKER_UNUSED;
        pool->thread_count--;
    }
    return status;
}

/* ---- The pool ---- */

/* Hosts know the variable from libuv and Node. */
static size_t find_thread_limit(void) {
    const char *setting = getenv("UV_THREADPOOL_SIZE");
    unsigned long limit = setting ? strtoul(setting, NULL, 10) : DEFAULT_THREAD_LIMIT;
    return limit < 1 ? 1 : limit > LARGEST_THREAD_LIMIT ? LARGEST_THREAD_LIMIT : limit;
}

TJSThreadPool *tjs_thread_pool_new(void) {
    static uv_once_t once = UV_ONCE_INIT;
    uv_once(&once, install_handlers);
    size_t thread_limit = find_thread_limit();
    TJSThreadPool *pool = calloc(1, sizeof *pool + thread_limit * sizeof(Worker));
    if (!pool || uv_cond_init(&pool->has_news) != 0) {
        free(pool);
        return NULL;
    }
    tjs_list_init(&pool->queue);
    pool->thread_limit = thread_limit;
    return pool;
}

static void withdraw(TJSPoolJob *job) {
    tjs_list_remove(&job->link);
    count_job_done(job->pool);
}

int tjs_thread_pool_submit(TJSThreadPool *pool, TJSPoolJob *job) {
    tjs_process_lock(TJS_LOCK_THREAD_POOLS);
    assert(!pool->is_closing && tjs_list_is_empty(&job->link));
    job->pool = pool;
    tjs_list_append(&pool->queue, &job->link);
    pool->job_count++;
    atomic_fetch_add(&all_job_count, 1);
    bool needs_thread = pool->job_count > pool->thread_count && pool->thread_count < pool->thread_limit;
    int status = needs_thread ? start_worker(pool) : 0;
    bool is_stranded = pool->thread_count == 0 && !tjs_list_is_empty(&pool->queue);
    if (is_stranded) {
        withdraw(job);
    }
    tjs_process_unlock(TJS_LOCK_THREAD_POOLS);
    uv_cond_signal(&pool->has_news);
    return is_stranded ? status : 0;
}

bool tjs_thread_pool_cancel(TJSPoolJob *job) {
    tjs_process_lock(TJS_LOCK_THREAD_POOLS);
    bool is_queued = !tjs_list_is_empty(&job->link);
    if (is_queued) {
        withdraw(job);
    }
    tjs_process_unlock(TJS_LOCK_THREAD_POOLS);
    return is_queued;
}

void tjs_thread_pool_free(TJSThreadPool *pool) {
    if (!pool) {
        return;
    }
    tjs_process_lock(TJS_LOCK_THREAD_POOLS);
    pool->is_closing = true;
    uv_cond_broadcast(&pool->has_news);
    for (size_t i = 0; i < pool->thread_limit; i++) {
        if (pool->workers[i].state != WORKER_UNUSED) {
            tjs_process_unlock(TJS_LOCK_THREAD_POOLS);
            tjs_thread_join(pool->workers[i].thread);
            tjs_process_lock(TJS_LOCK_THREAD_POOLS);
        }
    }
    assert(pool->job_count == 0 && pool->thread_count == 0);
    tjs_process_unlock(TJS_LOCK_THREAD_POOLS);
    uv_cond_destroy(&pool->has_news);
    free(pool);
}

bool tjs_thread_pool_follow_fork(TJSThreadPool *pool) {
    for (size_t i = 0; i < pool->thread_limit; i++) {
        pool->workers[i].state = WORKER_UNUSED;
    }
    pool->thread_count = 0;
    /* The old condition counts waiters that this process does not have. */
    return pool->job_count == 0 && uv_cond_init(&pool->has_news) == 0;
}
