#include "bindings/failure.h"

#include "base/format.h"
#include "runtime/engine_compat.h"

#include <stdio.h>
#include <stdlib.h>

typedef enum FailureKind {
    FAILURE_DESCRIBED,
    FAILURE_STATIC,
    FAILURE_EXCEPTION,
    FAILURE_IN_CALLBACK
} FailureKind;

struct TJSFailure {
    FailureKind kind;
    const char *name;
    const char *code;
    TJSString message;
    JSRuntime *engine;
    JSValue exception;
    bool is_confirmed; /* the host failed the call as well */
};

#define TOO_DEEP "a native value is cyclic or nested too deeply"

static const TJSFailure out_of_memory = {.kind = FAILURE_STATIC};
static const TJSFailure too_deep = {
    .kind = FAILURE_STATIC, .name = "RangeError", .message = {TOO_DEEP, sizeof(TOO_DEEP) - 1}};

/* Nothing writes to a static failure. */
TJSFailure *tjs_failure_out_of_memory(void) {
    return (TJSFailure *)&out_of_memory;
}

TJSFailure *tjs_failure_too_deep(void) {
    return (TJSFailure *)&too_deep;
}

TJSFailure *tjs_failure_new(const char *name, const char *code, const char *format, va_list arguments) {
    int measured = tjs_format_length(format, arguments);
    size_t length = measured > 0 ? (size_t)measured : 0;
    name = name ? name : "Error";
    size_t name_size = strlen(name) + 1;
    size_t code_size = code ? strlen(code) + 1 : 0;
    TJSFailure *failure = calloc(1, sizeof(TJSFailure) + name_size + code_size + length + 1);
    if (!failure) {
        return tjs_failure_out_of_memory();
    }
    char *text = (char *)(failure + 1);
    failure->name = memcpy(text, name, name_size);
    failure->code = code ? memcpy(text + name_size, code, code_size) : NULL;
    text += name_size + code_size;
    (void)vsnprintf(text, length + 1, format, arguments);
    failure->message = (TJSString){text, length};
    return failure;
}

static bool is_exception(const TJSFailure *failure) {
    return failure->kind == FAILURE_EXCEPTION || failure->kind == FAILURE_IN_CALLBACK;
}

void tjs_failure_free(TJSFailure *failure) {
    if (!failure || failure->kind == FAILURE_STATIC) {
        return;
    }
    if (is_exception(failure)) {
        JS_FreeValueRT(failure->engine, failure->exception);
    }
    free(failure);
}

static bool define_text(JSContext *ctx, JSValueConst error, const char *key, TJSString text, int flags) {
    JSValue value = JS_NewStringLen(ctx, text.data, text.length);
    flags |= JS_PROP_WRITABLE | JS_PROP_CONFIGURABLE;
    return !JS_IsException(value) && JS_DefinePropertyValueStr(ctx, error, key, value, flags) >= 0;
}

/* The engine has no function that makes these two. */
static bool adopt_global_prototype(JSContext *ctx, JSValueConst error, const char *name) {
    JSValue prototype = tjs_global_member(ctx, name, "prototype");
    bool is_done = !JS_IsException(prototype) && tjs_set_prototype(ctx, error, prototype) >= 0;
    JS_FreeValue(ctx, prototype);
    return is_done;
}

static JSValue new_error(JSContext *ctx, const char *name) {
    static const struct {
        const char *name;
        JSValue (*make)(JSContext *ctx, const char *format, ...);
    } classes[] = {
        {"Error", JS_NewPlainError},        {"TypeError", JS_NewTypeError},
        {"RangeError", JS_NewRangeError},   {"ReferenceError", JS_NewReferenceError},
        {"SyntaxError", JS_NewSyntaxError}, {"InternalError", JS_NewInternalError},
    };
    for (size_t i = 0; i < TJS_COUNT_OF(classes); i++) {
        if (strcmp(name, classes[i].name) == 0) {
            return classes[i].make(ctx, "%s", "");
        }
    }
    JSValue error = JS_NewPlainError(ctx, "%s", "");
    bool is_standard = strcmp(name, "URIError") == 0 || strcmp(name, "EvalError") == 0;
    if (JS_IsException(error) || (is_standard ? adopt_global_prototype(ctx, error, name)
                                              : define_text(ctx, error, "name", TJS_String(name), 0))) {
        return error;
    }
    JS_FreeValue(ctx, error);
    return JS_EXCEPTION;
}

static void throw_described(JSContext *ctx, const TJSFailure *failure) {
    /* The message is set afterwards because the engine cuts a formatted one short. */
    JSValue error = new_error(ctx, failure->name);
    if (!JS_IsException(error) && define_text(ctx, error, "message", failure->message, 0) &&
        (!failure->code || define_text(ctx, error, "code", TJS_String(failure->code), JS_PROP_ENUMERABLE))) {
        JS_Throw(ctx, error);
    } else {
        JS_FreeValue(ctx, error);
    }
}

JSValue tjs_failure_throw(JSContext *ctx, TJSFailure *failure) {
    if (failure == &out_of_memory) {
        return JS_ThrowOutOfMemory(ctx);
    }
    if (is_exception(failure)) {
        JS_Throw(ctx, JS_DupValue(ctx, failure->exception));
    } else {
        throw_described(ctx, failure);
    }
    tjs_failure_free(failure);
    return JS_EXCEPTION;
}

static void fail(TJSCall *call, TJSFailure *failure) {
    if (!call->failure) {
        call->failure = failure;
        return;
    }
    if (call->failure->kind == FAILURE_IN_CALLBACK && failure->kind != FAILURE_IN_CALLBACK) {
        call->failure->is_confirmed = true;
    }
    tjs_failure_free(failure);
}

static void fail_with_exception(TJSCall *call, FailureKind kind) {
    const TJSBindings *bindings = tjs_call_instance(call)->bindings;
    JSValue exception = JS_GetException(bindings->ctx);
    TJSFailure *failure = malloc(sizeof(TJSFailure));
    if (!failure) {
        JS_FreeValue(bindings->ctx, exception);
        TJS_FailOutOfMemory(call);
        return;
    }
    *failure = (TJSFailure){.kind = kind, .engine = bindings->engine, .exception = exception};
    fail(call, failure);
}

void TJS_Fail(TJSCall *call, const char *name, const char *code, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fail(call, tjs_failure_new(name, code, format, arguments));
    va_end(arguments);
}

void TJS_FailOutOfMemory(TJSCall *call) {
    fail(call, tjs_failure_out_of_memory());
}

void TJS_FailWithException(TJSCall *call) {
    if (JS_HasException(tjs_call_instance(call)->bindings->ctx)) {
        fail_with_exception(call, FAILURE_EXCEPTION);
    } else {
        TJS_Fail(call, NULL, NULL, "the call failed, but no exception was pending");
    }
}

bool TJS_HasFailed(TJSCall *call) {
    return call->failure != NULL;
}

void tjs_call_fail_in_callback(TJSCall *call) {
    fail_with_exception(call, FAILURE_IN_CALLBACK);
}

bool tjs_call_has_thrown(const TJSCall *call) {
    return call->failure && call->failure->kind == FAILURE_IN_CALLBACK;
}

bool tjs_call_failed_only_in_callback(const TJSCall *call) {
    return tjs_call_has_thrown(call) && !call->failure->is_confirmed;
}
