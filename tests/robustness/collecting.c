/*
 * robustness_collecting PERIOD SCRIPT...
 *
 * Runs script tests with a garbage collection after every PERIOD allocations, for each MiB of the heap. The engine's
 * own come so rarely that most tests would see none.
 */
#include "robustness/allocator.h"
#include "support/host.h"

#include <stdio.h>
#include <stdlib.h>

static TJSRuntime *runtime;
static const char *script;
static long period;
static long next_collection;
static long collection_count;

static bool collect_now_and_then(long index) {
    if (index >= next_collection) {
        JS_SetGCThreshold(JS_GetRuntime(TJS_GetJSContext(runtime)), 0);
        next_collection = index + 1 + (long)(TJS_GetMemoryUsage(runtime) * period >> 20);
        collection_count++;
    }
    return true;
}

static void run_script(void) {
    runtime = TJS_NewRuntime();
    JSContext *ctx = TJS_GetJSContext(runtime);
    next_collection = collection_count = 0;
    TJS_SetLogCallback(runtime, TJS_LogToStdio, NULL);
    allocator_watch(REQUESTER_ENGINE, collect_now_and_then);
    JSValue module = TJS_Import(runtime, script);
    if (!CHECK(!JS_IsException(module) && TJS_Run(runtime) == 0)) {
        fprintf(stderr, "%s\n", host_text(runtime, JS_EXCEPTION));
    }
    long count = allocator_stop_watching();
    fprintf(stderr, "%ld collections in %ld allocations\n", collection_count, count);
    CHECK(collection_count > 1 && JS_PromiseState(ctx, module) == JS_PROMISE_FULFILLED);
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
