#include "generated/events.h"

#include "runtime/entry.h"

typedef struct ScriptTask {
    TJSTask task;
    JSContext *ctx;
    JSValue callback;
    TJSOrigin *origin;
} ScriptTask;

void tjs_events_report_exception(TJSCall *call, JSValue error) {
    TJSRuntime *runtime = TJS_GetCallRuntime(call);
    JSContext *ctx = TJS_GetJSContext(runtime);
    JS_Throw(ctx, JS_DupValue(ctx, error));
    tjs_report_exception(runtime);
}

void tjs_events_set_error_hook(TJSCall *call, JSValue hook) {
    tjs_set_error_hook(TJS_GetCallRuntime(call), hook);
}

double tjs_events_now(TJSCall *call) {
    return (double)(uv_hrtime() - tjs_start_time(TJS_GetCallRuntime(call))) / 1e6;
}

double tjs_events_current_turn(TJSCall *call) {
    return (double)tjs_current_turn(TJS_GetCallRuntime(call));
}

static void run_script_task(TJSRuntime *runtime, TJSTask *task) {
    ScriptTask *self = TJS_CONTAINER_OF(task, ScriptTask, task);
    JSContext *ctx = self->ctx;
    if (runtime && !tjs_origin_is_cancelled(self->origin)) {
        TJSEntry entry;
        tjs_enter(runtime, &entry, self->origin);
        JS_FreeValue(ctx, tjs_leave(runtime, &entry, JS_Call(ctx, self->callback, JS_UNDEFINED, 0, NULL)));
    }
    JS_FreeValue(ctx, self->callback);
    tjs_origin_release(self->origin);
    js_free(ctx, self);
}

void tjs_events_queue_task(TJSCall *call, JSValue callback) {
    TJSRuntime *runtime = TJS_GetCallRuntime(call);
    JSContext *ctx = TJS_GetJSContext(runtime);
    ScriptTask *self = js_malloc_rt(JS_GetRuntime(ctx), sizeof *self);
    if (!self) {
        TJS_FailOutOfMemory(call);
        return;
    }
    *self = (ScriptTask){.ctx = ctx, .callback = JS_DupValue(ctx, callback), .origin = tjs_origin_current(runtime)};
    tjs_task_init(&self->task, run_script_task);
    tjs_task_queue(runtime, &self->task);
}
