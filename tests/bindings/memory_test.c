/* Generated calls under a memory limit, and with each of their allocations failing in turn. */
#include "fixtures/state.h"
#include "support/host.h"

#include "async.h"
#include "objects.h"
#include "values.h"

#include <stdio.h>

static TJSRuntime *start(TestState *state, size_t mem_limit) {
    *state = (TestState){.is_gate_open = true};
    TJSRuntime *runtime = TJS_NewRuntimeOptions(&(TJSRunOptions){TJS_RUN_OPTIONS_VERSION, .mem_limit = mem_limit});
    host_set_global(runtime, "values", values_exports(runtime, state));
    host_set_global(runtime, "objects", objects_exports(runtime, state));
    host_set_global(runtime, "async", async_exports(runtime, state));
    return runtime;
}

static void finish(TJSRuntime *runtime, TestState *state) {
    TJS_FreeRuntime(runtime);
    free_state(state);
    CHECK_INT(state->live_shapes, 0);
    CHECK_INT(state->live_cursors, 0);
    CHECK_INT(held_buffers, 0);
}

static void limit_counts_arguments_and_results(void) {
    const char *too_much[] = {
        "values.total(new Proxy([], { get: (_, key) => (key === 'length' ? 5e6 : 1) }))",
        "{ let e = { op: '#', value: 1 }; for (let i = 0; i < 60; i++) e = { op: '+', left: e, right: e };"
        "  values.evaluate(e) }",
        "values.makeLinks(5e6, false)",
        "Array.from({ length: 20 }, () => values.handOver(1 << 20))",
    };
    TestState state;
    TJSRuntime *runtime = start(&state, 8 << 20);
    for (size_t i = 0; i < sizeof(too_much) / sizeof(too_much[0]); i++) {
        CHECK(JS_IsException(host_eval(runtime, too_much[i], NULL)));
        CHECK_INT(host_error_kind(runtime), TJS_ERROR_MEMORY);
    }
    CHECK_EVAL(runtime, "for (let i = 0; i < 100; i++) values.handOver(1 << 20); values.total([1, 2])", NULL, "3");
    finish(runtime, &state);
}

static void repeated_calls_leave_memory_flat(void) {
    TestState state;
    TJSRuntime *runtime = start(&state, 0);
    const char *round = "(async () => { const { signal } = (globalThis.controller ||= new AbortController());"
                        "  for (let i = 0; i < 300; i++) {"
                        "    async.keep(() => i); async.join(3, String); [...new objects.Polygon(3)];"
                        "    await async.digest(new Uint8Array(9), 'text', signal);"
                        "  } return 'done'; })()";
    size_t usage[3];
    for (int i = 0; i < 3; i++) {
        CHECK_TEXT(host_await(runtime, round), "done");
        JS_RunGC(JS_GetRuntime(TJS_GetJSContext(runtime)));
        usage[i] = TJS_GetMemoryUsage(runtime);
    }
    CHECK(usage[2] < usage[1] + 2048);
    finish(runtime, &state);
}

#ifdef CAN_FAIL_ALLOCATIONS

/* The allocation that brings it to 0 fails. */
static atomic_long countdown;

static bool should_fail(void) {
    return countdown > 0 && --countdown == 0;
}

/* NOLINTBEGIN(bugprone-reserved-identifier): the linker's names */
void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
void *__real_realloc(void *block, size_t size);

void *__wrap_malloc(size_t size) {
    return should_fail() ? NULL : __real_malloc(size);
}

void *__wrap_calloc(size_t count, size_t size) {
    return should_fail() ? NULL : __real_calloc(count, size);
}

void *__wrap_realloc(void *block, size_t size) {
    return should_fail() ? NULL : __real_realloc(block, size);
}
/* NOLINTEND(bugprone-reserved-identifier) */

static const struct {
    const char *function;
    const char *expected;
} scenarios[] = {
#ifdef TXIKI_ENGINE_PATCHED
    {"() => values.showBytes('é'.repeat(70)).length", "282"},
    {"() => values.endAlike('\\ud800'.repeat(300), 0, '\\ufffd'.repeat(300))", "true"},
#endif
    {"() => values.showMixed('e'.repeat(70), 2n ** 40n, [{ x: 1, y: 2 }], new Uint8Array(2)).length", "115"},
    {"() => Object.keys(values.makeShapes()).length + values.owned() + values.handOver(3)[0]", "3from the heap7"},
    {"() => { try { values.fail('X', 'Y', 'z') } catch (e) { if (!e?.code) throw e; return e.code } }", "Y"},
    {"() => async.join(3, String) + values.measure({ from: 1, to: 2 })", "012range 1"},
    {"() => new objects.Circle(1, () => {}).notify() + objects.makeShape(4).sides", "5"},
    {"() => objects.corners(new objects.Polygon(2)).next().value.x", "0"},
    {"() => async.digest(new Uint8Array(1), 'ab', { aborted: false, addEventListener() {} })", "0,2"},
    {"() => new async.Account(1).later()", "[object Account]"},
};

/* Returns false once the scenario ends before its allocation number `failing`. */
static bool run_failing(size_t scenario, long failing) {
    TestState state;
    TJSRuntime *runtime = start(&state, 0);
    JSContext *ctx = TJS_GetJSContext(runtime);
    JSValue function = host_eval(runtime, scenarios[scenario].function, NULL);
    countdown = failing;
    JSValue value = TJS_Call(runtime, function, JS_UNDEFINED, 0, NULL, 0);
    JSValue result = JS_IsException(value) ? JS_EXCEPTION : TJS_Await(runtime, value, 0);
    bool has_failed = atomic_exchange(&countdown, 0) == 0;
    bool is_right = JS_IsException(result) ? CHECK(has_failed) && CHECK(host_error_kind(runtime) >= 0)
                                           : CHECK_TEXT(host_text(runtime, result), scenarios[scenario].expected);
    if (!is_right) {
        fprintf(stderr, "  in scenario %zu, at allocation %ld\n", scenario, failing);
    }
    JS_FreeValue(ctx, value);
    JS_FreeValue(ctx, function);
    finish(runtime, &state);
    return has_failed;
}

static void each_allocation_of_a_call_can_fail(void) {
    for (size_t i = 0; i < sizeof(scenarios) / sizeof(scenarios[0]); i++) {
        long failing = 1;
        while (run_failing(i, failing)) {
            failing++;
        }
        CHECK(failing > 1);
    }
}

static void each_allocation_of_the_exports_can_fail(void) {
    bool has_failed = true;
    for (long failing = 1; has_failed; failing++) {
        TestState state = {0};
        TJSRuntime *runtime = TJS_NewRuntime();
        countdown = failing;
        JSValue exports = objects_exports(runtime, &state);
        has_failed = atomic_exchange(&countdown, 0) == 0;
        if (JS_IsException(exports)) {
            CHECK(has_failed && host_error_kind(runtime) >= 0);
            exports = objects_exports(runtime, &state);
        }
        host_set_global(runtime, "objects", exports);
        CHECK_EVAL(runtime, "new objects.Circle(2).radius", NULL, "2");
        finish(runtime, &state);
    }
}

#endif

int main(void) {
    RUN(limit_counts_arguments_and_results);
    RUN(repeated_calls_leave_memory_flat);
#ifdef CAN_FAIL_ALLOCATIONS
    RUN(each_allocation_of_a_call_can_fail);
    RUN(each_allocation_of_the_exports_can_fail);
#else
    puts("skipped: allocations can only be failed in a static build on Linux");
#endif
    return check_finish();
}
