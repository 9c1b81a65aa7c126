#include "generated/inspect.h"

static JSContext *context_of(TJSCall *call) {
    return TJS_GetJSContext(TJS_GetCallRuntime(call));
}

tjs_inspect_PromiseState tjs_inspect_promise_state(TJSCall *call, JSValue value) {
    return (tjs_inspect_PromiseState)(JS_PromiseState(context_of(call), value) - JS_PROMISE_NOT_A_PROMISE);
}

JSValue tjs_inspect_promise_result(TJSCall *call, JSValue promise) {
    return JS_PromiseResult(context_of(call), promise);
}

JSValue tjs_inspect_proxy_target(TJSCall *call, JSValue value) {
    JSContext *ctx = context_of(call);
    JSValue target = JS_DupValue(ctx, value);
    while (JS_IsProxy(target)) {
        JSValue inner = JS_GetProxyTarget(ctx, target);
        JS_FreeValue(ctx, target);
        target = inner;
    }
    if (JS_IsException(target)) {
        JS_FreeValue(ctx, JS_GetException(ctx));
        return JS_NULL;
    }
    return target;
}
