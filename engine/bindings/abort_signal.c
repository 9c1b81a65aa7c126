#include "bindings/abort_signal.h"

#include "bindings/channel.h"
#include "bindings/promise.h"

struct TJSAbortSignal {
    TJSCleanup cleanup;
    TJSAbortSignal *next;
    TJSScope *scope;
    atomic_bool is_aborted;
    JSValue target;
    JSValue listener;
    JSValue handle; /* how the listener, which a script could keep, finds this */
    TJSAbortCallback *callback;
    void *user;
};

bool TJS_IsAborted(const TJSAbortSignal *signal) {
    return signal && atomic_load(&((TJSAbortSignal *)signal)->is_aborted);
}

static void abort_signal(TJSAbortSignal *signal) {
    TJSPromise *promise = signal->scope->promise;
    TJSAbortCallback *callback = signal->callback;
    atomic_store(&signal->is_aborted, true);
    signal->callback = NULL;
    if (callback && !promise) {
        callback(signal->user);
    } else if (callback) {
        uv_mutex_lock(&promise->channel->abort_lock);
        if (!atomic_load(&promise->is_settled)) {
            callback(signal->user);
        }
        uv_mutex_unlock(&promise->channel->abort_lock);
    }
}

void TJS_SetAbortCallback(TJSAbortSignal *signal, TJSAbortCallback *callback, void *user) {
    if (!signal) {
        return;
    }
    signal->callback = callback;
    signal->user = user;
    if (TJS_IsAborted(signal)) {
        abort_signal(signal);
    }
}

void tjs_signals_abort(const TJSScope *scope) {
    for (TJSAbortSignal *signal = scope->signals; signal; signal = signal->next) {
        abort_signal(signal);
    }
}

static JSValue on_abort(JSContext *ctx, JSValueConst this_value, int argc, JSValueConst *argv, int class_id,
                        JSValueConst *data) {
    (void)this_value, (void)argc, (void)argv;
    /* Anyone can dispatch an event named "abort". */
    JSValue aborted = JS_GetPropertyStr(ctx, data[1], "aborted");
    bool is_aborted = JS_IsBool(aborted) && JS_VALUE_GET_BOOL(aborted);
    JSValue reason = is_aborted ? JS_GetPropertyStr(ctx, data[1], "reason") : JS_DupValue(ctx, aborted);
    JS_FreeValue(ctx, aborted);
    if (JS_IsException(reason)) {
        return reason;
    }
    TJSAbortSignal *signal = is_aborted ? JS_GetOpaque(data[0], (JSClassID)class_id) : NULL;
    JSValue status = JS_UNDEFINED;
    if (signal) {
        TJSPromise *promise = signal->scope->promise;
        abort_signal(signal);
        if (promise && promise->has_started) {
            status = tjs_promise_give_up(promise, reason);
        }
    }
    JS_FreeValue(ctx, reason);
    return status;
}

static bool call_with_listener(JSContext *ctx, const TJSAbortSignal *signal, const char *name) {
    JSValue method = JS_GetPropertyStr(ctx, signal->target, name);
    JSValue arguments[] = {JS_NewString(ctx, "abort"), signal->listener};
    bool is_ready = !JS_IsException(method) && !JS_IsException(arguments[0]);
    JSValue result = is_ready ? JS_Call(ctx, method, signal->target, TJS_COUNT_OF(arguments), arguments) : JS_EXCEPTION;
    JS_FreeValue(ctx, result);
    JS_FreeValue(ctx, arguments[0]);
    JS_FreeValue(ctx, method);
    return !JS_IsException(result);
}

/* Leaves the pending exception, or its absence, as it is. */
static void stop_listening(JSContext *ctx, const TJSAbortSignal *signal) {
    bool had_exception = JS_HasException(ctx);
    JSValue exception = JS_GetException(ctx);
    if (!call_with_listener(ctx, signal, "removeEventListener")) {
        JS_FreeValue(ctx, JS_GetException(ctx));
    }
    if (had_exception) {
        JS_Throw(ctx, exception);
    }
}

static void release_signal(TJSBindings *bindings, TJSCleanup *cleanup) {
    JSContext *ctx = bindings->ctx;
    const TJSAbortSignal *signal = (TJSAbortSignal *)cleanup;
    if (JS_IsObject(signal->handle)) {
        JS_SetOpaque(signal->handle, NULL);
    }
    if (JS_IsObject(signal->listener) && !bindings->is_closing) {
        stop_listening(ctx, signal);
    }
    JS_FreeValue(ctx, signal->listener);
    JS_FreeValue(ctx, signal->handle);
    JS_FreeValue(ctx, signal->target);
}

static bool start_listening(const TJSBindings *bindings, TJSAbortSignal *signal) {
    JSContext *ctx = bindings->ctx;
    signal->handle = JS_NewObjectProtoClass(ctx, JS_NULL, bindings->handle_class_id);
    if (JS_IsException(signal->handle)) {
        return false;
    }
    JS_SetOpaque(signal->handle, signal);
    JSValue data[] = {signal->handle, signal->target};
    signal->listener = JS_NewCFunctionData(ctx, on_abort, 0, (int)bindings->handle_class_id, TJS_COUNT_OF(data), data);
    return !JS_IsException(signal->listener) && call_with_listener(ctx, signal, "addEventListener");
}

/* 1 when it has aborted, 0 when not, and -1 with an exception pending. */
static int read_signal(TJSDecoder *decoder, JSValueConst value, const TJSPlace *place) {
    JSContext *ctx = decoder->ctx;
    JSValue aborted = JS_IsObject(value) ? JS_GetPropertyStr(ctx, value, "aborted") : JS_UNDEFINED;
    JSValue method = JS_IsBool(aborted) ? JS_GetPropertyStr(ctx, value, "addEventListener") : JS_UNDEFINED;
    int state = JS_IsFunction(ctx, method) ? JS_VALUE_GET_BOOL(aborted) != 0 : -1;
    if (state < 0 && !JS_IsException(aborted) && !JS_IsException(method)) {
        tjs_wrong_type(decoder, place, "an AbortSignal", value);
    }
    JS_FreeValue(ctx, method);
    JS_FreeValue(ctx, aborted);
    return state;
}

bool tjs_decode_signal(TJSDecoder *decoder, JSValueConst value, const TJSPlace *place, void *out) {
    TJSScope *scope = decoder->scope;
    int state = read_signal(decoder, value, place);
    if (state < 0) {
        return false;
    }
    TJSAbortSignal *signal = tjs_scope_add(scope, &scope->engine_cleanups, sizeof(TJSAbortSignal), release_signal);
    if (!signal) {
        return tjs_decoder_out_of_memory(decoder);
    }
    signal->next = scope->signals;
    signal->scope = scope;
    atomic_init(&signal->is_aborted, state == 1);
    signal->target = JS_DupValue(decoder->ctx, value);
    signal->listener = JS_UNDEFINED;
    signal->handle = JS_UNDEFINED;
    signal->callback = NULL;
    scope->signals = signal;
    tjs_store_pointer(out, signal);
    return state == 1 || start_listening(scope->bindings, signal);
}

bool tjs_check_signals(const TJSScope *scope) {
    JSContext *ctx = scope->bindings->ctx;
    for (const TJSAbortSignal *signal = scope->signals; signal; signal = signal->next) {
        if (TJS_IsAborted(signal)) {
            JSValue reason = JS_GetPropertyStr(ctx, signal->target, "reason");
            if (!JS_IsException(reason)) {
                JS_Throw(ctx, reason);
            }
            return false;
        }
    }
    return true;
}
