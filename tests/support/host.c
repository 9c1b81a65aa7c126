#include "support/host.h"

#include <poll.h>
#include <stdio.h>
#include <string.h>

static _Thread_local char text[16384];

JSValue host_eval(TJSRuntime *runtime, const char *source, const TJSEvalOptions *options) {
    return TJS_Eval(runtime, source, strlen(source), options);
}

const char *host_text(TJSRuntime *runtime, JSValue value) {
    JSContext *ctx = TJS_GetJSContext(runtime);
    const char *string = JS_IsException(value) ? NULL : JS_ToCString(ctx, value);
    if (string) {
        snprintf(text, sizeof text, "%s", string);
    } else {
        TJSError *error = TJS_TakeError(runtime);
        snprintf(text, sizeof text, "%s: %s", error ? error->name : "(none)", error ? error->message : "");
        TJS_FreeError(error);
    }
    JS_FreeCString(ctx, string);
    JS_FreeValue(ctx, value);
    return text;
}

const char *host_await(TJSRuntime *runtime, const char *source) {
    JSValue value = host_eval(runtime, source, NULL);
    JSValue result = TJS_Await(runtime, value, 0);
    JS_FreeValue(TJS_GetJSContext(runtime), value);
    return host_text(runtime, result);
}

const char *host_error_position(TJSRuntime *runtime) {
    TJSError *error = TJS_TakeError(runtime);
    if (!error) {
        return "(no error)";
    }
    snprintf(text, sizeof text, "%s:%d:%d", error->filename, error->line_num, error->col_num);
    TJS_FreeError(error);
    return text;
}

int host_error_kind(TJSRuntime *runtime) {
    TJSError *error = TJS_TakeError(runtime);
    int kind = error ? (int)error->kind : -1;
    TJS_FreeError(error);
    return kind;
}

void host_set_global(TJSRuntime *runtime, const char *name, JSValue value) {
    JSContext *ctx = TJS_GetJSContext(runtime);
    JSValue global = JS_GetGlobalObject(ctx);
    CHECK(JS_SetPropertyStr(ctx, global, name, value) >= 0);
    JS_FreeValue(ctx, global);
}

void host_set_function(TJSRuntime *runtime, const char *name, JSCFunction *function) {
    host_set_global(runtime, name, JS_NewCFunction(TJS_GetJSContext(runtime), function, name, 1));
}

int host_poll_until_idle(TJSRuntime *runtime) {
    struct pollfd watched = {.fd = TJS_GetPollFd(runtime), .events = POLLIN};
    int turns = 1;
    for (; TJS_Poll(runtime); turns++) {
        poll(&watched, 1, TJS_GetPollTimeout(runtime));
    }
    return turns;
}
