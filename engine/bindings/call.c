/* A script's call of a native function, from its arguments to its result. */
#include "bindings/call.h"

#include "bindings/abort_signal.h"
#include "bindings/callback.h"
#include "bindings/object.h"
#include "bindings/promise.h"

#include <stdio.h>

typedef struct Invocation {
    TJSInstance *instance;
    JSValueConst this_value;
    int argc;
    JSValueConst *argv;
    const JSValue *new_prototype;
    TJSBoundObject *self;
    bool is_refused;  /* C was not called */
    bool is_mismatch; /* because of the arguments' types */
} Invocation;

/* The arguments, in the scope; or NULL with an exception pending. */
static inline void *prepare(Invocation *invocation, const TJSGlueFunction *function, TJSScope *scope) {
    static const TJSPlace this_place = {.text = "this"};
    TJSDecoder decoder = {
        .ctx = scope->bindings->ctx, .instance = invocation->instance, .scope = scope, .label = function->label};
    invocation->is_refused = true;
    invocation->is_mismatch = false;
    if (function->self) {
        invocation->self = tjs_decode_object(&decoder, function->self, invocation->this_value, &this_place);
        if (!invocation->self) {
            return NULL;
        }
    }
    void *arguments = tjs_scope_alloc(scope, function->parameters->size);
    if (!arguments || !(scope->bindings->spare_object || tjs_object_reserve(scope->bindings))) {
        JS_ThrowOutOfMemory(decoder.ctx);
        return NULL;
    }
    if (!tjs_decode_arguments(&decoder, function->parameters, invocation->argc, invocation->argv, arguments)) {
        invocation->is_mismatch = decoder.is_mismatch;
        return NULL;
    }
    if ((scope->signals && !tjs_check_signals(scope)) || (scope->holds && !tjs_check_held_objects(&decoder))) {
        return NULL;
    }
    invocation->is_refused = false;
    return arguments;
}

JSValue tjs_call_result(TJSCall *call, TJSEncoder *encoder, const TJSGlueType *type, const void *result) {
    if (!call->failure) {
        return tjs_encode(encoder, type, result);
    }
    /* The host may not have noticed that a callback threw, so its result is a real one. */
    if (tjs_call_failed_only_in_callback(call)) {
        JS_FreeValue(encoder->ctx, tjs_encode(encoder, type, result));
    }
    return tjs_failure_throw(encoder->ctx, call->failure);
}

static JSValue call_now(Invocation *invocation, const TJSGlueFunction *function) {
    TJSBindings *bindings = invocation->instance->bindings;
    TJSScopeSpace space;
    TJSScope scope;
    tjs_scope_init(&scope, bindings, &space);
    JSValue value = JS_EXCEPTION;
    void *arguments = prepare(invocation, function, &scope);
    void *result = arguments ? tjs_scope_alloc(&scope, function->result->size) : NULL;
    if (result) {
        TJSCall call;
        tjs_glue_begin(&call, invocation->instance, NULL);
        call.scope = &scope;
        function->invoke(&call, function->self ? invocation->self->head.pointer : NULL, arguments, result);
        *bindings->current_call = call.outer;
        TJSEncoder encoder = {.ctx = bindings->ctx,
                              .instance = invocation->instance,
                              .label = function->label,
                              .owner = scope.first_object,
                              .new_prototype = invocation->new_prototype};
        value = tjs_call_result(&call, &encoder, function->result, result);
    } else if (arguments) {
        JS_ThrowOutOfMemory(bindings->ctx);
    }
    tjs_scope_end(&scope);
    if (bindings->channel) {
        tjs_callbacks_sweep(bindings->channel);
    }
    return value;
}

static JSValue call_later(Invocation *invocation, const TJSGlueFunction *function) {
    JSValue value;
    TJSPromise *promise = tjs_promise_new(invocation->instance, function, &value);
    if (!promise) {
        return JS_EXCEPTION;
    }
    void *arguments = prepare(invocation, function, &promise->scope);
    if (!arguments) {
        tjs_promise_abandon(promise);
    } else if (tjs_promise_start(promise, function->self ? invocation->self->head.pointer : NULL, arguments)) {
        return value;
    }
    JS_FreeValue(invocation->instance->bindings->ctx, value);
    return JS_EXCEPTION;
}

static inline JSValue call_one(Invocation *invocation, const TJSGlueFunction *function) {
    return function->mode == TJS_GLUE_SYNC ? call_now(invocation, function) : call_later(invocation, function);
}

/* ---- Overloads ---- */

static bool has_rest(const TJSGlueFunction *function) {
    return (function->parameters->flags & TJS_GLUE_HAS_REST) != 0;
}

/* Trailing undefineds do not count, nor do arguments beyond those of the longest overload. */
static uint32_t count_arguments(const Invocation *invocation, const TJSGlueFunction *first) {
    uint32_t count = (uint32_t)invocation->argc;
    uint32_t longest = 0;
    for (const TJSGlueFunction *function = first; function <= first + first->overloads; function++) {
        uint32_t length = has_rest(function) ? UINT32_MAX : function->parameters->count;
        longest = length > longest ? length : longest;
    }
    count = count < longest ? count : longest;
    while (count > 0 && JS_IsUndefined(invocation->argv[count - 1])) {
        count--;
    }
    return count;
}

static bool looks_right(const Invocation *invocation, const TJSGlueFunction *function) {
    const TJSGlueType *parameters = function->parameters;
    for (uint32_t i = 0; i < parameters->count - has_rest(function); i++) {
        JSValueConst argument = i < (uint32_t)invocation->argc ? invocation->argv[i] : JS_UNDEFINED;
        if (!tjs_accepts(invocation->instance, parameters->fields[i].type, argument)) {
            return false;
        }
    }
    return true;
}

static JSValue refuse_all(Invocation *invocation, const TJSGlueFunction *first) {
    const TJSBindings *bindings = invocation->instance->bindings;
    char types[160] = "";
    size_t length = 0;
    for (int i = 0; i < invocation->argc && length < sizeof(types); i++) {
        const char *type = tjs_describe_type(bindings, invocation->argv[i]);
        length += (size_t)snprintf(types + length, sizeof(types) - length, "%s%s", i ? ", " : "", type);
    }
    invocation->is_refused = true;
    return JS_ThrowTypeError(bindings->ctx, "%s: no overload accepts (%s)", first->label, types);
}

/* Tries each that looks right in turn. If all refuse, the first one's complaint is the error. */
static JSValue call_overloaded(Invocation *invocation, const TJSGlueFunction *first) {
    JSContext *ctx = invocation->instance->bindings->ctx;
    uint32_t count = count_arguments(invocation, first);
    JSValue complaint = JS_UNDEFINED;
    const TJSGlueFunction *of_right_length = NULL;
    unsigned right_length_count = 0;
    for (const TJSGlueFunction *function = first; function <= first + first->overloads; function++) {
        if (count > function->parameters->count && !has_rest(function)) {
            continue;
        }
        if (count >= function->parameters->detail) {
            of_right_length = function;
            right_length_count++;
        }
        if (!looks_right(invocation, function)) {
            continue;
        }
        JSValue value = call_one(invocation, function);
        if (!JS_IsException(value) || !invocation->is_mismatch) {
            JS_FreeValue(ctx, complaint);
            return value;
        }
        JSValue exception = JS_GetException(ctx);
        JS_FreeValue(ctx, JS_IsUndefined(complaint) ? JS_UNDEFINED : exception);
        complaint = JS_IsUndefined(complaint) ? exception : complaint;
    }
    if (!JS_IsUndefined(complaint)) {
        return JS_Throw(ctx, complaint);
    }
    return right_length_count == 1 ? call_one(invocation, of_right_length) : refuse_all(invocation, first);
}

/* ---- Entry points ---- */

static JSValue reject_with_exception(JSContext *ctx) {
    JSValue exception = JS_GetException(ctx);
    if (JS_IsUncatchableError(exception)) {
        return JS_Throw(ctx, exception);
    }
    JSValue promise = JS_NewSettledPromise(ctx, true, exception);
    JS_FreeValue(ctx, exception);
    return promise;
}

static bool always_promises(const TJSGlueFunction *first) {
    for (const TJSGlueFunction *function = first; function <= first + first->overloads; function++) {
        if (function->mode == TJS_GLUE_SYNC) {
            return false;
        }
    }
    return true;
}

JSValue TJS_GlueCall(JSContext *ctx, JSValueConst this_value, int argc, JSValueConst *argv, int index, void *instance) {
    Invocation invocation = {.instance = instance, .this_value = this_value, .argc = argc, .argv = argv};
    const TJSGlueFunction *function = &invocation.instance->module->functions[index];
    JSValue value = function->overloads ? call_overloaded(&invocation, function) : call_one(&invocation, function);
    if (JS_IsException(value) && invocation.is_refused && always_promises(function)) {
        return reject_with_exception(ctx);
    }
    return value;
}

JSValue tjs_construct(JSContext *ctx, JSValueConst new_target, int argc, JSValueConst *argv, int index,
                      void *instance) {
    Invocation invocation = {.instance = instance, .this_value = JS_UNDEFINED, .argc = argc, .argv = argv};
    const TJSGlueClass *object_class = invocation.instance->module->classes[index];
    if (!object_class->is_constructible) {
        return JS_ThrowTypeError(ctx, "%s(): scripts cannot construct it", object_class->name);
    }
    if (!JS_IsConstructor(ctx, new_target)) {
        return JS_ThrowTypeError(ctx, "%s(): must be called with new", object_class->name);
    }
    bool is_subclass =
        JS_VALUE_GET_PTR(new_target) != JS_VALUE_GET_PTR(invocation.instance->classes[index].constructor);
    JSValue prototype = is_subclass ? JS_GetPropertyStr(ctx, new_target, "prototype") : JS_UNDEFINED;
    if (JS_IsException(prototype)) {
        return prototype;
    }
    invocation.new_prototype = JS_IsObject(prototype) ? &prototype : NULL;
    const TJSGlueFunction *function = &invocation.instance->module->functions[object_class->constructor];
    JSValue value = function->overloads ? call_overloaded(&invocation, function) : call_one(&invocation, function);
    JS_FreeValue(ctx, prototype);
    return value;
}

JSValue TJS_GlueFinish(TJSCall *call, TJSGlueObject *self, JSValue result) {
    JSContext *ctx = tjs_call_instance(call)->bindings->ctx;
    if (call->failure) {
        JS_FreeValue(ctx, result);
        result = tjs_failure_throw(ctx, call->failure);
    }
    tjs_call_free_scope(call);
    if (self) {
        tjs_object_leave((TJSBoundObject *)self);
    }
    return result;
}
