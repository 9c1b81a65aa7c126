#include "bindings/promise.h"

#include "bindings/abort_signal.h"
#include "bindings/channel.h"
#include "bindings/object.h"
#include "bindings/storage.h"
#include "runtime/entry.h"

#include <stdlib.h>

enum {
    RESOLVE,
    REJECT
};

/* NOLINTBEGIN(clang-analyzer-unix.Malloc): the analyzer takes every release for the last */

static TJSPromise *retain(TJSPromise *promise) {
    atomic_fetch_add(&promise->references, 1);
    return promise;
}

static void release(TJSPromise *promise) {
    if (atomic_fetch_sub(&promise->references, 1) == 1) {
        tjs_scope_end(&promise->scope);
        tjs_channel_release(promise->channel);
        free(promise);
    }
}

void TJS_SetPromiseKeepAlive(TJSPromise *promise, bool keep_alive) {
    keep_alive = keep_alive && !JS_IsUndefined(promise->resolvers[RESOLVE]);
    if (keep_alive && !promise->keeps_alive) {
        TJS_Ref(promise->bindings->runtime);
    } else if (!keep_alive && promise->keeps_alive) {
        TJS_Unref(promise->bindings->runtime);
    }
    promise->keeps_alive = keep_alive;
}

/* Calls one of the resolvers, unless `value` is NULL, and lets go of both. */
static JSValue answer(TJSPromise *promise, int which, JSValueConst *value) {
    JSContext *ctx = promise->bindings->ctx;
    JSValue resolvers[] = {promise->resolvers[RESOLVE], promise->resolvers[REJECT]};
    promise->resolvers[RESOLVE] = promise->resolvers[REJECT] = JS_UNDEFINED;
    TJS_SetPromiseKeepAlive(promise, false);
    bool should_call = value && !JS_IsUndefined(resolvers[which]);
    JSValue status = should_call ? JS_Call(ctx, resolvers[which], JS_UNDEFINED, 1, value) : JS_UNDEFINED;
    JS_FreeValue(ctx, resolvers[RESOLVE]);
    JS_FreeValue(ctx, resolvers[REJECT]);
    return status;
}

/* Ends the runtime's part in it, and drops the runtime's reference. The arguments' memory stays unless it is settled.
 */
static void leave_runtime(TJSPromise *promise) {
    answer(promise, RESOLVE, NULL);
    tjs_list_remove(&promise->link);
    if (promise->bindings->is_closing) {
        tjs_scope_leave_engine(&promise->scope);
    } else {
        tjs_scope_end(&promise->scope);
    }
    tjs_origin_release(promise->origin);
    release(promise);
}

/* ---- Settling ---- */

static JSValue encode_outcome(TJSPromise *promise) {
    TJSBindings *bindings = promise->bindings;
    if (promise->failure) {
        return tjs_failure_throw(bindings->ctx, promise->failure);
    }
    TJSEncoder encoder = {.ctx = bindings->ctx, .label = promise->function->label};
    encoder.instance = tjs_ready_instance(bindings, promise->signature.module);
    if (!encoder.instance) {
        tjs_discard(bindings, bindings->engine, promise->signature.result, tjs_storage_open(promise->value), 0);
        return JS_EXCEPTION;
    }
    return tjs_encode(&encoder, promise->signature.result, tjs_storage_open(promise->value));
}

/* Takes `value`, which may be JS_EXCEPTION. An exception that scripts cannot catch stays pending. */
static JSValue answer_with(TJSPromise *promise, JSValue value) {
    JSContext *ctx = promise->bindings->ctx;
    int which = JS_IsException(value) ? REJECT : RESOLVE;
    value = which == REJECT ? JS_GetException(ctx) : value;
    if (JS_IsUncatchableError(value)) {
        return JS_Throw(ctx, value);
    }
    JSValue status = answer(promise, which, &value);
    JS_FreeValue(ctx, value);
    return status;
}

static void discard_outcome(TJSBindings *bindings, TJSPromise *promise) {
    if (promise->value) {
        tjs_discard(bindings, promise->channel->engine, promise->signature.result, tjs_storage_open(promise->value), 0);
    }
    tjs_failure_free(promise->failure);
}

static void deliver(TJSRuntime *runtime, TJSTask *task) {
    TJSPromise *promise = TJS_CONTAINER_OF(task, TJSPromise, task);
    if (!runtime) {
        discard_outcome(promise->bindings, promise);
    } else {
        TJSEntry entry;
        JSValue status = JS_UNDEFINED;
        tjs_enter(runtime, &entry, promise->origin);
        if (JS_IsUndefined(promise->resolvers[RESOLVE])) {
            discard_outcome(promise->bindings, promise);
        } else {
            status = answer_with(promise, encode_outcome(promise));
        }
        promise->is_delivered = true;
        if (!promise->is_calling) {
            leave_runtime(promise);
        }
        tjs_leave(runtime, &entry, status);
    }
    TJS_FreeStorage(promise->value);
    release(promise);
}

/* True for the first to come. Waits for an abort callback, which may be using what the host is about to free. */
static bool claim(TJSPromise *promise) {
    bool has_signals = promise->scope.signals != NULL;
    if (has_signals) {
        uv_mutex_lock(&promise->channel->abort_lock);
    }
    bool is_first = !atomic_exchange(&promise->is_settled, true);
    if (has_signals) {
        uv_mutex_unlock(&promise->channel->abort_lock);
    }
    return is_first;
}

/* Passes on the reference of the one who settles. */
static bool send_outcome(TJSPromise *promise) {
    TJSChannel *channel = tjs_channel_retain(promise->channel);
    bool is_sent = tjs_channel_send(channel, &promise->task);
    if (!is_sent) {
        discard_outcome(NULL, promise);
        TJS_FreeStorage(promise->value);
        release(promise);
    }
    tjs_channel_release(channel);
    return is_sent;
}

/* Takes `failure`, which is NULL when nobody waits. */
static void settle_failed(TJSPromise *promise, TJSFailure *failure) {
    if (claim(promise)) {
        promise->failure = failure;
        send_outcome(promise);
    } else {
        tjs_failure_free(failure);
    }
}

/* False, with the value discarded and a failure in its place, when it cannot be copied. */
static bool store_value(TJSPromise *promise, const TJSGlueSignature *signature, const void *value) {
    promise->signature = *signature;
    promise->value = tjs_storage_new(promise->channel, signature->result, value, &promise->failure);
    if (!promise->value) {
        tjs_discard(NULL, promise->channel->engine, signature->result, value, 0);
    }
    return promise->value != NULL;
}

bool TJS_GlueResolve(TJSPromise *promise, const TJSGlueSignature *signature, const void *value) {
    if (!claim(promise)) {
        tjs_discard(NULL, promise->channel->engine, signature->result, value, 0);
        return false;
    }
    bool is_copied = store_value(promise, signature, value);
    return send_outcome(promise) && is_copied;
}

void TJS_Reject(TJSPromise *promise, const char *name, const char *code, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    settle_failed(promise, tjs_failure_new(name, code, format, arguments));
    va_end(arguments);
}

/* ---- Workers ---- */

static void run_worker(TJSPoolJob *job) {
    TJSPromise *promise = TJS_CONTAINER_OF(job, TJSPromise, job);
    TJSCall call = {.instance = &promise->instance->head, .scope = &promise->scope};
    promise->function->invoke(&call, promise->self, promise->arguments, promise->result);
    claim(promise); /* nobody else settles a job that has begun */
    if (call.failure) {
        promise->failure = call.failure;
    } else {
        TJSGlueSignature signature = {.module = promise->instance->module, .result = promise->function->result};
        store_value(promise, &signature, promise->result);
    }
}

static void finish_worker(TJSPoolJob *job) {
    send_outcome(TJS_CONTAINER_OF(job, TJSPromise, job));
}

static void start_worker(TJSPromise *promise) {
    TJSThreadPool *pool = tjs_thread_pool(promise->bindings->runtime);
    promise->result = pool ? tjs_scope_alloc(&promise->scope, promise->function->result->size) : NULL;
    promise->scope.is_on_worker = true;
    if (!promise->result || tjs_thread_pool_submit(pool, &promise->job) < 0) {
        promise->scope.is_on_worker = false;
        settle_failed(promise, tjs_failure_out_of_memory());
    }
}

bool TJS_IsCancelled(TJSCall *call) {
    return call->scope && call->scope->promise && atomic_load(&call->scope->promise->is_cancelled);
}

/* ---- Starting and cancelling ---- */

TJSPromise *tjs_promise_new(TJSInstance *instance, const TJSGlueFunction *function, JSValue *value) {
    TJSBindings *bindings = instance->bindings;
    TJSChannel *channel = bindings->is_closing ? NULL : tjs_channel(bindings);
    TJSPromise *promise = channel ? calloc(1, sizeof(TJSPromise)) : NULL;
    *value = promise ? JS_NewPromiseCapability(bindings->ctx, promise->resolvers) : JS_ThrowOutOfMemory(bindings->ctx);
    if (!promise || JS_IsException(*value)) {
        free(promise);
        return NULL;
    }
    atomic_init(&promise->references, 1);
    promise->channel = tjs_channel_retain(channel);
    tjs_scope_init(&promise->scope, bindings, NULL);
    promise->scope.promise = promise;
    tjs_task_init(&promise->task, deliver);
    promise->bindings = bindings;
    promise->origin = tjs_origin_current(bindings->runtime);
    promise->instance = instance;
    promise->function = function;
    tjs_list_init(&promise->link);
    promise->job = (TJSPoolJob){.run = run_worker, .finish = finish_worker};
    tjs_list_init(&promise->job.link);
    return promise;
}

void tjs_promise_abandon(TJSPromise *promise) {
    leave_runtime(promise);
}

static bool call_host(TJSPromise *promise) {
    TJSBindings *bindings = promise->bindings;
    TJSCall call;
    tjs_glue_begin(&call, promise->instance, NULL);
    call.scope = &promise->scope;
    promise->is_calling = true;
    promise->function->invoke(&call, promise->self, promise->arguments, retain(promise));
    *bindings->current_call = call.outer;
    promise->is_calling = false;
    tjs_allow_disposal(&promise->scope);
    JSValue status = JS_UNDEFINED;
    if (call.failure) {
        if (!tjs_call_failed_only_in_callback(&call)) {
            settle_failed(promise, NULL);
        }
        status = answer_with(promise, tjs_failure_throw(bindings->ctx, call.failure));
        answer(promise, RESOLVE, NULL);
    }
    if (promise->is_delivered) { /* by a nested run of the loop */
        leave_runtime(promise);
    }
    release(promise);
    return !JS_IsException(status);
}

bool tjs_promise_start(TJSPromise *promise, void *self, void *arguments) {
    promise->self = self;
    promise->arguments = arguments;
    promise->has_started = true;
    tjs_list_append(&promise->bindings->promises, &promise->link);
    TJS_SetPromiseKeepAlive(retain(promise), true);
    if (promise->function->mode == TJS_GLUE_PROMISE) {
        return call_host(promise);
    }
    start_worker(promise);
    return true;
}

static void stop_work(TJSPromise *promise) {
    if (!atomic_exchange(&promise->is_cancelled, true) && tjs_thread_pool_cancel(&promise->job)) {
        settle_failed(promise, NULL);
    }
}

JSValue tjs_promise_give_up(TJSPromise *promise, JSValueConst reason) {
    stop_work(promise);
    return answer(promise, REJECT, &reason);
}

static void cancel(TJSPromise *promise) {
    stop_work(promise);
    tjs_signals_abort(&promise->scope);
    answer(promise, RESOLVE, NULL);
}

void tjs_promises_cancel(TJSBindings *bindings, const TJSOrigin *origin) {
    for (TJSLink *link = bindings->promises.next; link != &bindings->promises; link = link->next) {
        TJSPromise *promise = TJS_CONTAINER_OF(link, TJSPromise, link);
        if (promise->origin == origin) {
            cancel(promise);
        }
    }
}

void tjs_promises_cancel_all(TJSBindings *bindings) {
    for (TJSLink *link = bindings->promises.next; link != &bindings->promises; link = link->next) {
        cancel(TJS_CONTAINER_OF(link, TJSPromise, link));
    }
}

void tjs_promises_close(TJSBindings *bindings) {
    TJSLink *link;
    while ((link = tjs_list_shift(&bindings->promises))) {
        leave_runtime(TJS_CONTAINER_OF(link, TJSPromise, link));
    }
}

/* NOLINTEND(clang-analyzer-unix.Malloc) */
