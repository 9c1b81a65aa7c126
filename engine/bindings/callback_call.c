/* Calling a callback: now, later, or for a thread that waits. */
#include "bindings/callback.h"
#include "bindings/channel.h"
#include "bindings/object.h"
#include "bindings/storage.h"
#include "runtime/entry.h"

#include <stdlib.h>

/* A call from another thread. */
typedef struct Posted {
    TJSTask task;
    TJSCallback *callback;
    TJSBindings *bindings;
    const TJSGlueSignature *signature;
    TJSStorage *arguments;
    bool has_waiter; /* this and what follows are guarded by the channel's lock */
    bool is_done;
    TJSStorage *result;
} Posted;

void tjs_result_free(TJSResult *result) {
    if (result->callback) {
        result->callback->result = NULL;
    }
    tjs_list_remove(&result->link);
    tjs_scope_end(&result->scope);
    free(result);
}

void tjs_results_free(TJSLink *results) {
    TJSLink *link;
    while ((link = tjs_list_shift(results))) {
        tjs_result_free(TJS_CONTAINER_OF(link, TJSResult, link));
    }
}

static bool can_run(const TJSCallback *callback) {
    return !JS_IsUndefined(callback->function) && !callback->bindings->is_closing &&
           !callback->bindings->running_finalizers;
}

static void discard_arguments(TJSBindings *bindings, const TJSGlueSignature *signature, const void *arguments) {
    if (!bindings) {
        tjs_discard(NULL, NULL, signature->parameters, arguments, 0);
        return;
    }
    tjs_finalizers_postpone(bindings);
    bindings->adopter = *bindings->current_call;
    tjs_discard(bindings, NULL, signature->parameters, arguments, 0);
    bindings->adopter = NULL;
    tjs_finalizers_resume(bindings);
}

/* Decodes the result into `scope`, unless `result` is NULL. False with an exception pending. */
static bool run(TJSCallback *callback, const TJSGlueSignature *signature, const void *arguments, TJSScope *scope,
                void *result) {
    TJSBindings *bindings = callback->bindings;
    JSContext *ctx = bindings->ctx;
    TJSInstance *instance = tjs_ready_instance(bindings, signature->module);
    if (!instance) {
        discard_arguments(bindings, signature, arguments);
        return false;
    }
    TJSCall *call = *bindings->current_call;
    *bindings->current_call = NULL;
    JSValue function = JS_DupValue(ctx, callback->function);
    TJSEntry entry;
    tjs_enter(bindings->runtime, &entry, callback->origin);
    TJSEncoder encoder = {.ctx = ctx, .instance = instance, .label = signature->label, .borrows_values = true};
    JSValue value = tjs_encode_and_call(&encoder, call, function, signature->parameters, arguments);
    TJSDecoder decoder = {.ctx = ctx, .instance = instance, .scope = scope, .label = signature->label};
    TJSPlace place = {.text = "result"};
    bool has_run =
        !JS_IsException(value) && (!result || (tjs_decode(&decoder, signature->result, value, &place, result) &&
                                               tjs_check_held_objects(&decoder)));
    JS_FreeValue(ctx, value);
    has_run = !JS_IsException(tjs_leave(bindings->runtime, &entry, has_run ? JS_UNDEFINED : JS_EXCEPTION));
    JS_FreeValue(ctx, function);
    *bindings->current_call = call;
    return has_run;
}

/* Keeps a result until the callback's next one, or the end of the native call or the task. */
static bool keep_result(TJSBindings *bindings, TJSCallback *callback, TJSResult *result) {
    TJSCall *call = *bindings->current_call;
    TJSScope *scope = call ? tjs_call_scope(call) : NULL;
    if (call && !scope) {
        return false;
    }
    tjs_list_append(scope ? &scope->results : &bindings->loose_results, &result->link);
    if (!scope) {
        tjs_task_queue(bindings->runtime, &bindings->loose_results_expiry);
    }
    if (callback->result) {
        tjs_result_free(callback->result);
    }
    if (!JS_IsUndefined(callback->function)) {
        callback->result = result;
        result->callback = callback;
    }
    return true;
}

static bool run_for_result(TJSCallback *callback, const TJSGlueSignature *signature, const void *arguments,
                           void *result) {
    TJSBindings *bindings = callback->bindings;
    if (!result || (signature->result->flags & TJS_GLUE_IS_PLAIN)) {
        TJSScope unused;
        tjs_scope_init(&unused, bindings, NULL);
        return run(callback, signature, arguments, &unused, result);
    }
    TJSResult *kept = calloc(1, sizeof(TJSResult));
    if (!kept) {
        discard_arguments(bindings, signature, arguments);
        JS_ThrowOutOfMemory(bindings->ctx);
        return false;
    }
    tjs_list_init(&kept->link);
    tjs_scope_init(&kept->scope, bindings, NULL);
    bool has_run = run(callback, signature, arguments, &kept->scope, result);
    if (has_run && keep_result(bindings, callback, kept)) {
        return true;
    }
    if (has_run) {
        JS_ThrowOutOfMemory(bindings->ctx);
    }
    tjs_result_free(kept);
    return false;
}

bool TJS_GlueCallCallback(TJSCallback *callback, const TJSGlueSignature *signature, const void *arguments,
                          void *result) {
    TJSBindings *bindings = callback ? callback->channel->bindings : NULL;
    TJSCall *call = bindings ? *bindings->current_call : NULL;
    bool has_run = false;
    if (!bindings || !can_run(callback) || (call && tjs_call_has_thrown(call))) {
        discard_arguments(bindings, signature, arguments);
    } else {
        has_run = run_for_result(TJS_RetainCallback(callback), signature, arguments, result);
        if (!has_run && call) {
            tjs_call_fail_in_callback(call);
        } else if (!has_run) {
            tjs_report_exception(bindings->runtime);
        }
        tjs_callback_drop(callback);
    }
    if (!has_run && result) {
        memset(result, 0, signature->result->size);
    }
    return has_run;
}

/* A copy of the result, or NULL with an exception pending. */
static TJSStorage *run_for_waiter(const Posted *posted, const void *arguments) {
    const TJSGlueType *type = posted->signature->result;
    TJSScopeSpace space;
    TJSScope scope;
    tjs_scope_init(&scope, posted->bindings, &space);
    void *result = tjs_scope_alloc(&scope, type->size);
    TJSFailure *failure = result ? NULL : tjs_failure_out_of_memory();
    TJSStorage *copy = NULL;
    if (!result) {
        discard_arguments(posted->bindings, posted->signature, arguments);
    } else if (run(posted->callback, posted->signature, arguments, &scope, result)) {
        copy = tjs_storage_new(NULL, type, result, &failure);
    }
    if (failure) {
        tjs_failure_throw(posted->bindings->ctx, failure);
    }
    tjs_scope_end(&scope);
    return copy;
}

static void deliver(TJSRuntime *runtime, TJSTask *task) {
    Posted *posted = TJS_CONTAINER_OF(task, Posted, task);
    TJSCallback *callback = posted->callback;
    TJSChannel *channel = callback->channel;
    uv_mutex_lock(&channel->lock);
    bool has_waiter = posted->has_waiter;
    uv_mutex_unlock(&channel->lock);
    const void *arguments = tjs_storage_open(posted->arguments);
    TJSStorage *result = NULL;
    if (!runtime || !can_run(callback)) {
        discard_arguments(posted->bindings, posted->signature, arguments);
    } else if (has_waiter) {
        result = run_for_waiter(posted, arguments);
    } else {
        run(callback, posted->signature, arguments, NULL, NULL);
    }
    TJS_FreeStorage(posted->arguments);
    uv_mutex_lock(&channel->lock);
    has_waiter = posted->has_waiter;
    if (has_waiter) {
        posted->result = result;
        posted->is_done = true;
        uv_cond_broadcast(&channel->changed);
    }
    uv_mutex_unlock(&channel->lock);
    if (!has_waiter) {
        TJS_FreeStorage(result);
        free(posted);
    }
    tjs_callback_drop(callback);
}

/* NULL when the call will not be made. */
static Posted *post(TJSCallback *callback, const TJSGlueSignature *signature, const void *arguments, bool has_waiter) {
    TJSFailure *failure = NULL;
    Posted *posted = callback ? malloc(sizeof(Posted)) : NULL;
    TJSStorage *copy = posted ? tjs_storage_new(callback->channel, signature->parameters, arguments, &failure) : NULL;
    if (copy) {
        *posted = (Posted){.callback = TJS_RetainCallback(callback),
                           .bindings = callback->bindings,
                           .signature = signature,
                           .arguments = copy,
                           .has_waiter = has_waiter};
        tjs_task_init(&posted->task, deliver);
        if (tjs_channel_send(callback->channel, &posted->task)) {
            return posted;
        }
        TJS_ReleaseCallback(callback);
    }
    discard_arguments(NULL, signature, arguments);
    TJS_FreeStorage(copy);
    free(posted);
    return NULL;
}

bool TJS_GluePostCallback(TJSCallback *callback, const TJSGlueSignature *signature, const void *arguments) {
    return post(callback, signature, arguments, false) != NULL;
}

/* The result, or NULL when there is none. Whichever of the two threads is last frees `posted`. */
static TJSStorage *wait_for(TJSChannel *channel, Posted *posted) {
    uv_mutex_lock(&channel->lock);
    while (!posted->is_done && !channel->is_closing) {
        uv_cond_wait(&channel->changed, &channel->lock);
    }
    bool is_done = posted->is_done;
    TJSStorage *result = posted->result;
    posted->has_waiter = false;
    uv_mutex_unlock(&channel->lock);
    if (is_done) {
        free(posted);
    }
    return result;
}

bool TJS_GlueWaitCallback(TJSCallback *callback, const TJSGlueSignature *signature, const void *arguments, void *result,
                          TJSStorage **storage) {
    TJSChannel *channel = callback ? tjs_channel_retain(callback->channel) : NULL;
    Posted *posted = post(callback, signature, arguments, true);
    TJSStorage *copy = posted && channel ? wait_for(channel, posted) : NULL;
    bool has_run = copy != NULL;
    tjs_channel_release(channel);
    if (result && copy) {
        memcpy(result, tjs_storage_open(copy), signature->result->size);
    } else if (result) {
        memset(result, 0, signature->result->size);
    }
    if (storage) {
        *storage = copy;
    } else {
        TJS_FreeStorage(copy);
    }
    return has_run;
}
