#include "generated/jobs.h"

static JSValue run_job(JSContext *ctx, int argc, JSValueConst *argv) {
    (void)argc;
    return JS_Call(ctx, argv[0], JS_UNDEFINED, 0, NULL);
}

void tjs_jobs_queue_job(TJSCall *call, JSValue callback) {
    if (JS_EnqueueJob(TJS_GetJSContext(TJS_GetCallRuntime(call)), run_job, 1, &callback) < 0) {
        TJS_FailWithException(call);
    }
}
