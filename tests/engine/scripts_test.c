/* Faults that a script alone shows. Some need a sanitizer to fail. An argument picks one case by name. */
#include "engine/bare_engine.h"

typedef struct {
    const char *name;
    const char *source;
    const char *expected;
} Case;

/* An async iterator of 1 and 2 that logs a return() when it has finished. */
#define SOURCE                                                                                                         \
    "const log = []; let n = 0;"                                                                                       \
    "const source = { [Symbol.asyncIterator]() { return this }, async next() { return {value: ++n, done: n > 2} },"    \
    "  async return() { await 0; await 0; await 0; log.push('closed'); return {} } };"
#define LOOP(body)                                                                                                     \
    SOURCE "(async () => { try { " body " } catch (e) { log.push(e) } finally { log.push('after') } })()"              \
           ".then(async () => { for (let i = 0; i < 9; i++) await 0; return log })"
#define ROPE "('a'.repeat(9000) + 'b'.repeat(9000))"

static const Case CASES[] = {
    {"for-await-end", LOOP("for await (const x of source) log.push(x)"), "1,2,after"},
    {"for-await-break", LOOP("for await (const x of source) break"), "closed,after"},
    {"for-await-outer-continue", LOOP("a: for (const y of [1]) for await (const x of source) continue a"),
     "closed,after"},
    {"suspended-generator",
     "function* make() { const kept = {text: 'alive'}; kept.owner = yield; yield () => kept.text }"
     "const read = (generator => (generator.next(), generator.next(generator).value))(make());"
     "gc(); Array.from({length: 99}, () => ({text: 'reused'})); read()",
     "alive"},
    {"suspended-async-function",
     "let finish; const result = (async () => { let wake; finish = () => wake(7);"
     "  return await new Promise(resolve => { wake = resolve }) })();"
     "gc(); finish(); result",
     "7"},
    {"push-after-length", "const a = [{}, {}]; a.pop(); a.length = 3; a.push(1); Object.keys(a)", "0,3"},
    {"push-to-holes", "const a = Array(2); a.push(); a.push(1, 2); [a.length, Object.keys(a)]", "4,2,3"},
    {"accessor-that-throws",
     "['get', 'set'].map((name) => { try {"
     "  Object.defineProperty({}, 'a', {get [name]() { throw name }}) } catch (error) { return error } })",
     "get,set"},
    {"accessor-that-is-no-function",
     "[{get: 1}, {set: {}}, {get: undefined, set() {}}].map((descriptor) => { try {"
     "  return 'a' in Object.defineProperty({}, 'a', descriptor) } catch (error) { return error.message } })",
     "Getter must be a function,Setter must be a function,true"},
    {"dispose-and-collect",
     "const stack = new DisposableStack(); let count = 0;"
     "for (let i = 0; i < 3; i++) stack.adopt({}, () => { gc(); count++ }); stack.dispose(); count",
     "3"},
    {"escape-rope", "RegExp.escape(" ROPE ").slice(0, 6)", "\\x61aa"},
    {"indent-rope", "JSON.stringify([1], null, " ROPE ")", "[\naaaaaaaaaa1\n]"},
    {"leave-iterator-helper", "for (var x of [1, 2].values().map(x => x)) break; x", "1"},
    {"from-async", "Array.fromAsync([7]).then((array) => JSON.stringify(Object.entries(array)))", "[[\"0\",7]]"},
    {"as-uint-n", "[BigInt.asUintN(64, -1n), BigInt.asUintN(32, -2n), BigInt.asUintN(65, -(2n ** 40n)).toString(16)]",
     "18446744073709551615,4294967294,1ffffff0000000000"},
};

/* Not all of these hold in quickjs-ng 0.16.2. */
static const Case PATCHED_CASES[] = {
    {"for-await-return", LOOP("for await (const x of source) return"), "closed,after"},
    {"for-await-throw", LOOP("for await (const x of source) throw x"), "closed,1,after"},
    {"for-await-failed-close", LOOP("source.return = async () => { throw 9 }; for await (const x of source) throw x"),
     "1,after"},
    {"for-await-failed-next", LOOP("source.next = async () => { throw 9 }; for await (const x of source);"), "9,after"},
    {"for-await-rejected-value",
     LOOP(
         "for await (const x of (function* () { try { yield Promise.reject(9) } finally { log.push('closed') } })());"),
     "closed,9,after"},
    {"async-dispose-argument",
     "const stack = new AsyncDisposableStack(); stack.use(null); stack.use(null); let thrown = 'nothing';"
     "Promise.prototype.then = function (ok, fail) { try { fail?.() } catch (e) { thrown = e } return this };"
     "stack.disposeAsync(); typeof thrown",
     "undefined"},
};

/* Each must leave as many blocks allocated as it found. */
static const Case LEAKS[] = {
    {"set-union", "new Set([{}]).union(new Set([{}])).size", "2"},
    {"set-intersection",
     "{ const a = {}, s = new Set([a, 1]); s.intersection(s).size + s.intersection(new Set([a])).size }", "3"},
    {"set-difference", "new Set([{}]).difference(new Set([1, 2])).size", "1"},
    {"set-symmetric-difference", "new Set([{}]).symmetricDifference(new Set([{}])).size", "2"},
    {"iterator-find", "[{}, {}].values().find(() => false)", "undefined"},
    {"atomics-store",
     "{ const a = new BigInt64Array(1);"
     "  try { Atomics.store(a, 0, { valueOf() { a.buffer.transfer(); return 2n ** 99n } }) } catch { 'threw' } }",
     "threw"},
};

static const char *only_name;

static long count_blocks(JSContext *context) {
    JSMemoryUsage usage;
    JS_RunGC(JS_GetRuntime(context));
    JS_ComputeMemoryUsage(JS_GetRuntime(context), &usage);
    return (long)usage.malloc_count;
}

static bool gives_expected(JSContext *context, const Case *test) {
    return CHECK_TEXT(text_of(context, settle(context, evaluate(context, test->source))), test->expected);
}

static void check_cases(const Case *cases, size_t count, bool counts_blocks) {
    for (const Case *test = cases; test < cases + count; test++) {
        if (only_name && strcmp(only_name, test->name) != 0) {
            continue;
        }
        JSContext *context = open_engine();
        bool passed = gives_expected(context, test);
        if (counts_blocks) {
            long before = count_blocks(context);
            passed = gives_expected(context, test) && CHECK_INT(count_blocks(context), before) && passed;
        }
        if (!passed) {
            fprintf(stderr, "  in: %s\n", test->name);
        }
        close_engine(context);
    }
}

static void results(void) {
    check_cases(CASES, COUNT(CASES), false);
}

static void results_of_the_patched_engine(void) {
    check_cases(PATCHED_CASES, COUNT(PATCHED_CASES), false);
}

static void leaks(void) {
    check_cases(LEAKS, COUNT(LEAKS), true);
}

int main(int argc, char **argv) {
    only_name = argc > 1 ? argv[1] : NULL;
    RUN(results);
    RUN(leaks);
    if (is_engine_patched()) {
        RUN(results_of_the_patched_engine);
    }
    return check_finish();
}
