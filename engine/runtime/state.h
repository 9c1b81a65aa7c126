/* The inside of a runtime, and what the files of this folder call in each other. Nothing above includes it. */
#ifndef TJS_RUNTIME_STATE_H
#define TJS_RUNTIME_STATE_H

#include "base/pointer_map.h"
#include "platform/process.h"
#include "runtime/assembly.h"
#include "runtime/entry.h"

#include <stdatomic.h>

#define TJS_NS_PER_MS UINT64_C(1000000)

/* ---- memory.c ---- */

typedef struct TJSMemory {
    JSRuntime *engine;
    size_t used;
    size_t limit;          /* SIZE_MAX for none */
    size_t ceiling;        /* the limit, raised a little after a refusal so that the error can be handled */
    size_t collect_above;  /* ask for a collection past this, since the engine's own pace knows no limit */
    bool was_refused;      /* since the outermost entry began */
    void *spare_arenas[4]; /* freed by the engine, and not counted in `used` */
    size_t spare_count;
} TJSMemory;

JSRuntime *tjs_memory_new_engine(TJSMemory *memory);
void tjs_memory_free_engine(TJSMemory *memory);
void tjs_memory_set_limit(TJSMemory *memory, size_t limit);
void tjs_memory_begin_entry(TJSMemory *memory);

/* Lets a few small allocations succeed whatever the limit, for an error that must be made. */
void tjs_memory_make_room(TJSMemory *memory);

/* ---- shapes.c ---- */

typedef struct TJSShapes {
    JSValue bare_function;
    JSValue function_with_length;
} TJSShapes;

/* Negative when memory runs out. */
int tjs_shapes_keep(TJSRuntime *runtime);
void tjs_shapes_free(TJSRuntime *runtime);

/* ---- classes.c ---- */

void tjs_classes_reserve(TJSRuntime *runtime);

/* ---- stack.c ---- */

/* How much of `wanted` the calling thread can spare below the caller's frame. */
size_t tjs_stack_budget(size_t wanted);

/* ---- origin.c ---- */

typedef struct TJSResultWatch TJSResultWatch;

struct TJSOrigin {
    size_t references;
    uint64_t timeout_ms;
    uint64_t deadline; /* holds during `deadline_turn`, and for as long as there is a `watch` */
    uint64_t deadline_turn;
    uint64_t aborted_turn;  /* the last turn in which a limit ended its code; that is reported only once */
    TJSResultWatch *watch;  /* while its result is a pending promise */
    size_t job_batch_count; /* in the runtime's queue of batches */
    bool is_cancelled;
    int line_num;
    int col_num;
    char filename[];
};

TJSOrigin *tjs_origin_new(const char *filename, int line_num, int col_num, uint64_t timeout_ms);
TJSOrigin *tjs_origin_retain(TJSOrigin *origin);
uint64_t tjs_origin_deadline(TJSRuntime *runtime, TJSOrigin *origin);
void tjs_origin_cancel(TJSRuntime *runtime, TJSOrigin *origin);

/* ---- entry.c ---- */

/* An entry that runs the loop or the job queue, and no script of its own. Left with tjs_leave(). */
void tjs_enter_loop(TJSRuntime *runtime, TJSEntry *entry, uint64_t timeout_ms);

/* An entry for the library's own brief use of script values, which works even inside an aborted one. */
void tjs_enter_shielded(TJSRuntime *runtime, TJSEntry *entry, uint64_t timeout_ms);

/* Whether a deadline or an interrupt has ended the current entry. */
bool tjs_is_aborted(TJSRuntime *runtime);

/* Ends the current entry. Takes `error`. */
void tjs_abort(TJSRuntime *runtime, JSValue error);

int tjs_handle_interrupt(JSRuntime *engine, void *user);

/* The time at which the current entry must stop waiting, or 0. */
uint64_t tjs_wait_deadline(TJSRuntime *runtime);

/* Moves the pending exception aside, and back. Both work when there is none. */
JSValue tjs_suspend_exception(JSContext *ctx);
void tjs_resume_exception(JSContext *ctx, JSValue exception);

/* ---- abort_error.c ---- */

#define TJS_TIMEOUT_ERROR_NAME "TimeoutError"
#define TJS_INTERRUPT_ERROR_NAME "InterruptError"
#define TJS_PERMISSION_ERROR_NAME "NotAllowedError"

bool tjs_is_script_running(JSContext *ctx);
JSValue tjs_new_named_error(JSContext *ctx, const char *name, const char *message);
JSValue tjs_new_timeout_error(TJSRuntime *runtime, const TJSOrigin *origin, uint64_t timeout_ms);
JSValue tjs_new_interrupt_error(TJSRuntime *runtime, const TJSOrigin *origin, const char *message);

/* ---- jobs.c ---- */

typedef struct TJSJobs {
    TJSLink batches;
    size_t batch_count;
    TJSOrigin *tail_owner; /* of the jobs behind the last batch */
    bool is_tail_used;     /* false while there can be no such jobs */
    bool is_batch_done;
} TJSJobs;

/* The jobs queued from now on belong to `origin`. */
void tjs_jobs_set_owner(TJSRuntime *runtime, TJSOrigin *origin);

/*
 * Runs the queued jobs; the current entry must be a loop's. With an `origin` it stops once that has none left, and
 * returns -1 with the error pending if a limit ended them.
 */
int tjs_jobs_run(TJSRuntime *runtime, TJSOrigin *origin);

/* Runs them all too, but past `pause_time`, unless that is 0, it stops at the first that has no time limit. */
void tjs_jobs_run_until(TJSRuntime *runtime, uint64_t pause_time);
void tjs_jobs_free(TJSJobs *jobs);

/* ---- rejections.c ---- */

typedef struct TJSRejections {
    TJSLink in_order;
    TJSPointerMap by_promise;
} TJSRejections;

void tjs_rejections_track(JSContext *ctx, JSValueConst promise, JSValueConst reason, bool is_handled, void *user);

/* Reports the oldest rejection that is still unhandled, but for that of `spared`. False if there is none. */
bool tjs_rejections_report_one(TJSRuntime *runtime, JSValueConst spared);

/* Throws the reason of a rejected promise, which then counts as handled. */
JSValue tjs_throw_rejection(TJSRuntime *runtime, JSValueConst promise);

/* promise.then(), whatever scripts did to Promise.prototype. */
JSValue tjs_promise_then(TJSRuntime *runtime, JSValueConst promise, JSValueConst on_fulfilled,
                         JSValueConst on_rejected);
void tjs_rejections_free(TJSRuntime *runtime);

/* ---- uncaught.c ---- */

/* A thrown value, and the snippet whose position stands in if the value has none. */
typedef struct TJSThrown {
    JSValue value;
    TJSOrigin *origin;
} TJSThrown;

typedef struct TJSErrorHandler {
    TJSErrorCallback *callback;
    void *user;
} TJSErrorHandler;

typedef struct TJSUncaught {
    TJSThrown last_thrown; /* what last left an entry */
    uint64_t last_thrown_turn;
    size_t last_thrown_depth;
    TJSLink kept;
    size_t kept_count;
    TJSErrorHandler on_error;
    TJSErrorHandler on_rejection;
    JSValue hook;
    bool is_in_hook;
} TJSUncaught;

/* Notes that the pending exception came out of `origin`. */
void tjs_note_exception(TJSRuntime *runtime, TJSOrigin *origin);

/* Takes the pending exception, with its origin if that is known. */
TJSThrown tjs_take_thrown(TJSRuntime *runtime);
void tjs_free_thrown(JSContext *ctx, TJSThrown thrown);

/* `promise` is undefined for an uncaught exception. */
void tjs_report(TJSRuntime *runtime, const TJSThrown *thrown, JSValueConst promise);

/* Makes the oldest kept error the pending exception. False if there is none. */
bool tjs_throw_kept(TJSRuntime *runtime);
void tjs_uncaught_free(TJSRuntime *runtime);

/* ---- error.c ---- */

TJSError *tjs_error_new(TJSRuntime *runtime, JSValueConst value, const TJSOrigin *origin);

/* ---- evaluation.c and result_watch.c ---- */

typedef JSValue TJSEvaluationBody(TJSRuntime *runtime, void *user);

/* Runs `body` as the snippet `origin`, under its time limit, jobs and pending result included. */
JSValue tjs_evaluate(TJSRuntime *runtime, TJSOrigin *origin, TJSEvaluationBody *body, void *user);

/* A promise that follows `promise`, or rejects at the origin's deadline. */
JSValue tjs_watch_result(TJSRuntime *runtime, TJSOrigin *origin, JSValueConst promise);

/* Cancels the watched snippet and rejects its promise with `error`. */
void tjs_watch_fail(TJSResultWatch *watch, JSValueConst error);

/* ---- scopes.c ---- */

/* Answers for TJS_NEXT_SCOPE, and so gets to run inside a script before any of the snippet does. */
typedef struct TJSScopeProbe {
    JSValue (*run)(JSContext *ctx, struct TJSScopeProbe *probe);
} TJSScopeProbe;

typedef struct TJSScopes {
    const JSValue *objects; /* innermost first */
    size_t remaining;
    TJSScopeProbe *probe; /* this and the next are for engine_fallbacks.c */
    JSValue error_constructor;
} TJSScopes;

/* An expression that gives the next scope, from the outermost inwards. */
#define TJS_SCOPE_PROPERTY "tjs$scope"
#define TJS_NEXT_SCOPE "true." TJS_SCOPE_PROPERTY

int tjs_scopes_install(TJSRuntime *runtime);

/* ---- loop.c and mailbox.c ---- */

typedef struct TJSEventLoop {
    uv_loop_t uv;
    uv_async_t wakeup;
    uv_timer_t wait_limit;
} TJSEventLoop;

/* One round of libuv. It blocks, if `may_block`, until there is I/O, a timer, a wake-up or a deadline. */
void tjs_loop_run_io(TJSRuntime *runtime, bool may_block);

/* Milliseconds until libuv has work, or -1. */
int tjs_loop_timeout(TJSRuntime *runtime);
bool tjs_loop_has_ready_work(TJSRuntime *runtime);
bool tjs_loop_is_alive(TJSRuntime *runtime);

/* Makes the descriptor of a host that polls readable, if work began since it last did. */
void tjs_loop_notify_host(TJSRuntime *runtime);
void tjs_loop_cancel_tasks(TJSRuntime *runtime);
void tjs_loop_close(TJSRuntime *runtime);

TJSMailbox *tjs_mailbox_new(void);
void tjs_mailbox_set_wakeup(TJSMailbox *mailbox, uv_async_t *wakeup);
/* Mail wakes the loop only while it is awaited. So set this, then look for mail, and only then wait. */
void tjs_mailbox_set_awaited(TJSMailbox *mailbox, bool is_awaited);
bool tjs_mailbox_has_mail(TJSMailbox *mailbox);
void tjs_mailbox_collect(TJSMailbox *mailbox, TJSLink *tasks);
void tjs_mailbox_close(TJSMailbox *mailbox, TJSLink *tasks);

/* In a forked child. False if another thread was sending at the fork. */
bool tjs_mailbox_follow_fork(TJSMailbox *mailbox);

/* ---- fork.c ---- */

bool tjs_adopt_after_fork(TJSRuntime *runtime);

/* ---- parts.c, units.c and snippet.c ---- */

typedef struct TJSPart TJSPart;

void tjs_parts_cancel(TJSRuntime *runtime, const TJSOrigin *origin);
void tjs_parts_close(TJSRuntime *runtime);
void tjs_parts_destroy(TJSRuntime *runtime);

int tjs_units_install(TJSRuntime *runtime);
void tjs_snippets_detach(TJSRuntime *runtime);

/* ---- The runtime ---- */

struct TJSRuntime {
    JSRuntime *engine;
    JSContext *ctx;
    const TJSAssembly *assembly; /* how the layers above plug in */
    void *user_data;
    uint64_t start_time; /* what performance.now() counts from */
    TJSMemory memory;
    TJSPart *parts;       /* newest first */
    TJSLink snippets;     /* the compiled ones that the host holds */
    JSValue promise_then; /* the original, which a script cannot replace */
    TJSShapes shapes;
    JSClassID next_class_id; /* counts down through the reserved ids */

    uint32_t allow; /* TJS_ALLOW_* flags */
    TJSPermissionCallback *on_permission;
    void *permission_user;
    TJSLogCallback *on_log;
    void *log_user;

    TJSEntry *entry; /* the innermost, or NULL while no script runs */
    size_t entry_depth;
    struct TJSCall *current_call; /* the innermost call through generated glue */
    uint64_t turn;                /* counts tasks and outermost entries; a callback's time limit lasts one turn */
    TJSOrigin *default_origin;    /* of work that descends from no snippet */
    size_t stack_size;            /* as the host set it */
    size_t stack_budget;          /* what this thread can give of that, as of the outermost entry */
    TJSScopes scopes;
    TJSJobs jobs;
    TJSRejections rejections;
    TJSUncaught uncaught;

    TJSEventLoop *loop; /* NULL until it is needed, since it takes descriptors */
    TJSMailbox *mailbox;
    TJSThreadPool *pool; /* NULL until it is needed */
    TJSLink tasks;       /* ready to run, oldest first */
    uint64_t time_slice_ns;
    size_t keep_alive_count; /* of work that libuv does not know of, for which TJS_Run() waits */
    bool is_in_libuv;        /* so no script may run */
    bool is_polled;          /* the host watches our descriptor, and must be woken for new work */
    bool has_loop_changed;   /* libuv has watchers or timers that its last round has not seen */
    bool is_closing;         /* TJS_FreeRuntime() has begun, and nothing new is made */

    unsigned fork_count;  /* of the process that the runtime's loop and threads belong to */
    bool is_lost_in_fork; /* so it never will be this one */

    /* Written by other threads, and by signal handlers. */
    _Atomic uint64_t interrupt_time; /* 0 for none */
    atomic_bool is_stop_requested;
};

/* Before any use of the runtime's loop or threads. False in a forked child that cannot take them over. */
static inline bool tjs_belongs_to_process(TJSRuntime *runtime) {
    return runtime->fork_count == tjs_fork_count() || tjs_adopt_after_fork(runtime);
}

#endif
