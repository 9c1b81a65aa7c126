/*
 * The event loop, as the layers above the runtime see it. It needs no JSValue.
 *
 * Scripts never run inside a libuv or libcurl callback. Such a callback queues a task, and tasks run once libuv has
 * returned. So neither library is ever re-entered, and a script may wait for I/O with tjs_wait_for_io().
 */
#ifndef TJS_RUNTIME_LOOP_H
#define TJS_RUNTIME_LOOP_H

#include "base/list.h"
#include "platform/thread_pool.h"

#include <txiki.h>
#include <uv.h>

/*
 * The loop, made on first use; NULL when the system refuses. Call it each time that you start or change a handle from
 * outside a libuv callback, rather than keep the pointer: that is what wakes a host which polls.
 */
uv_loop_t *tjs_loop(TJSRuntime *runtime);

/*
 * Blocks for one round of I/O and runs no script. -1, with an exception that scripts cannot catch, once the current
 * deadline passes or an interrupt arrives.
 */
int tjs_wait_for_io(TJSRuntime *runtime);

/* uv_hrtime() when the runtime was made. */
uint64_t tjs_start_time(TJSRuntime *runtime);

/* Changes with each task, and each time that the host enters. */
uint64_t tjs_current_turn(TJSRuntime *runtime);

/* ---- Tasks ---- */

typedef struct TJSTask TJSTask;

/*
 * May run scripts, and may free the task. An exception left pending is an uncaught error. `runtime` is NULL when the
 * runtime is being freed: only release what the task holds (its JSValues can still be freed).
 */
typedef void TJSTaskCallback(TJSRuntime *runtime, TJSTask *task);

struct TJSTask {
    TJSLink link;
    TJSTaskCallback *run;
};

void tjs_task_init(TJSTask *task, TJSTaskCallback *run);

/* Does nothing to a task that is already queued. A queued task keeps the loop alive. */
void tjs_task_queue(TJSRuntime *runtime, TJSTask *task);

/* Harmless on a task that is not queued. Not for tasks sent to a mailbox. */
void tjs_task_cancel(TJSTask *task);

/* ---- Tasks from other threads ---- */

/* Counted, and outlives its runtime, so that a late sender is told so. Holding one does not keep the loop alive. */
typedef struct TJSMailbox TJSMailbox;

TJSMailbox *tjs_mailbox_retain(TJSRuntime *runtime);
void tjs_mailbox_release(TJSMailbox *mailbox); /* any thread */

/* Any thread. False once the runtime is being freed: the task is then still the sender's. */
bool tjs_mailbox_send(TJSMailbox *mailbox, TJSTask *task);

/* ---- Worker threads ---- */

/* The runtime's pool, made on first use; NULL when it cannot be. A job does not keep the loop alive. */
TJSThreadPool *tjs_thread_pool(TJSRuntime *runtime);

/* While the runtime is being freed: waits for the pool's jobs, and ends its threads. */
void tjs_close_thread_pool(TJSRuntime *runtime);

/* ---- Parts: the state that a layer keeps for each runtime, made on first use ---- */

typedef struct TJSOrigin TJSOrigin;

/* Each callback may be NULL. `state` is `size` bytes that start zeroed. */
typedef struct TJSPartType {
    size_t size;
    /* False when it fails; nothing else is then called. */
    bool (*init)(TJSRuntime *runtime, void *state);
    /* A deadline or an interrupt ended a snippet: drop the work that it started. */
    void (*cancel)(TJSRuntime *runtime, void *state, const TJSOrigin *origin);
    /* The runtime is being freed: free JSValues, close handles, cancel requests. Newest part first. */
    void (*close)(TJSRuntime *runtime, void *state);
    /* Last of all, after the engine's finalizers and libuv's close callbacks. */
    void (*destroy)(void *state);
} TJSPartType;

/* The part's state, or NULL when it cannot be made. Throws nothing. The address of `type` is the key. */
void *tjs_part(TJSRuntime *runtime, const TJSPartType *type);

/* The same, but never makes it. */
void *tjs_find_part(TJSRuntime *runtime, const TJSPartType *type);

/* ---- Memory held natively for scripts ---- */

/* Counts bytes against the memory limit; false when they do not fit. js_malloc() and its kin count by themselves. */
bool tjs_memory_charge(TJSRuntime *runtime, size_t size);
void tjs_memory_refund(TJSRuntime *runtime, size_t size);

/* SIZE_MAX when there is none. */
size_t tjs_memory_limit(TJSRuntime *runtime);

/* TJS_CheckPermission() without the exception. */
bool tjs_is_allowed(TJSRuntime *runtime, uint32_t access, const char *target);

/* Whether the host judges each target, so that what is opened must be the very file that it was asked about. */
bool tjs_has_permission_callback(TJSRuntime *runtime);

/* What a TJS_ALLOW_* bit is called before its target in a refusal, such as "network access to". */
const char *tjs_describe_access(uint32_t access);

#endif
