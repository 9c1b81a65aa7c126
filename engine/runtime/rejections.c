/* Rejected promises that have no handler yet. Hashed, since a script may reject and then handle very many at once. */
#include "runtime/state.h"

#include <stdlib.h>

typedef struct Rejection {
    TJSLink link;
    TJSPointerEntry by_promise;
    JSValue promise;
    TJSOrigin *origin;
} Rejection;

static void add(TJSRuntime *runtime, JSValueConst promise) {
    Rejection *rejection = malloc(sizeof *rejection);
    if (rejection) {
        rejection->promise = JS_DupValue(runtime->ctx, promise);
        rejection->origin = tjs_origin_current(runtime);
        tjs_list_append(&runtime->rejections.in_order, &rejection->link);
        tjs_pointer_map_add(&runtime->rejections.by_promise, &rejection->by_promise, JS_VALUE_GET_PTR(promise));
    }
}

/* Returns the origin that rejected the promise. */
static TJSOrigin *forget(TJSRuntime *runtime, Rejection *rejection) {
    TJSOrigin *origin = rejection->origin;
    tjs_list_remove(&rejection->link);
    tjs_pointer_map_remove(&runtime->rejections.by_promise, &rejection->by_promise);
    JS_FreeValue(runtime->ctx, rejection->promise);
    free(rejection);
    return origin;
}

static TJSOrigin *take(TJSRuntime *runtime, JSValueConst promise) {
    TJSPointerEntry *entry = tjs_pointer_map_find(&runtime->rejections.by_promise, JS_VALUE_GET_PTR(promise), NULL);
    return entry ? forget(runtime, TJS_CONTAINER_OF(entry, Rejection, by_promise)) : NULL;
}

void tjs_rejections_track(JSContext *ctx, JSValueConst promise, JSValueConst reason, bool is_handled, void *user) {
    (void)ctx;
    (void)reason;
    TJSRuntime *runtime = user;
    /* Dropping the jobs of an aborted script rejects their promises, which is no news to anyone. */
    bool is_dropping = runtime->entry && !JS_IsUndefined(runtime->entry->abort_error);
    if (is_handled) {
        tjs_origin_release(take(runtime, promise));
    } else if (!is_dropping && !runtime->is_closing) {
        add(runtime, promise);
    }
}

bool tjs_rejections_report_one(TJSRuntime *runtime, JSValueConst spared) {
    TJSLink *head = &runtime->rejections.in_order;
    for (TJSLink *link = head->next; link != head; link = link->next) {
        JSValue promise = TJS_CONTAINER_OF(link, Rejection, link)->promise;
        if (!JS_IsStrictEqual(runtime->ctx, promise, spared)) {
            promise = JS_DupValue(runtime->ctx, promise);
            TJSThrown thrown = {JS_PromiseResult(runtime->ctx, promise), take(runtime, promise)};
            tjs_report(runtime, &thrown, promise);
            tjs_free_thrown(runtime->ctx, thrown);
            JS_FreeValue(runtime->ctx, promise);
            return true;
        }
    }
    return false;
}

JSValue tjs_throw_rejection(TJSRuntime *runtime, JSValueConst promise) {
    TJSOrigin *origin = take(runtime, promise);
    JS_Throw(runtime->ctx, JS_PromiseResult(runtime->ctx, promise));
    if (origin) {
        tjs_note_exception(runtime, origin);
    }
    tjs_origin_release(origin);
    return JS_EXCEPTION;
}

JSValue tjs_promise_then(TJSRuntime *runtime, JSValueConst promise, JSValueConst on_fulfilled,
                         JSValueConst on_rejected) {
    JSValueConst handlers[] = {on_fulfilled, on_rejected};
    return JS_Call(runtime->ctx, runtime->promise_then, promise, 2, handlers);
}

void tjs_rejections_free(TJSRuntime *runtime) {
    TJSLink *link;
    while ((link = tjs_list_shift(&runtime->rejections.in_order))) {
        tjs_origin_release(forget(runtime, TJS_CONTAINER_OF(link, Rejection, link)));
    }
    tjs_pointer_map_free(&runtime->rejections.by_promise);
}
