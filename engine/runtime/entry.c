/*
 * Entries, and how a deadline or an interrupt ends them.
 *
 * An entry is one call from native code into scripts. Entries live on the C stack and nest: the last to begin is the
 * first to end, and it inherits the earliest deadline around it.
 *
 * The engine's uncatchable error is not enough, since a built-in may swallow it and jobs stay queued. So while an entry
 * is aborted the stack limit is one byte: no function can start, and each queued job fails without running.
 */
#include "runtime/state.h"

#include <assert.h>

static bool has_abort_error(const TJSEntry *entry) {
    return entry && !JS_IsUndefined(entry->abort_error);
}

static void apply_stack_limit(TJSRuntime *runtime) {
    JS_SetMaxStackSize(runtime->engine, has_abort_error(runtime->entry) ? 1 : runtime->stack_budget);
}

static bool is_interrupted(TJSRuntime *runtime, const TJSEntry *entry) {
    uint64_t time = atomic_load_explicit(&runtime->interrupt_time, memory_order_relaxed);
    return time != 0 && !entry->is_shielded && uv_hrtime() >= time;
}

static bool is_overdue(const TJSEntry *entry) {
    return entry->deadline != 0 && uv_hrtime() >= entry->deadline;
}

static void abort_if_lost_in_fork(TJSRuntime *runtime) {
    if (!tjs_belongs_to_process(runtime) && !has_abort_error(runtime->entry)) {
        tjs_abort(runtime, JS_NULL);
        tjs_abort(
            runtime,
            tjs_new_interrupt_error(
                runtime, NULL,
                "this runtime was busy on another thread when the process forked, so the child must make a new one"));
    }
}

static void push(TJSRuntime *runtime, TJSEntry *entry) {
    TJSEntry *outer = runtime->entry;
    assert((outer != NULL) == (runtime->entry_depth > 0));
    entry->outer = outer;
    entry->abort_error = JS_UNDEFINED;
    if (!outer) {
        atomic_store_explicit(&runtime->interrupt_time, 0, memory_order_relaxed);
        tjs_memory_begin_entry(&runtime->memory);
        JS_UpdateStackTop(runtime->engine);
        runtime->stack_budget = tjs_stack_budget(runtime->stack_size);
    } else if (!entry->is_shielded) {
        entry->is_shielded = outer->is_shielded;
        entry->abort_error = JS_DupValue(runtime->ctx, outer->abort_error);
        if (outer->deadline != 0 && (entry->deadline == 0 || outer->deadline < entry->deadline)) {
            entry->deadline = outer->deadline;
            entry->timeout_ms = outer->timeout_ms;
        }
    }
    runtime->entry = entry;
    runtime->entry_depth++;
    apply_stack_limit(runtime);
    if (!entry->is_shielded) {
        abort_if_lost_in_fork(runtime);
    }
}

static void begin_turn_if_outermost(TJSRuntime *runtime) {
    if (!runtime->entry) {
        runtime->turn++;
    }
}

static uint64_t deadline_after(uint64_t timeout_ms) {
    return timeout_ms == 0 ? 0 : uv_hrtime() + timeout_ms * TJS_NS_PER_MS;
}

void tjs_enter(TJSRuntime *runtime, TJSEntry *entry, TJSOrigin *origin) {
    origin = tjs_origin_retain(origin ? origin : runtime->default_origin);
    begin_turn_if_outermost(runtime);
    *entry = (TJSEntry){
        .origin = origin,
        .deadline = tjs_origin_deadline(runtime, origin),
        .timeout_ms = origin->timeout_ms,
    };
    push(runtime, entry);
    tjs_jobs_set_owner(runtime, origin);
}

void tjs_enter_loop(TJSRuntime *runtime, TJSEntry *entry, uint64_t timeout_ms) {
    begin_turn_if_outermost(runtime);
    *entry = (TJSEntry){.deadline = deadline_after(timeout_ms), .timeout_ms = timeout_ms};
    push(runtime, entry);
}

void tjs_enter_shielded(TJSRuntime *runtime, TJSEntry *entry, uint64_t timeout_ms) {
    *entry = (TJSEntry){.deadline = deadline_after(timeout_ms), .timeout_ms = timeout_ms, .is_shielded = true};
    push(runtime, entry);
}

/* Whatever ended an entry may have ended the one around it, which then fails with the same error. */
static void pass_abort_outwards(TJSRuntime *runtime, const TJSEntry *entry) {
    TJSEntry *outer = entry->outer;
    if (outer && !entry->is_shielded && !has_abort_error(outer) &&
        (is_interrupted(runtime, outer) || is_overdue(outer))) {
        outer->abort_error = JS_DupValue(runtime->ctx, entry->abort_error);
    }
}

JSValue tjs_leave(TJSRuntime *runtime, TJSEntry *entry, JSValue result) {
    assert(runtime->entry == entry);
    TJSEntry *outer = entry->outer;
    if (has_abort_error(entry)) {
        pass_abort_outwards(runtime, entry);
        JS_FreeValue(runtime->ctx, result);
        result = JS_Throw(runtime->ctx, entry->abort_error);
    }
    if (JS_IsException(result) && entry->origin) {
        tjs_note_exception(runtime, entry->origin);
    }
    if (entry->origin) {
        tjs_jobs_set_owner(runtime, outer && outer->origin ? outer->origin : runtime->default_origin);
        tjs_origin_release(entry->origin);
    }
    runtime->entry = outer;
    runtime->entry_depth--;
    apply_stack_limit(runtime);
    tjs_loop_notify_host(runtime);
    return result;
}

void tjs_abort(TJSRuntime *runtime, JSValue error) {
    assert(runtime->entry);
    JS_FreeValue(runtime->ctx, runtime->entry->abort_error);
    runtime->entry->abort_error = error;
    apply_stack_limit(runtime);
}

bool tjs_is_aborted(TJSRuntime *runtime) {
    TJSEntry *entry = runtime->entry;
    if (entry && !entry->is_shielded) {
        abort_if_lost_in_fork(runtime); /* a native function may have forked */
    }
    if (!entry || has_abort_error(entry)) {
        return entry != NULL;
    }
    bool was_interrupted = is_interrupted(runtime, entry);
    if (!was_interrupted && !is_overdue(entry)) {
        return false;
    }
    /* Abort first: making the error would call a script's Error.prepareStackTrace. */
    tjs_abort(runtime, JS_NULL);
    if (was_interrupted) {
        const char *message = atomic_load(&runtime->is_stop_requested) ? "the runtime was stopped" : "interrupted";
        tjs_abort(runtime, tjs_new_interrupt_error(runtime, entry->origin, message));
    } else {
        tjs_abort(runtime, tjs_new_timeout_error(runtime, entry->origin, entry->timeout_ms));
    }
    return true;
}

int tjs_handle_interrupt(JSRuntime *engine, void *user) {
    (void)engine;
    TJSRuntime *runtime = user;
    if (!tjs_is_aborted(runtime)) {
        return 0;
    }
    /* Short of memory the engine would throw null, which scripts can catch. */
    tjs_memory_make_room(&runtime->memory);
    return 1;
}

int tjs_check_interrupt(TJSRuntime *runtime) {
    if (!tjs_is_aborted(runtime)) {
        return 0;
    }
    JS_Throw(runtime->ctx, JS_DupValue(runtime->ctx, runtime->entry->abort_error));
    return -1;
}

uint64_t tjs_wait_deadline(TJSRuntime *runtime) {
    if (!runtime->entry) {
        return 0;
    }
    uint64_t deadline = runtime->entry->deadline;
    uint64_t interrupt_time = runtime->entry->is_shielded ? 0 : atomic_load(&runtime->interrupt_time);
    return interrupt_time != 0 && (deadline == 0 || interrupt_time < deadline) ? interrupt_time : deadline;
}

bool tjs_is_interrupt_due(TJSRuntime *runtime) {
    uint64_t deadline = tjs_wait_deadline(runtime);
    return deadline != 0 && uv_hrtime() >= deadline;
}

JSValue tjs_throw_exit(TJSRuntime *runtime) {
    atomic_store(&runtime->is_stop_requested, true);
    TJS_Interrupt(runtime);
    if (tjs_check_interrupt(runtime) == 0) {
        JS_Throw(runtime->ctx, tjs_new_interrupt_error(runtime, NULL, "the runtime was stopped"));
    }
    return JS_EXCEPTION;
}

JSValue tjs_suspend_exception(JSContext *ctx) {
    return JS_HasException(ctx) ? JS_GetException(ctx) : JS_UNINITIALIZED;
}

void tjs_resume_exception(JSContext *ctx, JSValue exception) {
    if (!JS_IsUninitialized(exception)) {
        JS_Throw(ctx, exception);
    } else if (JS_HasException(ctx)) {
        JS_FreeValue(ctx, JS_GetException(ctx));
    }
}
