/* TJS_Eval() and TJS_Call(), and the time limit around both. */
#include "runtime/compile.h"

typedef struct EvalArguments {
    TJSSource source;
    const TJSEvalOptions *options;
} EvalArguments;

typedef struct CallArguments {
    JSValueConst function;
    JSValueConst this_obj;
    int argc;
    JSValueConst *argv;
} CallArguments;

static JSValue run_body(TJSRuntime *runtime, TJSOrigin *origin, TJSEvaluationBody *body, void *user) {
    TJSEntry entry;
    tjs_enter(runtime, &entry, origin);
    JSValue result = JS_IsUndefined(entry.abort_error) ? body(runtime, user) : JS_EXCEPTION;
    if (!JS_IsUndefined(entry.abort_error)) {
        tjs_origin_cancel(runtime, origin);
    }
    return tjs_leave(runtime, &entry, result);
}

/* Runs the snippet's jobs too, so that an endless chain of them fails this call. */
static JSValue run_body_and_jobs(TJSRuntime *runtime, TJSOrigin *origin, TJSEvaluationBody *body, void *user) {
    JSContext *ctx = runtime->ctx;
    TJSEntry entry;
    tjs_enter_loop(runtime, &entry, 0);
    runtime->turn++;
    JSValue result = run_body(runtime, origin, body, user);
    if (origin->job_batch_count > 0) {
        JSValue pending = tjs_suspend_exception(ctx);
        if (tjs_jobs_run(runtime, origin) < 0) {
            tjs_origin_cancel(runtime, origin);
            JS_FreeValue(ctx, pending);
            JS_FreeValue(ctx, result);
            result = JS_EXCEPTION;
        } else {
            tjs_resume_exception(ctx, pending);
        }
    }
    return tjs_leave(runtime, &entry, result);
}

JSValue tjs_evaluate(TJSRuntime *runtime, TJSOrigin *origin, TJSEvaluationBody *body, void *user) {
    JSContext *ctx = runtime->ctx;
    if (origin->timeout_ms == 0) {
        return run_body(runtime, origin, body, user);
    }
    /* Jobs must not run in the middle of another script. The loop then runs them, under the same limit. */
    bool is_nested = (runtime->entry && runtime->entry->origin) || tjs_is_script_running(ctx);
    JSValue result = (is_nested ? run_body : run_body_and_jobs)(runtime, origin, body, user);
    if (JS_PromiseState(ctx, result) != JS_PROMISE_PENDING) {
        return result;
    }
    JSValue watched = tjs_watch_result(runtime, origin, result);
    JS_FreeValue(ctx, result);
    return watched;
}

static JSValue evaluate_at(TJSRuntime *runtime, const TJSSource *position, uint32_t timeout_ms, TJSEvaluationBody *body,
                           void *user) {
    TJSOrigin *origin = tjs_origin_new(position->filename, position->line_num, position->col_num,
                                       timeout_ms ? timeout_ms : runtime->default_origin->timeout_ms);
    JSValue result = origin ? tjs_evaluate(runtime, origin, body, user) : JS_ThrowOutOfMemory(runtime->ctx);
    tjs_origin_release(origin);
    return result;
}

static JSValue eval_script(TJSRuntime *runtime, void *user) {
    const EvalArguments *arguments = user;
    return tjs_run_source(runtime, &arguments->source, arguments->options, false);
}

static JSValue eval_module(TJSRuntime *runtime, void *user) {
    const TJSSource *source = &((const EvalArguments *)user)->source;
    JSValue module = tjs_compile(runtime, source, 0, false).script;
    JSValue promise =
        JS_IsException(module) ? module : runtime->assembly->run_module(runtime, module, source->filename);
    if (JS_PromiseState(runtime->ctx, promise) != JS_PROMISE_REJECTED) {
        return promise;
    }
    tjs_throw_rejection(runtime, promise);
    JS_FreeValue(runtime->ctx, promise);
    return JS_EXCEPTION;
}

JSValue TJS_Eval(TJSRuntime *runtime, const char *source, size_t length, const TJSEvalOptions *options) {
    static const TJSEvalOptions defaults = {0};
    EvalArguments arguments = {.options = options ? options : &defaults};
    if (tjs_read_source(runtime->ctx, source, length, arguments.options, &arguments.source) < 0 ||
        tjs_check_run_options(runtime->ctx, arguments.options) < 0) {
        return JS_EXCEPTION;
    }
    TJSEvaluationBody *body = tjs_is_module(&arguments.source) ? eval_module : eval_script;
    return evaluate_at(runtime, &arguments.source, arguments.options->timeout_ms, body, &arguments);
}

static JSValue call_function(TJSRuntime *runtime, void *user) {
    const CallArguments *call = user;
    return JS_Call(runtime->ctx, call->function, call->this_obj, call->argc, call->argv);
}

JSValue TJS_Call(TJSRuntime *runtime, JSValueConst function, JSValueConst this_obj, int argc, JSValueConst *argv,
                 uint32_t timeout_ms) {
    static const TJSSource no_position = {.filename = ""};
    CallArguments arguments = {function, this_obj, argc, argv};
    return evaluate_at(runtime, &no_position, timeout_ms, call_function, &arguments);
}
