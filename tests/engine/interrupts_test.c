/* An interrupt reaches long built-ins, and no script can catch it. An argument picks one source by its number. */
#include "engine/bare_engine.h"

static const char SET_UP[] =
    "var huge = {length: 2 ** 53 - 1}, holes = new Array(2 ** 32 - 1), A = Array.prototype;"
    "var numbers = Array.from({length: 70000}, (_, i) => i * 7919 % 70000), bytes = Uint8Array.from(numbers);"
    "var text = 'a'.repeat(1e6), needle = 'a'.repeat(1e5) + 'b', json = JSON.stringify(numbers), big = 7n ** 30000n;"
    "var nested = [[], []]; for (let i = 0; i < 50; i++) nested = [nested, nested];"
    "var keys = numbers.slice(0, 9000).map(String);";

/* Each makes a few calls at most, and the handler must be asked before it ends. */
static const char *const LONG_CALLS[] = {
    "A.includes.call(huge, 1)",
    "holes.indexOf(1)",
    "holes.lastIndexOf(1)",
    "holes.forEach(Object)",
    "holes.join('')",
    "holes.reverse()",
    "holes.sort()",
    "holes.copyWithin(0, 1)",
    "holes.shift()",
    "holes.slice()",
    "holes.concat()",
    "holes.reduce(Object, 0)",
    "holes.flat()",
    "nested.flat(99)",
    "A.fill.call(Object.defineProperty(bytes, 'length', {value: 2 ** 53}))",
    "String.raw({raw: huge})",
    "numbers.sort()",
    "bytes.sort()",
    "bytes.join()",
    "JSON.stringify(nested)",
    "JSON.parse(json)",
    "text.indexOf(needle)",
    "text.lastIndexOf(needle)",
    "text.includes(needle)",
    "text.split(needle)",
    "text.replaceAll(needle, '')",
    "text.replace(/a/g, '')",
    "/(a+)+b/.test(text)",
    "[...A.keys.call(holes)]",
    "new Set(holes.values())",
    "holes.keys().drop(2 ** 40).next()",
    "Object.keys(new Proxy({}, {ownKeys: () => keys}))",
};

/* Repeated 200 times, which is far fewer steps than the engine takes between polls. */
static const char *const HEAVY_CALLS[] = {
    "'x'.repeat(1e6)",   "numbers.slice()",   "numbers.indexOf(-1)", "numbers.reverse()", "numbers.shift()",
    "bytes.fill(0)",     "bytes.indexOf(-1)", "bytes.reverse()",     "bytes.set(bytes)",  "bytes.copyWithin(0, 1)",
    "text.indexOf('b')", "text.split('b')",   "big * big",           "/^b/y.test(text)",
};

/* spin() never returns, and the handler interrupts only once. */
static const char *const CATCHERS[] = {
    "new Promise(spin)",
    "Promise.try(spin)",
    "Promise.resolve({then: spin})",
    "Promise.resolve({get then() { spin() }})",
    "Promise.all({[Symbol.iterator]: spin})",
    "Promise.race({[Symbol.iterator]: spin})",
    "(async () => spin())()",
    "(async function* () { spin() })().next()",
    "(async function* () { await 0; spin() })().next()",
    "(async function* () {})().return(Object.defineProperty(Promise.resolve(), 'constructor', {get: spin}))",
    "(async () => { for await (const x of {[Symbol.iterator]: () => ({next: spin})}); })()",
    "(async () => { for await (const x of [1]) spin() })()",
    "Array.fromAsync([1], spin)",
    "import({toString: spin})",
    "import('spins')",
    "import('spins-before-await')",
    "import('spins-after-dependency')",
    "for (const x of {[Symbol.iterator]: () => ({next: () => ({}), return: spin})}) throw 1",
    "Array.from({[Symbol.iterator]: () => ({next: () => ({}), return() { caught = true }})}, spin)",
    "{ using a = {[Symbol.dispose]() { caught = true }}, b = {[Symbol.dispose]: spin} }",
    "{ const s = new DisposableStack(); s.defer(() => { throw 1 }); s.defer(spin); s.dispose() }",
    "{ const s = new AsyncDisposableStack(); s.defer(spin); s.disposeAsync() }",
    "{ const s = new AsyncDisposableStack(); s.defer(spin); s.defer(() => { throw 1 }); s.disposeAsync() }",
    "(async function* () {})()[Symbol.asyncDispose].call({return: spin})",
    "Object.defineProperty({}, 'a', {get get() { spin() }})",
    "Reflect.defineProperty(new Float64Array(1), 0, {value: {valueOf: spin}})",
};

static int only_number = -1;
static int next_number;
static int interrupts_left;

static int interrupt(JSRuntime *runtime, void *user) {
    (void)runtime, (void)user;
    return interrupts_left-- > 0;
}

static JSModuleDef *load(JSContext *context, const char *name, void *user) {
    (void)user;
    const char *source = strcmp(name, "spins") == 0                ? "spin()"
                         : strcmp(name, "spins-before-await") == 0 ? "spin(); await 0"
                         : strcmp(name, "awaits") == 0             ? "await 0"
                                                                   : "import 'awaits'; spin()";
    JSValue module = JS_Eval(context, source, strlen(source), name, JS_EVAL_TYPE_MODULE | JS_EVAL_FLAG_COMPILE_ONLY);
    JS_FreeValue(context, module);
    return JS_VALUE_GET_PTR(module);
}

static JSContext *open_interruptible(const char *set_up) {
    JSContext *context = open_engine();
    JS_FreeValue(context, evaluate(context, set_up));
    JS_FreeValue(context, evaluate(context, "var caught = false; function spin() { for (;;); }"));
    JS_SetInterruptHandler(JS_GetRuntime(context), interrupt, NULL);
    JS_SetModuleLoaderFunc(JS_GetRuntime(context), NULL, load, NULL);
    return context;
}

/* Returns the error that ends the source or one of its jobs, or undefined. */
static JSValue run_interrupted(JSContext *context, const char *source, int interrupts) {
    interrupts_left = interrupts;
    JSValue result = evaluate(context, source);
    bool has_failed = JS_IsException(result) || !run_jobs(context);
    JS_FreeValue(context, result);
    return has_failed ? JS_GetException(context) : JS_UNDEFINED;
}

static void check_interrupted(JSContext *context, const char *before, const char *source) {
    if (next_number++ != only_number && only_number >= 0) {
        return;
    }
    char wrapped[512];
    snprintf(wrapped, sizeof(wrapped), "try { %s %s } catch { caught = true }", before, source);
    JSValue error = run_interrupted(context, wrapped, 1);
    bool is_uncatchable = CHECK(JS_IsUncatchableError(error));
    JS_FreeValue(context, error);
    if (!CHECK_TEXT(text_of(context, evaluate(context, "caught")), "false") || !is_uncatchable) {
        fprintf(stderr, "  in: %s\n", source);
    }
}

static void long_calls_poll(void) {
    JSContext *context = open_interruptible(SET_UP);
    JS_FreeValue(context, run_interrupted(context, "spin()", 1)); /* Restarts the count. */
    for (size_t i = 0; i < COUNT(HEAVY_CALLS); i++) {
        check_interrupted(context, "for (let i = 0; i < 200; i++)", HEAVY_CALLS[i]);
    }
    for (size_t i = 0; i < COUNT(LONG_CALLS); i++) {
        check_interrupted(context, "", LONG_CALLS[i]);
    }
    close_engine(context);
}

static void nothing_catches(void) {
    for (size_t i = 0; i < COUNT(CATCHERS); i++) {
        JSContext *context = open_interruptible("");
        check_interrupted(context, "", CATCHERS[i]);
        close_engine(context);
    }
}

static void a_lost_interrupt_is_asked_for_again(void) {
    JSContext *context = open_interruptible("Error.prepareStackTrace = () => spin()");
    JSValue error = run_interrupted(context, "new Error(); (() => { caught = true })()", 3);
    CHECK(JS_IsUncatchableError(error));
    JS_FreeValue(context, error);
    interrupts_left = 0;
    CHECK_TEXT(text_of(context, evaluate(context, "caught")), "false");
    close_engine(context);
}

static void an_interrupted_module_fails_later_imports_plainly(void) {
    JSContext *context = open_interruptible("");
    JS_FreeValue(context, run_interrupted(context, "import('spins')", 1));
    const char *source = "(async () => { try { await import('spins') } catch (error) { return error.message } })()";
    CHECK_TEXT(text_of(context, settle(context, evaluate(context, source))), "the module's evaluation was interrupted");
    close_engine(context);
}

static void the_error_points_at_the_loop(void) {
    JSContext *context = open_interruptible("");
    JSValue error = run_interrupted(context, "(() => { Math.abs(1);\n  while (true); })()", 1);
    CHECK_CONTAINS(text_of(context, JS_GetPropertyStr(context, error, "stack")), "test.js:2:3");
    JS_FreeValue(context, error);
    close_engine(context);
}

/* How a host discards the jobs of a script that it has ended. */
static void jobs_fail_safely_without_stack(void) {
    JSContext *context = open_interruptible("");
    const char *source = "(async () => { for (;;) await 0 })(); import('awaits'); Promise.resolve({then: spin});"
                         "(async () => { for await (const x of (async function* () { for (;;) yield 1 })()); })();"
                         "(function again() { Promise.resolve().then(again) })()";
    interrupts_left = 0;
    JS_FreeValue(context, evaluate(context, source));
    JS_SetMaxStackSize(JS_GetRuntime(context), 1);
    while (!run_jobs(context)) {
        JS_FreeValue(context, JS_GetException(context));
    }
    JS_SetMaxStackSize(JS_GetRuntime(context), JS_DEFAULT_STACK_SIZE);
    CHECK_TEXT(text_of(context, settle(context, evaluate(context, "(async () => await 1)()"))), "1");
    close_engine(context);
}

int main(int argc, char **argv) {
    if (!is_engine_patched()) {
        return EXIT_SKIPPED;
    }
    only_number = argc > 1 ? (int)strtol(argv[1], NULL, 10) : -1;
    RUN(long_calls_poll);
    RUN(nothing_catches);
    if (only_number < 0) {
        RUN(a_lost_interrupt_is_asked_for_again);
        RUN(an_interrupted_module_fails_later_imports_plainly);
        RUN(the_error_points_at_the_loop);
        RUN(jobs_fail_safely_without_stack);
    }
    return check_finish();
}
