/* What `console` hands to the host's log callback. */
#include "support/host.h"

#include <stdio.h>
#include <string.h>

static TJSRuntime *runtime;
static char logged[8192];
static TJSLogLevel last_level;
static size_t last_length;

static void record(TJSLogLevel level, const char *text, size_t length, void *user) {
    (void)user;
    size_t used = strlen(logged);
    snprintf(logged + used, sizeof logged - used, "%s%s", used ? "\n" : "", text);
    last_level = level;
    last_length = length;
}

static const char *output_of(const char *source) {
    logged[0] = '\0';
    TJSEvalOptions options = {.filename = "log.js", .form = TJS_FORM_BODY};
    CHECK_EVAL(runtime, source, &options, "undefined");
    return logged;
}

#define CHECK_LOG(arguments, expected) CHECK_TEXT(output_of("console.log(" arguments ")"), expected)

static void methods_have_levels(void) {
    static const char *const calls[] = {"console.debug(1)", "console.info(1)", "console.warn(1)", "console.error(1)"};
    for (int level = TJS_LOG_DEBUG; level <= TJS_LOG_ERROR; level++) {
        CHECK_TEXT(output_of(calls[level]), "1");
        CHECK_INT(last_level, level);
    }
    output_of("const { log } = console; log('a\\0b')");
    CHECK_INT(last_length, 3);
}

static void format_strings_take_arguments(void) {
    CHECK_LOG("'%s is %d, %i or %f%%', 'it', '4.5px', 4.5, '4.5'", "it is 4, 4 or 4.5%");
    CHECK_LOG("'%o %O %j%c!', 'a', {b: 1}, {c: [2]}, 'color: red'", "'a' { b: 1 } {\"c\":[2]}!");
    CHECK_LOG("'%s %s', 'only'", "only %s");
    CHECK_LOG("'%s', '%s', 'rest', {}", "%s rest {}");
    CHECK_LOG("'%d %s %s', Symbol(), 5n, new Error('e')", "NaN 5n Error: e");
    CHECK_LOG("'100%%'", "100%%");
    CHECK_LOG("", "");
}

static void values_are_readable(void) {
    CHECK_LOG("-0, 1n, null, undefined, Symbol('s'), ['a\\n', \"it's\"]",
              "-0 1n null undefined Symbol(s) [ 'a\\n', \"it's\" ]");
    CHECK_LOG("{'a-b': 1, [Symbol('k')]: 2, get g() { throw 1 }}", "{ 'a-b': 1, g: [Getter], [Symbol(k)]: 2 }");
    CHECK_LOG("{a: {b: {c: {d: 1}, e: [1]}}}", "{ a: { b: { c: [Object], e: [Array] } } }");
    CHECK_LOG("new (class Point { x = 1 }), {__proto__: null}", "Point { x: 1 } [Object: null prototype] {}");
    CHECK_LOG("class A extends Map {}, function f() {}, async () => {}",
              "[class A extends Map] [Function: f] [AsyncFunction (anonymous)]");
    CHECK_LOG("new Map([[{}, 1]]), new Set('a'), new WeakSet",
              "Map(1) { {} => 1 } Set(1) { 'a' } WeakSet { <items unknown> }");
    CHECK_LOG("new Date(0), new Date(NaN), /a/g, Object('s')",
              "1970-01-01T00:00:00.000Z Invalid Date /a/g [String: 's']");
    CHECK_LOG("new Uint8Array([1, 255]), new ArrayBuffer(2)",
              "Uint8Array(2) [ 1, 255 ] ArrayBuffer { [Uint8Contents]: <00 00>, byteLength: 2 }");
    CHECK_LOG("Promise.resolve(4), new Promise(() => {})", "Promise { 4 } Promise { <pending> }");
    CHECK_LOG("Object.assign([1, , , 4], {extra: 5}), new Array(2 ** 32 - 1)",
              "[ 1, <2 empty items>, 4, extra: 5 ] [ <4294967295 empty items> ]");
    CHECK_LOG("new Proxy({a: 1}, {ownKeys() { throw 1 }})", "{ a: 1 }");
    CHECK_LOG("{[Symbol.for('nodejs.util.inspect.custom')]: () => 'mine'}", "mine");
}

static void cycles_are_marked(void) {
    CHECK_TEXT(output_of("const shared = {}; const a = {shared, list: [shared]}; a.list.push(a); console.log(a)"),
               "<ref *1> { shared: {}, list: [ {}, [Circular *1] ] }");
}

static void long_values_are_broken_and_cut(void) {
    CHECK_LOG("{first: 'x'.repeat(40), second: {third: 'y'.repeat(40)}}",
              "{\n  first: 'xxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxx',\n"
              "  second: { third: 'yyyyyyyyyyyyyyyyyyyyyyyyyyyyyyyyyyyyyyyy' }\n}");
    CHECK_CONTAINS(output_of("console.log(new Uint8Array(1e6))"), "0, 0,\n  ... 999900 more items\n]");
}

static void errors_show_their_stack_and_cause(void) {
    const char *text = output_of("console.log(Object.assign(new TypeError('bad', {cause: 1}), {code: 'E'}))");
    CHECK_CONTAINS(text, "TypeError: bad\n    at <anonymous> (log.js:1:");
    CHECK_CONTAINS(text, "[cause]: 1,\n  code: 'E'");
    CHECK_CONTAINS(output_of("function f() { console.trace('here') } f()"), "Trace: here\n    at f (log.js:1:");
}

static void groups_counts_and_timers_keep_state(void) {
    CHECK_TEXT(output_of("console.group('g'); console.log('a\\nb'); console.groupEnd(); console.log('c')"),
               "g\n  a\n  b\nc");
    CHECK_TEXT(output_of("console.count(); console.count(); console.countReset(); console.count()"),
               "default: 1\ndefault: 2\ndefault: 1");
    CHECK_CONTAINS(output_of("console.time('t'); console.timeEnd('t'); console.timeEnd('t')"),
                   "ms\nTimer 't' does not exist");
    CHECK_TEXT(output_of("console.assert(1, 'no'); console.assert(0, 'n=%d', 2)"), "Assertion failed: n=2");
    CHECK_TEXT(output_of("console.dir([[[[1]]]], {depth: null})"), "[ [ [ [ 1 ] ] ] ]");
}

static void tables_line_up(void) {
    CHECK_TEXT(output_of("console.table([{a: 1}, {b: 'é'}, 7])"), "┌─────────┬───┬─────┬────────┐\n"
                                                                  "│ (index) │ a │ b   │ Values │\n"
                                                                  "├─────────┼───┼─────┼────────┤\n"
                                                                  "│ 0       │ 1 │     │        │\n"
                                                                  "│ 1       │   │ 'é' │        │\n"
                                                                  "│ 2       │   │     │ 7      │\n"
                                                                  "└─────────┴───┴─────┴────────┘");
}

int main(void) {
    runtime = TJS_NewRuntime();
    TJS_SetLogCallback(runtime, record, NULL);
    RUN(methods_have_levels);
    RUN(format_strings_take_arguments);
    RUN(values_are_readable);
    RUN(cycles_are_marked);
    RUN(long_values_are_broken_and_cut);
    RUN(errors_show_their_stack_and_cause);
    RUN(groups_counts_and_timers_keep_state);
    RUN(tables_line_up);
    TJS_FreeRuntime(runtime);
    return check_finish();
}
