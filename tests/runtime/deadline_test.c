/* Time limits. A script that escaped one would hang the test, so nothing here measures time. */
#include "support/host.h"

#include <string.h>

static TJSRuntime *runtime;
static const TJSEvalOptions limited = {.filename = "slow.qml", .line_num = 8, .col_num = 3, .timeout_ms = 30};

static void check_usable_and_idle(void) {
    CHECK_INT(TJS_Run(runtime), 0);
    CHECK_TEXT(host_await(runtime, "new Promise(resolve => setTimeout(resolve, 0, globalThis.escaped))"), "undefined");
}

static void endless_scripts_fail_the_call(void) {
    static const char *const sources[] = {
        "for (;;);",
        "try { for (;;); } catch { escaped = 1 } finally { escaped = 2 }",
        "for (;;) try { for (;;); } catch {}",
        "for (;;) try { new Promise(() => { for (;;); }) } catch {}",
        "(async () => { for (;;); })().catch(() => escaped = 1)",
        "/(a+)+$/.test('a'.repeat(64) + 'b')",
        "(function again() { Promise.resolve().then(again).catch(() => escaped = 1) })()",
        "(function again() { queueMicrotask(again); queueMicrotask(() => {}) })()",
        "(async () => { for (;;) try { await 0 } catch { escaped = 1 } })()",
        "(async () => { for await (const _ of (async function* () { for (;;) yield })()); })()",
        "Promise.resolve({ then(resolve) { resolve(this) } })",
        "setTimeout(() => escaped = 1); Promise.resolve().then(() => escaped = 2); for (;;);",
    };
    for (size_t i = 0; i < sizeof sources / sizeof *sources; i++) {
        CHECK_EVAL(runtime, sources[i], &limited, "TimeoutError: the time limit of 30 ms has passed");
        check_usable_and_idle();
    }
}

static void the_error_has_a_kind_and_a_position(void) {
    CHECK(JS_IsException(host_eval(runtime, "1;\nfor (;;) Math.abs(1);", &limited)));
    TJSError *error = TJS_TakeError(runtime);
    CHECK_INT(error->kind, TJS_ERROR_TIMEOUT);
    CHECK_TEXT(error->filename, "slow.qml");
    CHECK_INT(error->line_num, 9);
    TJS_FreeError(error);

    CHECK(JS_IsException(host_eval(runtime, "throw Object.assign(new Error, {name: 'TimeoutError'})", NULL)));
    CHECK_INT(host_error_kind(runtime), TJS_ERROR_THROWN);
}

static void a_pending_result_rejects_at_the_deadline(void) {
    static const char *const sources[] = {
        "await new Promise(() => {})",
        "await new Promise(resolve => setTimeout(resolve, 1e9)); escaped = 1",
        "for (;;) try { await new Promise(resolve => setTimeout(resolve)) } catch { escaped = 1 }",
        "await new Promise(resolve => setTimeout(resolve)); for (;;);",
        "await new Promise(() => setTimeout(() => { for (;;); }))",
    };
    for (size_t i = 0; i < 2 * sizeof sources / sizeof *sources; i++) {
        TJSEvalOptions options = limited;
        options.eval_flags = i % 2 ? JS_EVAL_TYPE_MODULE : JS_EVAL_FLAG_ASYNC;
        JSValue promise = host_eval(runtime, sources[i / 2], &options);
        CHECK(JS_IsException(TJS_Await(runtime, promise, 0)));
        TJSError *error = TJS_TakeError(runtime);
        CHECK_INT(error->kind, TJS_ERROR_TIMEOUT);
        /* Other engines give an empty loop no position. */
        if (IS_ENGINE_PATCHED || !strstr(sources[i / 2], "{ for (;;); }")) {
            CHECK_TEXT(error->filename, "slow.qml");
        }
        TJS_FreeError(error);
        JS_FreeValue(TJS_GetJSContext(runtime), promise);
        check_usable_and_idle();
    }
}

static void a_result_in_time_ends_the_deadline(void) {
    TJSEvalOptions generous = {.timeout_ms = 3600 * 1000, .eval_flags = JS_EVAL_FLAG_ASYNC};
    JSValue promise = host_eval(runtime, "await new Promise(resolve => setTimeout(resolve, 1, 'done'))", &generous);
    CHECK_TEXT(host_text(runtime, TJS_Await(runtime, promise, 0)), "done");
    JS_FreeValue(TJS_GetJSContext(runtime), promise);
    check_usable_and_idle();
}

static void callbacks_get_the_limit_afresh(void) {
    TJSEvalOptions options = {.timeout_ms = 200};
    CHECK_EVAL(runtime, "setTimeout(() => { for (let i = 0; i < 3e4; i++); globalThis.late = 1 }, 250); 0", &options,
               "0");
    CHECK_INT(TJS_Run(runtime), 0);
    CHECK_EVAL(runtime, "late", NULL, "1");

    CHECK_EVAL(runtime, "setTimeout(async () => { for (;;) await 0 }); 0", &options, "0");
    CHECK_INT(TJS_Run(runtime), -1);
    CHECK_INT(host_error_kind(runtime), TJS_ERROR_TIMEOUT);
    check_usable_and_idle();
}

static void other_snippets_work_is_spared(void) {
    CHECK_EVAL(runtime, "globalThis.steps = 0; (async () => { while (++steps < 100) await 0 })(); 0", NULL, "0");
    CHECK(JS_IsException(host_eval(runtime, "(async () => { for (;;) await 0 })()", &limited)));
    CHECK_INT(host_error_kind(runtime), TJS_ERROR_TIMEOUT);
    check_usable_and_idle();
    CHECK_EVAL(runtime, "steps", NULL, "100");
}

static JSValue try_nested(JSContext *ctx, JSValueConst this_obj, int argc, JSValueConst *argv) {
    (void)this_obj;
    TJSEvalOptions options = {.timeout_ms = argc > 1 ? 20 : 0};
    const char *source = JS_ToCString(ctx, argv[0]);
    JSValue result = host_eval(runtime, source, &options);
    JS_FreeCString(ctx, source);
    return JS_IsException(result) ? JS_NewInt32(ctx, host_error_kind(runtime) == TJS_ERROR_TIMEOUT) : result;
}

static void deadlines_nest(void) {
    host_set_function(runtime, "tryNested", try_nested);
    CHECK_EVAL(runtime, "tryNested('for (;;);', 'limited') + [1].map(n => n)[0]", NULL, "2");
    CHECK_CONTAINS(host_text(runtime, host_eval(runtime, "for (;;) tryNested('for (;;);')", &limited)), "TimeoutError");

    CHECK_EVAL(runtime, "tryNested('(async () => { for (;;) await 0 })(); 5', 'limited')", NULL, "5");
    CHECK_INT(TJS_Run(runtime), -1);
    CHECK_INT(host_error_kind(runtime), TJS_ERROR_TIMEOUT);
    check_usable_and_idle();
}

static void snippets_calls_and_awaits_take_a_limit(void) {
    JSContext *ctx = TJS_GetJSContext(runtime);
    TJSSnippet *snippet = TJS_Compile(runtime, "while (spin); 'free'", 20, &limited);
    CHECK_EVAL(runtime, "globalThis.spin = true", NULL, "true");
    CHECK_CONTAINS(host_text(runtime, TJS_RunSnippet(snippet, NULL)), "TimeoutError");
    CHECK_EVAL(runtime, "spin = false", NULL, "false");
    CHECK_TEXT(host_text(runtime, TJS_RunSnippet(snippet, &(TJSEvalOptions){.timeout_ms = 60000})), "free");
    TJS_FreeSnippet(snippet);

    JSValue function = host_eval(runtime, "() => { for (;;); }", NULL);
    CHECK_CONTAINS(host_text(runtime, TJS_Call(runtime, function, JS_UNDEFINED, 0, NULL, 20)), "TimeoutError");
    JS_FreeValue(ctx, function);

    JSValue promise = host_eval(runtime, "new Promise(resolve => globalThis.id = setTimeout(resolve, 1e9))", NULL);
    CHECK_CONTAINS(host_text(runtime, TJS_Await(runtime, promise, 20)), "TimeoutError");
    JS_FreeValue(ctx, promise);
    CHECK_EVAL(runtime, "clearTimeout(id)", NULL, "undefined");
    check_usable_and_idle();
}

static void the_runtimes_limit_covers_everything(void) {
    TJSRuntime *bounded = TJS_NewRuntimeOptions(&(TJSRunOptions){.timeout_ms = 200});
    CHECK_CONTAINS(host_text(bounded, host_eval(bounded, "for (;;);", NULL)), "TimeoutError");
    CHECK_EVAL(bounded, "setTimeout(() => { for (;;); }); 0", NULL, "0");
    host_poll_until_idle(bounded);
    CHECK_INT(host_error_kind(bounded), TJS_ERROR_TIMEOUT);
    CHECK_INT(host_error_kind(bounded), -1);
    JS_FreeValue(TJS_GetJSContext(bounded), host_eval(bounded, "new Promise(() => {})", NULL));
    TJS_FreeRuntime(bounded);
}

int main(void) {
    runtime = TJS_NewRuntime();
    CHECK_EVAL(runtime, "typeof setTimeout", NULL, "function");
    RUN(endless_scripts_fail_the_call);
    RUN(the_error_has_a_kind_and_a_position);
    RUN(a_pending_result_rejects_at_the_deadline);
    RUN(a_result_in_time_ends_the_deadline);
    RUN(callbacks_get_the_limit_afresh);
    RUN(other_snippets_work_is_spared);
    RUN(deadlines_nest);
    RUN(snippets_calls_and_awaits_take_a_limit);
    RUN(the_runtimes_limit_covers_everything);
    TJS_FreeRuntime(runtime);
    return check_finish();
}
