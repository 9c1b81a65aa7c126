/* Rejected promises that have no handler yet. Hashed, since a script may reject and then handle very many at once. */
#include "runtime/state.h"

#include <stdlib.h>

#define LEAST_BUCKETS 16

struct TJSRejection {
    TJSLink link;
    TJSRejection *next_in_bucket;
    JSValue promise;
    TJSOrigin *origin;
};

static TJSRejection **bucket_of(const TJSRejections *rejections, JSValueConst promise) {
    uint64_t hash = (uint64_t)(uintptr_t)JS_VALUE_GET_PTR(promise) * UINT64_C(0x9E3779B97F4A7C15);
    return &rejections->buckets[(hash >> 32) & (rejections->bucket_count - 1)];
}

static void add_to_bucket(TJSRejections *rejections, TJSRejection *rejection) {
    TJSRejection **bucket = bucket_of(rejections, rejection->promise);
    rejection->next_in_bucket = *bucket;
    *bucket = rejection;
}

static void grow(TJSRejections *rejections) {
    size_t count = rejections->bucket_count ? rejections->bucket_count * 2 : LEAST_BUCKETS;
    TJSRejection **buckets = (TJSRejection **)calloc(count, sizeof(TJSRejection *));
    if (!buckets) {
        return;
    }
    free((void *)rejections->buckets);
    rejections->buckets = buckets;
    rejections->bucket_count = count;
    for (TJSLink *link = rejections->in_order.next; link != &rejections->in_order; link = link->next) {
        add_to_bucket(rejections, TJS_CONTAINER_OF(link, TJSRejection, link));
    }
}

static void add(TJSRuntime *runtime, JSValueConst promise) {
    TJSRejections *rejections = &runtime->rejections;
    if (rejections->count >= rejections->bucket_count) {
        grow(rejections);
    }
    TJSRejection *rejection = rejections->buckets ? malloc(sizeof *rejection) : NULL;
    if (!rejection) {
        return;
    }
    rejection->promise = JS_DupValue(runtime->ctx, promise);
    rejection->origin = tjs_origin_current(runtime);
    tjs_list_append(&rejections->in_order, &rejection->link);
    add_to_bucket(rejections, rejection);
    rejections->count++;
}

/* Forgets the promise, and returns the origin that rejected it, if it was known. */
static TJSOrigin *take(TJSRuntime *runtime, JSValueConst promise) {
    TJSRejections *rejections = &runtime->rejections;
    if (rejections->count == 0) {
        return NULL;
    }
    TJSRejection **slot = bucket_of(rejections, promise);
    while (*slot && JS_VALUE_GET_PTR((*slot)->promise) != JS_VALUE_GET_PTR(promise)) {
        slot = &(*slot)->next_in_bucket;
    }
    TJSRejection *rejection = *slot;
    if (!rejection) {
        return NULL;
    }
    TJSOrigin *origin = rejection->origin;
    *slot = rejection->next_in_bucket;
    tjs_list_remove(&rejection->link);
    rejections->count--;
    JS_FreeValue(runtime->ctx, rejection->promise);
    free(rejection);
    return origin;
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
        JSValue promise = TJS_CONTAINER_OF(link, TJSRejection, link)->promise;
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

void tjs_mark_handled(TJSRuntime *runtime, JSValueConst promise) {
    JSContext *ctx = runtime->ctx;
    if (JS_PromiseState(ctx, promise) != JS_PROMISE_PENDING) {
        tjs_origin_release(JS_IsPromise(promise) ? take(runtime, promise) : NULL);
        return;
    }
    JSValue pending = tjs_suspend_exception(ctx);
    JSValue do_nothing = JS_GetFunctionProto(ctx);
    JS_FreeValue(ctx, tjs_promise_then(runtime, promise, JS_UNDEFINED, do_nothing));
    JS_FreeValue(ctx, do_nothing);
    tjs_resume_exception(ctx, pending);
}

void tjs_rejections_free(TJSRuntime *runtime) {
    TJSLink *link;
    while ((link = tjs_list_shift(&runtime->rejections.in_order))) {
        TJSRejection *rejection = TJS_CONTAINER_OF(link, TJSRejection, link);
        JS_FreeValue(runtime->ctx, rejection->promise);
        tjs_origin_release(rejection->origin);
        free(rejection);
    }
    free((void *)runtime->rejections.buckets);
    runtime->rejections.buckets = NULL;
    runtime->rejections.count = 0;
}
