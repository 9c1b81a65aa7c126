/* Keeps a snippet's deadline running while its result is a pending promise, so that it also covers `await`. */
#include "runtime/state.h"

#include <stdlib.h>

enum {
    RESOLVE,
    REJECT,
};

struct TJSResultWatch {
    TJSLink link;
    TJSRuntime *runtime;
    TJSOrigin *origin;
    JSValue settlers[2];
    uv_timer_t timer;
    TJSTask expiry;
};

static void free_watch(uv_handle_t *timer) {
    free(TJS_CONTAINER_OF(timer, TJSResultWatch, timer));
}

static void close_watch(TJSResultWatch *watch) {
    tjs_list_remove(&watch->link);
    tjs_task_cancel(&watch->expiry);
    watch->origin->watch = NULL;
    tjs_origin_release(watch->origin);
    JS_FreeValue(watch->runtime->ctx, watch->settlers[RESOLVE]);
    JS_FreeValue(watch->runtime->ctx, watch->settlers[REJECT]);
    tjs_loop(watch->runtime);
    uv_close((uv_handle_t *)&watch->timer, free_watch);
}

static bool init_watches(TJSRuntime *runtime, void *watches) {
    (void)runtime;
    tjs_list_init(watches);
    return true;
}

static void close_watches(TJSRuntime *runtime, void *watches) {
    (void)runtime;
    TJSLink *link;
    while ((link = tjs_list_shift(watches))) {
        close_watch(TJS_CONTAINER_OF(link, TJSResultWatch, link));
    }
}

static const TJSPartType watches_part = {.size = sizeof(TJSLink), .init = init_watches, .close = close_watches};

static JSValue settle(TJSResultWatch *watch, int outcome, JSValueConst value) {
    JSContext *ctx = watch->runtime->ctx;
    JSValue settler = JS_DupValue(ctx, watch->settlers[outcome]);
    close_watch(watch);
    JSValue result = JS_Call(ctx, settler, JS_UNDEFINED, 1, &value);
    JS_FreeValue(ctx, settler);
    return result;
}

void tjs_watch_fail(TJSResultWatch *watch, JSValueConst error) {
    TJSRuntime *runtime = watch->runtime;
    tjs_origin_cancel(runtime, watch->origin);
    TJSEntry entry;
    tjs_enter(runtime, &entry, NULL);
    JSValue result = tjs_leave(runtime, &entry, settle(watch, REJECT, error));
    if (JS_IsException(result)) {
        tjs_report_exception(runtime);
    }
}

static void expire(TJSRuntime *runtime, TJSTask *task) {
    if (runtime) {
        TJSResultWatch *watch = TJS_CONTAINER_OF(task, TJSResultWatch, expiry);
        JSValue error = tjs_new_timeout_error(runtime, watch->origin, watch->origin->timeout_ms);
        tjs_watch_fail(watch, error);
        JS_FreeValue(runtime->ctx, error);
    }
}

static void on_deadline(uv_timer_t *timer) {
    TJSResultWatch *watch = TJS_CONTAINER_OF(timer, TJSResultWatch, timer);
    tjs_task_queue(watch->runtime, &watch->expiry);
}

static JSValue on_settled(JSContext *ctx, JSValueConst this_obj, int argc, JSValueConst *argv, int outcome,
                          void *origin) {
    (void)ctx;
    (void)this_obj;
    TJSResultWatch *watch = ((TJSOrigin *)origin)->watch;
    return watch && argc > 0 ? settle(watch, outcome, argv[0]) : JS_UNDEFINED;
}

static void release_origin(void *origin) {
    tjs_origin_release(origin);
}

static JSValue new_handler(JSContext *ctx, TJSOrigin *origin, int outcome) {
    JSValue handler = JS_NewCClosure(ctx, on_settled, "", release_origin, 1, outcome, origin);
    if (!JS_IsException(handler)) {
        tjs_origin_retain(origin);
    }
    return handler;
}

static JSValue follow(TJSRuntime *runtime, TJSOrigin *origin, JSValueConst promise) {
    JSContext *ctx = runtime->ctx;
    TJSEntry entry;
    tjs_enter(runtime, &entry, origin);
    JSValue on_fulfilled = new_handler(ctx, origin, RESOLVE);
    JSValue on_rejected = new_handler(ctx, origin, REJECT);
    JSValue derived = JS_IsException(on_fulfilled) || JS_IsException(on_rejected)
                          ? JS_EXCEPTION
                          : tjs_promise_then(runtime, promise, on_fulfilled, on_rejected);
    JS_FreeValue(ctx, on_fulfilled);
    JS_FreeValue(ctx, on_rejected);
    return tjs_leave(runtime, &entry, derived);
}

JSValue tjs_watch_result(TJSRuntime *runtime, TJSOrigin *origin, JSValueConst promise) {
    JSContext *ctx = runtime->ctx;
    TJSLink *watches = tjs_part(runtime, &watches_part);
    uv_loop_t *loop = tjs_loop(runtime);
    TJSResultWatch *watch = watches && loop ? malloc(sizeof *watch) : NULL;
    JSValue watched = watch ? JS_NewPromiseCapability(ctx, watch->settlers) : JS_ThrowOutOfMemory(ctx);
    if (!watch || JS_IsException(watched)) {
        free(watch);
        return JS_EXCEPTION;
    }
    watch->runtime = runtime;
    watch->origin = tjs_origin_retain(origin);
    origin->watch = watch;
    tjs_list_append(watches, &watch->link);
    tjs_task_init(&watch->expiry, expire);

    uint64_t now = uv_hrtime();
    uv_update_time(loop);
    uv_timer_init(loop, &watch->timer);
    uv_timer_start(&watch->timer, on_deadline,
                   origin->deadline > now ? (origin->deadline - now) / TJS_NS_PER_MS + 1 : 0, 0);

    JSValue derived = follow(runtime, origin, promise);
    JS_FreeValue(ctx, derived);
    if (JS_IsException(derived)) {
        if (origin->watch) {
            close_watch(origin->watch);
        }
        JS_FreeValue(ctx, watched);
        return JS_EXCEPTION;
    }
    return watched;
}
