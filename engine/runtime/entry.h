/* How native code enters scripts, so that limits and error positions hold. */
#ifndef TJS_RUNTIME_ENTRY_H
#define TJS_RUNTIME_ENTRY_H

#include "runtime/loop.h"

/*
 * An origin is the snippet that some work descends from: its position and its time limit. Whatever calls a script back
 * later keeps the origin that was current when the work began. NULL is a valid origin. Runtime's thread only, though
 * the last release may come after the runtime is gone.
 */
TJSOrigin *tjs_origin_current(TJSRuntime *runtime); /* retained */
void tjs_origin_release(TJSOrigin *origin);

/* Whether a limit ended the snippet itself. Its promise jobs are dropped, and it should start no more timers. */
bool tjs_origin_is_cancelled(const TJSOrigin *origin);

/* Lives on the stack from tjs_enter() to tjs_leave(). The fields are the runtime's. */
typedef struct TJSEntry {
    struct TJSEntry *outer;
    TJSOrigin *origin;   /* NULL for an entry that only runs the loop */
    uint64_t deadline;   /* in uv_hrtime() units; 0 for none */
    uint64_t timeout_ms; /* the limit that set the deadline */
    JSValue abort_error; /* undefined until a limit ends the entry */
    bool is_shielded;    /* from interrupts, and from the deadlines of outer entries */
    bool runs_jobs;
} TJSEntry;

/*
 * Brackets script code that runs on behalf of `origin`: anchors the stack limit and starts its time limit. Entries
 * nest. A function that a script called needs none to call straight back.
 *
 * tjs_leave() takes the code's result and returns it, or JS_EXCEPTION in its place if a limit ended the entry.
 */
void tjs_enter(TJSRuntime *runtime, TJSEntry *entry, TJSOrigin *origin);
JSValue tjs_leave(TJSRuntime *runtime, TJSEntry *entry, JSValue result);

/* Where the bindings keep the native call that is running. It is NULL during a task, also in a nested run. */
struct TJSCall **tjs_current_call(TJSRuntime *runtime);

/* Whether a promise job is the direct caller, with no script and no evaluation in between. */
bool tjs_is_called_by_job(TJSRuntime *runtime);

/* For long native loops: -1, with an exception that scripts cannot catch, after a deadline or an interrupt. */
int tjs_check_interrupt(TJSRuntime *runtime);

/* Whether that would fail now. Unlike it, this does not touch the engine. */
bool tjs_is_interrupt_due(TJSRuntime *runtime);

/* For a library that recurses with no checks of its own: the bytes of stack that it may use below the caller. */
size_t tjs_stack_room(TJSRuntime *runtime);

/* Hands the pending exception to the `error` event and then to the host, as an uncaught error. */
void tjs_report_exception(TJSRuntime *runtime);

/* Throws an error that scripts cannot catch and that is not reported, and ends TJS_Run() as TJS_Stop() does. */
JSValue tjs_throw_exit(TJSRuntime *runtime);

/*
 * Lets scripts see errors before the host does. `hook(value, promise, filename, line, column)` returns true once it has
 * dealt with one; `promise` is undefined for an uncaught exception.
 */
void tjs_set_error_hook(TJSRuntime *runtime, JSValueConst hook);

/* JS_NewClass() with an id that no class of the host's has. JS_INVALID_CLASS_ID when memory runs out. */
JSClassID tjs_new_class(TJSRuntime *runtime, const JSClassDef *definition);

void tjs_log(TJSRuntime *runtime, TJSLogLevel level, const char *text, size_t length);

#endif
