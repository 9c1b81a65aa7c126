/* Where errors point. In each source, @ stands before the character that must be reported. */
#include "engine/bare_engine.h"

static const char *const EXPRESSIONS[] = {
    "@null.x",
    "1 + @null.x",
    "@missing",
    "1 +\n  @missing",
    "[1, @missing]",
    "({a: 1, @missing})",
    "@Math.a.b",
    "@Math['a'][0]",
    "Math\n  .a\n  .@b",
    "[]\n  .map(x => x)\n  .@nope()",
    "Math.a\n  @[0]",
    "@Math?.a.b",
    "@Math.nope(1,\n 2)",
    "Math.max(1,\n @null.x)",
    "@Math.nope(...[1],\n 2)",
    "Math.max(1, @...null)",
    "[0, @...5]",
    "JSON.parse(\n'1').@a.b",
    "@new Math(\n1)",
    "@new Math",
    "new @Missing(1)",
    "@Math.nope`a${1}\n`",
    "1n @+ 1",
    "1n\n  @* (2 +\n 3)",
    "1n @** 1",
    "1 @in 2",
    "1 @instanceof 2",
    "1, @-Symbol()",
    "@+1n",
    "@~Symbol()",
    "@null.x = (1,\n 2 + 3)",
    "@null[0] = Math\n.PI",
    "@null.x += 1",
    "@null.x ||= 1",
    "@null.x++",
    "++@null.x",
    "delete @null.x",
    "typeof @null.x",
    "true && @null.x",
    "0 ? 1 :\n @null.x",
    "`a\n${1}b${@null.x}`",
    "1, @`${Symbol()}`",
    "(x => @x.y)()",
    "(x =>\n  x + @missing)()",
    "((a, b = @a.x) => 1)()",
    "((a, @{b}) => 1)()",
    "((a, @[b]) => 1)()",
    "(@{a: Math.x} = null)",
    "({a: @null.x} = {})",
    "[@null.x = Math.PI] = []",
    "({@[{toString: null, valueOf: null}]:\n Math.PI})",
    "new (class { a = 1;\n  b = @null.x })",
    "(class { static a = @missing })",
    "(class { static { @null.x } })",
    "(class extends @Math.PI {})",
    "new (class extends Object { constructor() { 1; @this.x } })",
    "new (class { #a; b = @Math.#a })",
    "new (class extends null { constructor() { @super(Math\n.PI) } })",
    "'é€😀' + @null.x",
    "\t@null.x",
    "/é/.test(@missing)",
    "(function () { return (\n  @null.x\n) })()",
    "(function () { return @Math.nope() })()",
    "(function* () { @yield* 1 })().next()",
    "(function (a) { @a++; a })(Symbol())",
    "(function () { var a = Symbol(), b = 1;\n @a += b })()",
    "(function () { var a = Symbol();\n @a++; a })()",
};

static const char *const STATEMENTS[] = {
    "1;\nthrow @new Error(\n'a');\n2",
    "throw @Error('a')",
    "1;\nvar a = @null.x",
    "let a = 1,\n  b = @missing",
    "@a;\nlet a",
    "const a = 1;\n@a = 2;\n3",
    "{ const a = 1;\n@a++;\nMath.PI }",
    "1;\nconst @{a} = null",
    "1;\nlet @[a] = 1",
    "const {a: @{b}} = {}",
    "const [a, @[b]] = [1]",
    "1;\nif (@missing) 1",
    "1;\nwhile (@null.x);",
    "do 1;\nwhile (@null.x)",
    "for (let i = 0; i < 1; @i.a.b) Math.PI",
    "for (let i = 0; @null.x; i++);",
    "for (const a of @Math.PI);",
    "for (const @{a} of [null]);",
    "for (@null.x in {a: 1});",
    "for (const a of @{[Symbol.iterator]: () => ({next: 1})})\n  Math.PI",
    "1;\nswitch (1) {\n case @null.x: }",
    "1;\n@with (null) 1",
    "with ({a: null}) { 1 + @a.x }",
    "with ({a: 1}) { @a() }",
    "with ({}) { a = @missing }",
    "with ({a: 1n}) { @a += 1 }",
    "try { null.x } catch { @missing }",
    "try { 1 } finally { @null.x }",
    "{ using @a = 1 }",
    "function f() { 'use strict';\n  @undeclared = Math.PI }\nf()",
    "1;\r\n2;\r\n @null.x",
    "1;\r2;\r @null.x",
    "1;\u20282;\u2029 @null.x",
    "/* a\r\nb\rc\u2028é */ @null.x",
    "1 // é\u2028@null.x",
    "`a\r\nb\rc\u2029é`, @null.x",
    "'a\\\r\nb\\\rc\\\u2028é', @null.x",
    "'a\u2028b', @null.x",
    "(`\n${1}\n`, [`\n`]), @null.x",
    "`\n`; ({a: `\n`}), @null.x",
};

static const char *const SYNTAX_ERRORS[] = {
    "1 + @* 2",
    "1;\n'é' + @* 2",
    "a @b",
    "x = @/(/",
    "x = @/a/zz",
    "x = @/a\n/",
    "x = @'abc\n",
    "x = @1a",
    "x = @€",
    "x = `a\n b@\\u{`",
    "x = 'ab@\\xZ'",
    "f(1,\n  2 @3)",
    "x = `${1 @2}`",
    "@1 = \n2",
    "@f() + 1 += \n2",
    "@1++",
    "@++\n1",
    "[a, @1] = \n[]",
    "({a: @1} = \n{})",
    "for (@1 of\n []);",
    "let a; let @a\n= 1",
    "let a; const {b, @a\n} = {}",
    "let a; let [@a\n] = []",
    "let a; class @a {\n}",
    "{ let a; function @a\n() {} }",
    "const @a\n;",
    "@break\n;",
    "@continue\n;",
    "a: { break @b }",
    "(a, @a) =>\n1",
    "function f(a, @a) {\n'use strict' }",
    "function f(@eval) {\n'use strict' }",
    "function @eval() {\n'use strict' }",
    "({__proto__: 1, @__proto__: 2\n})",
    "class A { #a; @#a\n}",
    "class A { constructor() {} @constructor\n() {} }",
    "class A { m() { @this.#b } }",
    "({ m() { @super\n() } })",
    "class A { m() { @delete a\n} }",
    "@import.meta",
    "@throw\n1",
};

/* These depend on being the whole source. */
static const char *const WHOLE_SCRIPTS[] = {
    "#!/bin/tjs\n @null.x", "#!é\r\n@null.x", "#!\u2028 @null.x", "\xEF\xBB\xBF@null.x", "f(1,\n  @", "1 @/* a\n",
    "1;\nlet @NaN",
};

static const char *const MODULES[] = {
    "let a;\nexport {a, @b};\n1", "let a;\nexport {a, @a};\n1", "import {a, @a\n} from 'm'",
    "await 1;\n@null.x",          "export default @null.x",     "for await (const a of @1);",
};

static const char *const JSON_TEXTS[] = {
    "@x", "{\"é\": @x}", "[1,\r\n\r\n 2 @3]", "[\n\n\"é\\@q\"]", "[1.@]", "1\n @2", "[1,\n@",
};

typedef struct {
    const char *prefix;
    const char *suffix;
    int first_line;
} Wrapper;

static const Wrapper PLAIN = {"", "", 1};
static const Wrapper BLOCKS[] = {
    {"", "", 42},
    {"", "", -1},
    {"with({}){\n", "\n}", -1},
    {"with({})with({}){\n\n", "\n}", -2},
    {"if(1){\n", "\n}", -7},
};
static const Wrapper RETURNS = {"with({})(function(){return(\n", "\n)})()", 9};

static const char FROM_CALL_SITES[] =
    "Error.prepareStackTrace = (error, sites) =>"
    "  sites.map(site => `${site.getFileName()}:${site.getLineNumber()}:${site.getColumnNumber()}`).join('\\n')";

/* Takes the @ out of `source`, and writes where it stood. */
static void take_marker(char *source, int line, char *position, size_t size) {
    int column = 1;
    char *marker = strchr(source, '@');
    for (const char *at = source; at < marker; at++) {
        if (*at == '\n' || (*at == '\r' && at[1] != '\n') || !strncmp(at, "\u2028", 3) || !strncmp(at, "\u2029", 3)) {
            line++;
            column = 1;
        } else if ((*at & 0xC0) != 0x80 && strncmp(at, "\xEF\xBB\xBF", 3) != 0) {
            column++;
        }
    }
    memmove(marker, marker + 1, strlen(marker));
    snprintf(position, size, "test.js:%d:%d", line, column);
}

/* Frees `error`, and checks its innermost frame in test.js. */
static void check_position(JSContext *context, JSValue error, const char *expected, const char *marked) {
    const char *frame = strstr(text_of(context, JS_GetPropertyStr(context, error, "stack")), "test.js");
    char actual[64];
    snprintf(actual, sizeof(actual), "%.*s", frame ? (int)strcspn(frame, ")\n") : 0, frame ? frame : "");
    if (!CHECK_TEXT(actual, expected)) {
        fprintf(stderr, "  in: %s\n  %s\n", marked, text_of(context, JS_DupValue(context, error)));
    }
    JS_FreeValue(context, error);
}

static void check_all(const char *const *cases, size_t count, Wrapper wrapper, int flags, bool uses_call_sites) {
    for (size_t i = 0; i < count; i++) {
        char source[256];
        char expected[64];
        snprintf(source, sizeof(source), "%s%s%s", wrapper.prefix, cases[i], wrapper.suffix);
        take_marker(source, wrapper.first_line, expected, sizeof(expected));
        JSContext *context = open_engine();
        if (uses_call_sites) {
            JS_FreeValue(context, evaluate(context, FROM_CALL_SITES));
        }
        JSEvalOptions options = {
            .version = JS_EVAL_OPTIONS_VERSION,
            .eval_flags = flags,
            .filename = "test.js",
            .line_num = wrapper.first_line,
        };
        check_position(context, settle(context, JS_Eval2(context, source, strlen(source), &options)), expected,
                       cases[i]);
        close_engine(context);
    }
}

static void check_scripts(Wrapper wrapper, bool uses_call_sites) {
    check_all(EXPRESSIONS, COUNT(EXPRESSIONS), wrapper, JS_EVAL_TYPE_GLOBAL, uses_call_sites);
    check_all(STATEMENTS, COUNT(STATEMENTS), wrapper, JS_EVAL_TYPE_GLOBAL, uses_call_sites);
    check_all(SYNTAX_ERRORS, COUNT(SYNTAX_ERRORS), wrapper, JS_EVAL_TYPE_GLOBAL, uses_call_sites);
}

static void in_stacks(void) {
    check_scripts(PLAIN, false);
    check_all(WHOLE_SCRIPTS, COUNT(WHOLE_SCRIPTS), PLAIN, JS_EVAL_TYPE_GLOBAL, false);
    check_all(MODULES, COUNT(MODULES), PLAIN, JS_EVAL_TYPE_MODULE, false);
}

static void in_call_sites(void) {
    check_scripts(PLAIN, true);
}

static void in_wrappers_and_from_any_first_line(void) {
    for (size_t i = 0; i < COUNT(BLOCKS); i++) {
        check_scripts(BLOCKS[i], false);
    }
    check_all(EXPRESSIONS, COUNT(EXPRESSIONS), RETURNS, JS_EVAL_TYPE_GLOBAL, false);
}

static void in_json(void) {
    JSContext *context = open_engine();
    for (size_t i = 0; i < COUNT(JSON_TEXTS); i++) {
        char text[64];
        char expected[64];
        snprintf(text, sizeof(text), "%s", JSON_TEXTS[i]);
        take_marker(text, 1, expected, sizeof(expected));
        check_position(context, settle(context, JS_ParseJSON(context, text, strlen(text), "test.js")), expected,
                       JSON_TEXTS[i]);
    }
    CHECK_CONTAINS(text_of(context, settle(context, evaluate(context, "JSON.parse('[\\n\\n\"é\", 1.]')"))),
                   "at position 10 (line 3 column 8)");
    close_engine(context);
}

static void in_every_frame_after_a_bytecode_round_trip(void) {
    static const char source[] = "function f() {\n  return 1 + null.x;\n}\n[1].map(x => x +\n  f(x));";
    JSContext *context = open_engine();
    JSEvalOptions options = {
        .version = JS_EVAL_OPTIONS_VERSION,
        .eval_flags = JS_EVAL_FLAG_COMPILE_ONLY,
        .filename = "test.js",
        .line_num = -2,
    };
    JSValue compiled = JS_Eval2(context, source, strlen(source), &options);
    size_t size;
    uint8_t *bytes = JS_WriteObject(context, &size, compiled, JS_WRITE_OBJ_BYTECODE);
    JSValue error =
        settle(context, JS_EvalFunction(context, JS_ReadObject(context, bytes, size, JS_READ_OBJ_BYTECODE)));
    CHECK_TEXT(text_of(context, JS_GetPropertyStr(context, error, "stack")),
               "    at f (test.js:-1:14)\n    at <anonymous> (test.js:2:3)\n    at map (native)\n"
               "    at <eval> (test.js:1:1)\n");
    JS_FreeValue(context, error);
    JS_FreeValue(context, compiled);
    js_free(context, bytes);
    close_engine(context);
}

/* A look-up that rescanned the line would take hours here, not a second. */
static void at_the_end_of_a_long_line(void) {
    JSContext *context = open_engine();
    JSValue error = settle(context, evaluate(context, "eval('var é;' + '(é);'.repeat(250000) + 'null.x')"));
    CHECK_CONTAINS(text_of(context, JS_GetPropertyStr(context, error, "stack")), ":1:1000007)");
    JS_FreeValue(context, error);
    close_engine(context);
}

int main(void) {
    if (!is_engine_patched()) {
        return EXIT_SKIPPED;
    }
    RUN(in_stacks);
    RUN(in_call_sites);
    RUN(in_wrappers_and_from_any_first_line);
    RUN(in_json);
    RUN(in_every_frame_after_a_bytecode_round_trip);
    RUN(at_the_end_of_a_long_line);
    return check_finish();
}
