/* What a host sees: the loop, limits, threads, and the end of a runtime. */
#include "fixtures/state.h"
#include "support/host.h"

#include "async.h"
#include "objects.h"
#include "values.h"

#include <pthread.h>

#define IMPORT_ALL                                                                                                     \
    "Promise.all(['values', 'objects', 'async'].map((name) => import('test:' + name)))"                                \
    ".then((modules) => Object.assign(globalThis, ...modules) && 'ready')"

#ifdef TXIKI_ENGINE_PATCHED
#define POSITION "view.qml:42:21"
#else
#define POSITION "view.qml:42:"
#endif

static TJSRuntime *start(TestState *state, const TJSRunOptions *options) {
    *state = (TestState){0};
    TJSRuntime *runtime = TJS_NewRuntimeOptions(options);
    CHECK_INT(install_modules(runtime, state), 0);
    CHECK_TEXT(host_await(runtime, IMPORT_ALL), "ready");
    return runtime;
}

static void finish(TJSRuntime *runtime, TestState *state) {
    TJS_FreeRuntime(runtime);
    free_state(state);
    CHECK_INT(state->live_shapes, 0);
}

static bool tick(TestState *state) {
    return async_Tick_call(state->kept, 1, TJS_String("text"), (TJSBytes){0});
}

static void finalizers_run_before_the_context_goes(void) {
    TestState state;
    TJSRuntime *runtime = start(&state, NULL);
    CHECK_EVAL(runtime, "var kept = {shape: new Polygon(3)}; kept.self = kept; kept.shape.sides", NULL, "3");
    finish(runtime, &state);
}

static void kept_callback_keeps_the_loop_alive_only_when_asked(void) {
    TestState state;
    TJSRuntime *runtime = start(&state, NULL);
    CHECK_EVAL(runtime, "keep(() => {}); park('', { isIdle: true }); 1", NULL, "1");
    CHECK_INT(TJS_Poll(runtime), 0);
    TJS_SetCallbackKeepAlive(state.kept, true);
    CHECK(TJS_Poll(runtime) != 0);
    CHECK_EVAL(runtime, "keep(null); unpark(); park('').then((text) => { globalThis.text = text + 'done' }); 1", NULL,
               "1");
    CHECK(TJS_Poll(runtime) != 0);
    CHECK_EVAL(runtime, "unpark()", NULL, "true");
    CHECK_INT(TJS_Run(runtime), 0);
    CHECK_EVAL(runtime, "text", NULL, "done");
    CHECK_EVAL(runtime, "var ticks = 0; tickFromThread(100, () => ticks++)", NULL, "undefined");
    host_poll_until_idle(runtime);
    CHECK_EVAL(runtime, "ticks", NULL, "100");
    finish(runtime, &state);
}

static void exception_with_no_script_above_is_uncaught_at_its_position(void) {
    TestState state;
    TJSRuntime *runtime = start(&state, NULL);
    TJSEvalOptions at = {.version = TJS_EVAL_OPTIONS_VERSION, .filename = "view.qml", .line_num = 42, .col_num = 10};
    CHECK_EVAL(runtime, "keep(() => null.x)", &at, "undefined");
    CHECK(!tick(&state));
    CHECK_CONTAINS(host_error_position(runtime), POSITION);
    CHECK(async_Tick_post(state.kept, 1, TJS_String(""), (TJSBytes){0}));
    CHECK_INT(TJS_Run(runtime), -1);
    CHECK_CONTAINS(host_error_position(runtime), POSITION);
    finish(runtime, &state);
}

static void deadline_covers_callbacks_conversion_and_pending_work(void) {
    TestState state;
    TJSRuntime *runtime = start(&state, NULL);
    TJSEvalOptions limited = {.version = TJS_EVAL_OPTIONS_VERSION, .timeout_ms = 30};
    CHECK_EVAL(runtime, "keep(() => { for (;;); })", &limited, "undefined");
    CHECK(!tick(&state));
    CHECK_INT(host_error_kind(runtime), TJS_ERROR_TIMEOUT);
    const char *endless[] = {
        "try { join(2, () => { for (;;); }) } catch {}",
        "callFirst(() => { for (;;); }).catch(() => {})",
        "let e = { op: '#', value: 1 }; for (let i = 0; i < 60; i++) e = { op: '+', left: e, right: e }; evaluate(e)",
    };
    for (size_t i = 0; i < sizeof(endless) / sizeof(endless[0]); i++) {
        CHECK(JS_IsException(host_eval(runtime, endless[i], &limited)));
        CHECK_INT(host_error_kind(runtime), TJS_ERROR_TIMEOUT);
    }
    JSValue pending = host_eval(runtime, "digest(new Uint8Array(1), '')", &limited);
    CHECK(JS_IsException(TJS_Await(runtime, pending, 0)));
    CHECK_INT(host_error_kind(runtime), TJS_ERROR_TIMEOUT);
    JS_FreeValue(TJS_GetJSContext(runtime), pending);
    CHECK_INT(TJS_Run(runtime), 0); /* only because the worker saw that it was cancelled */
    finish(runtime, &state);
}

static void handles_outlive_their_runtime(void) {
    TestState state;
    TJSRuntime *runtime = start(&state, NULL);
    const char *source = "keep(() => {}, true); park('x'.repeat(200), { signal: new AbortController().signal }); 1";
    CHECK_EVAL(runtime, source, NULL, "1");
    CHECK(async_Tick_post(state.kept, 1, TJS_String("never delivered"), new_held_buffer(NULL, 4)));
    TJS_FreeRuntime(runtime);
    CHECK_INT(state.abort_count, 1);
    CHECK(!tick(&state));
    CHECK(!async_Tick_post(state.kept, 1, TJS_String(""), new_held_buffer(NULL, 4)));
    CHECK(!async_Tick_wait(state.kept, 1, TJS_String(""), new_held_buffer(NULL, 4)));
    TJS_SetCallbackKeepAlive(state.kept, false);
    CHECK_INT(strlen(state.parked_text.data), 200);
    CHECK(!async_park_resolve(state.parked, state.parked_text));
    state.parked = NULL;
    free_state(&state);
    CHECK_INT(held_buffers, 0);
}

static void runtime_can_be_freed_after_any_turn(void) {
    const char *busy = "const account = new Account(8); account.closed(); account.later(); account.split();"
                       "ask('?', () => 1); tickFromThread(300, () => {});"
                       "for (let i = 0; i < 8; i++) digest(handOver(16), 'text'); 1";
    for (int turns = 0; turns < 12; turns++) {
        TestState state;
        TJSRuntime *runtime = start(&state, NULL);
        CHECK_EVAL(runtime, busy, NULL, "1");
        for (int i = 0; i < turns; i++) {
            state.is_gate_open = i > 4;
            TJS_Poll(runtime);
            uv_sleep(i % 2);
        }
        finish(runtime, &state);
        CHECK_INT(state.waiting_workers, 0);
        CHECK_INT(held_buffers, 0);
    }
}

static void host_wraps_an_object_before_any_import(void) {
    TestState state = {0};
    TJSRuntime *runtime = TJS_NewRuntime();
    JSContext *ctx = TJS_GetJSContext(runtime);
    install_modules(runtime, &state);
    int32_t width = 5;
    objects_Brush *brush = (objects_Brush *)&width;
    JSValue scope = objects_Brush_wrap(runtime, brush);
    TJSEvalOptions scoped = {.version = TJS_EVAL_OPTIONS_VERSION, .scopes = &scope, .scope_count = 1};
    CHECK_EVAL(runtime, "widen(2)", &scoped, "7");
    CHECK(objects_Brush_unwrap(runtime, scope) == brush);
    CHECK(objects_Canvas_unwrap(runtime, scope) == NULL);
    objects_Brush_invalidate(runtime, brush);
    CHECK(objects_Brush_unwrap(runtime, scope) == NULL);
    CHECK_EVAL(runtime, "widen(2)", &scoped, "TypeError: Brush.widen(): this has been disposed or destroyed");
    JS_FreeValue(ctx, scope);
    host_set_global(runtime, "values", values_exports(runtime, &state));
    CHECK_TEXT(host_await(runtime, "import('test:values').then((module) => module.sum === values.sum)"), "true");
    finish(runtime, &state);
}

static uv_barrier_t all_have_run;

static void *use_a_runtime(void *result) {
    TestState state = {.is_gate_open = true};
    TJSRuntime *runtime = TJS_NewRuntime();
    install_modules(runtime, &state);
    host_await(runtime, IMPORT_ALL);
    const char *work = "(async () => { const kept = [];"
                       "  for (let i = 0; i < 200; i++) kept.push(new Circle(await ask('abc', (text) => text.length)));"
                       "  let deep; for (let i = 0; i < 990; i++) deep = { value: i, next: deep };"
                       "  for (const go of [() => countLinks(deep), () => makeLinks(990, false)]) {"
                       "    try { go() } catch (error) { if (!(error instanceof RangeError)) throw error; } }"
                       "  return `${Shape.liveCount} ${total(kept.map((circle) => circle.radius))}`; })()";
    *(bool *)result = strcmp(host_await(runtime, work), "200 600") == 0;
    uv_barrier_wait(&all_have_run);
    TJS_FreeRuntime(runtime);
    free_state(&state);
    return NULL;
}

static void one_module_serves_runtimes_on_threads_with_small_stacks(void) {
    pthread_t threads[4];
    bool results[4];
    pthread_attr_t attributes;
    uv_barrier_init(&all_have_run, 4);
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, (size_t)256 * 1024);
    for (int i = 0; i < 4; i++) {
        CHECK_INT(pthread_create(&threads[i], &attributes, use_a_runtime, &results[i]), 0);
    }
    for (int i = 0; i < 4; i++) {
        pthread_join(threads[i], NULL);
        CHECK(results[i]);
    }
    pthread_attr_destroy(&attributes);
    uv_barrier_destroy(&all_have_run);
}

static void values_nest_up_to_the_limit(void) {
    TestState state;
    TJSRuntime *runtime = start(&state, &(TJSRunOptions){.version = TJS_RUN_OPTIONS_VERSION, .stack_size = 6 << 20});
    CHECK_EVAL(runtime, "countLinks(makeLinks(1000, false))", NULL, "1000");
    CHECK_EVAL(runtime, "makeLinks(1001, false)", NULL,
               "RangeError: makeLinks(): native code gave a value that is cyclic or more than 1000 levels deep");
    CHECK_EVAL(runtime, "countLinks({ value: 0, next: makeLinks(1000, false) })", NULL,
               "RangeError: countLinks(): link.next.next.next ... .next.next.next.next.next.next.next.next "
               "is nested more than 1000 levels deep");
    finish(runtime, &state);
}

int main(void) {
    RUN(finalizers_run_before_the_context_goes);
    RUN(kept_callback_keeps_the_loop_alive_only_when_asked);
    RUN(exception_with_no_script_above_is_uncaught_at_its_position);
    RUN(deadline_covers_callbacks_conversion_and_pending_work);
    RUN(handles_outlive_their_runtime);
    RUN(runtime_can_be_freed_after_any_turn);
    RUN(host_wraps_an_object_before_any_import);
    RUN(one_module_serves_runtimes_on_threads_with_small_stacks);
    RUN(values_nest_up_to_the_limit);
    return check_finish();
}
