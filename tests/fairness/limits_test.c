/* An endless stream pauses for the loop, and still ends at a limit. One that escaped would hang the test. */
#include "support/host.h"

#define ENDLESS "new ReadableStream({ pull(c) { step(); c.enqueue(new Uint8Array(0)) } })"

static const char *const pumps[] = {
    ENDLESS ".pipeTo(new WritableStream())",
    "new Response(" ENDLESS ").text()",
    "new Response(" ENDLESS ".pipeThrough(new CompressionStream('gzip'))).bytes()",
};

#define PUMP_COUNT (sizeof pumps / sizeof *pumps)

static TJSRuntime *runtime;
static int step_count;
static int interrupted_step;

static JSValue step(JSContext *ctx, JSValueConst this_obj, int argc, JSValueConst *argv) {
    (void)ctx;
    (void)this_obj;
    (void)argc;
    (void)argv;
    if (++step_count == interrupted_step) {
        TJS_Interrupt(runtime);
    }
    return JS_UNDEFINED;
}

static void start_runtime(void) {
    runtime = TJS_NewRuntime();
    host_set_function(runtime, "step", step);
    step_count = 0;
    interrupted_step = 0;
}

/* Returns the kind of the error that ends it. */
static int await_pump(const char *source, uint32_t timeout_ms) {
    JSValue promise = host_eval(runtime, source, &(TJSEvalOptions){.timeout_ms = timeout_ms});
    CHECK(JS_IsException(promise) || JS_IsException(TJS_Await(runtime, promise, 0)));
    JS_FreeValue(TJS_GetJSContext(runtime), promise);
    return host_error_kind(runtime);
}

static void a_deadline_ends_a_pump_for_good(void) {
    for (size_t i = 0; i < PUMP_COUNT; i++) {
        start_runtime();
        CHECK_INT(await_pump(pumps[i], 100), TJS_ERROR_TIMEOUT);
        int last_count = step_count;
        CHECK_INT(TJS_Run(runtime), 0);
        CHECK_INT(step_count, last_count);
        TJS_FreeRuntime(runtime);
    }
}

static void an_interrupt_ends_the_wait(void) {
    for (size_t i = 0; i < PUMP_COUNT; i++) {
        start_runtime();
        interrupted_step = 5000;
        CHECK_INT(await_pump(pumps[i], 0), TJS_ERROR_INTERRUPTED);
        CHECK_EVAL(runtime, "'usable'", NULL, "usable");
        TJS_FreeRuntime(runtime);
    }
}

static void a_poll_returns_and_the_runtime_can_be_freed_midway(void) {
    for (size_t i = 0; i < PUMP_COUNT; i++) {
        start_runtime();
        JS_FreeValue(TJS_GetJSContext(runtime), host_eval(runtime, pumps[i], NULL));
        for (int turn = 0; turn < 3; turn++) {
            CHECK(TJS_Poll(runtime));
            CHECK(step_count > 0);
            CHECK_INT(TJS_GetPollTimeout(runtime), 0);
        }
        TJS_FreeRuntime(runtime);
    }
}

int main(void) {
    RUN(a_deadline_ends_a_pump_for_good);
    RUN(an_interrupt_ends_the_wait);
    RUN(a_poll_returns_and_the_runtime_can_be_freed_midway);
    return check_finish();
}
