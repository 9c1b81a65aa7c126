/* Runs bindings.js, which times generated glue beside hand-written glue. */
#include "bindings_work.h"
#include "support/host.h"

#include <stdio.h>
#include <time.h>

/* This thread's processor time, which other processes on the machine disturb less than the clock's. */
static JSValue nanoseconds(JSContext *ctx, JSValueConst this_value, int argc, JSValueConst *argv) {
    (void)this_value, (void)argc, (void)argv;
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return JS_NewFloat64(ctx, (double)now.tv_sec * 1e9 + (double)now.tv_nsec);
}

int main(void) {
    TJSRuntime *runtime = TJS_NewRuntime();
    JSContext *ctx = TJS_GetJSContext(runtime);
    TJS_SetLogCallback(runtime, TJS_LogToStdio, NULL);
    host_set_function(runtime, "nanoseconds", nanoseconds);
    host_set_global(runtime, "generated", bindings_exports(runtime, NULL));
    host_set_global(runtime, "handWritten", hand_written_exports(ctx));
    JS_FreeValue(ctx, TJS_Import(runtime, BENCH_SCRIPT));
    int status = TJS_Run(runtime);
    if (status != 0) {
        fprintf(stderr, "%s\n", host_text(runtime, JS_EXCEPTION));
    }
    TJS_FreeRuntime(runtime);
    return status != 0;
}
