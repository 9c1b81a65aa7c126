/*
 * robustness_collecting PERIOD SCRIPT...
 *
 * Runs script tests with a garbage collection after every PERIOD allocations. The engine's own come so rarely that
 * most tests would see none.
 */
#include "robustness/allocator.h"
#include "support/host.h"

#include <stdio.h>
#include <stdlib.h>

static JSRuntime *engine;
static const char *script;
static long period;

static bool collect_now_and_then(long index) {
    if (index % period == 0) {
        JS_SetGCThreshold(engine, 0);
    }
    return true;
}

static void run_script(void) {
    TJSRuntime *runtime = TJS_NewRuntime();
    JSContext *ctx = TJS_GetJSContext(runtime);
    engine = JS_GetRuntime(ctx);
    TJS_SetLogCallback(runtime, TJS_LogToStdio, NULL);
    allocator_watch(REQUESTER_ENGINE, collect_now_and_then);
    JSValue module = TJS_Import(runtime, script);
    if (!CHECK(!JS_IsException(module) && TJS_Run(runtime) == 0)) {
        fprintf(stderr, "%s\n", host_text(runtime, JS_EXCEPTION));
    }
    long count = allocator_stop_watching();
    fprintf(stderr, "%ld allocations\n", count);
    CHECK(count > period && JS_PromiseState(ctx, module) == JS_PROMISE_FULFILLED);
    JS_FreeValue(ctx, module);
    TJS_FreeRuntime(runtime);
}

int main(int argc, char **argv) {
    period = argc > 2 ? strtol(argv[1], NULL, 10) : 0;
    for (int i = 2; i < argc && period > 0; i++) {
        script = argv[i];
        check_run(script, run_script);
    }
    return check_finish();
}
