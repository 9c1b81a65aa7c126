/* What TJS_Eval() and compiled snippets evaluate to. */
#include "support/host.h"

#include <stdlib.h>
#include <string.h>

static TJSRuntime *runtime;
static JSContext *ctx;
static JSValue scopes[2];
static const TJSEvalOptions scoped = {TJS_EVAL_OPTIONS_VERSION, .scopes = scopes, .scope_count = 2};

static void set_scopes(const char *inner, const char *outer) {
    JS_FreeValue(ctx, scopes[0]);
    JS_FreeValue(ctx, scopes[1]);
    scopes[0] = host_eval(runtime, inner, NULL);
    scopes[1] = host_eval(runtime, outer, NULL);
}

static TJSEvalOptions scoped_as(TJSEvalForm form) {
    TJSEvalOptions options = scoped;
    options.form = (int)form;
    return options;
}

static void reads_only_the_slice(void) {
    char *exact = malloc(5);
    memcpy(exact, "6 * 7junk", 5); // NOLINT(bugprone-not-null-terminated-result)
    CHECK_TEXT(host_text(runtime, TJS_Eval(runtime, exact, 5, NULL)), "42");
    CHECK_TEXT(host_text(runtime, TJS_Eval(runtime, exact, 1, &scoped)), "6");
    free(exact);
    CHECK_TEXT(host_text(runtime, TJS_Eval(runtime, NULL, 0, NULL)), "undefined");
    CHECK_TEXT(host_text(runtime, TJS_Eval(runtime, "'a\0b'.length", 12, NULL)), "3");
}

static void plain_scripts_share_their_declarations(void) {
    CHECK_EVAL(runtime, "let shared = 20; function twice(n) { return 2 * n }", NULL, "undefined");
    CHECK_EVAL(runtime, "twice(shared + 1)", NULL, "42");
}

static void scopes_are_searched_innermost_first(void) {
    set_scopes("globalThis.inner = {a: 1, who() { return this === inner }}", "globalThis.outer = {a: 2, b: 3}");
    CHECK_EVAL(runtime, "[a, b, typeof c, Math.abs(-4), who()].join()", &scoped, "1,3,undefined,4,true");
    CHECK_EVAL(runtime, "a = 10; b += 10; [inner.a, outer.a, outer.b, 'b' in inner].join()", &scoped, "10,2,13,false");
    CHECK_EVAL(runtime, "if (a > 5) { 'big' } else { 'small' }", &scoped, "big");
    CHECK_EVAL(runtime, "globalThis.later = () => a + b; 0", &scoped, "0");
    CHECK_EVAL(runtime, "let own = 1; later()", &scoped, "23");
    CHECK_EVAL(runtime, "[later(), typeof a, typeof own].join()", NULL, "23,undefined,undefined");
}

static void a_scope_sees_only_the_snippets_names(void) {
    set_scopes("({})", "globalThis.seen = new Set;"
                       "new Proxy({}, {has: (_, key) => seen.add(key), get: (_, key) => key === 'x' ? 5 : undefined})");
    CHECK_EVAL(runtime, "x", &scoped, "5");
    CHECK_EVAL(runtime, "[...seen].join()", NULL, "x");
}

static void this_is_the_given_object(void) {
    set_scopes("({name: 'inner'})", "({name: 'self'})");
    for (int form = TJS_FORM_SCRIPT; form <= TJS_FORM_EXPRESSION; form++) {
        TJSEvalOptions options = scoped_as((TJSEvalForm)form);
        CHECK_EVAL(runtime, "this === globalThis", &options, "true");
        options.this_obj = &scopes[1];
        CHECK_EVAL(runtime, "name + (() => this.name)()", &options, "innerself");
        options.scope_count = 0;
        CHECK_EVAL(runtime, "this.name", &options, "self");
    }
}

static void forms_read_text_differently(void) {
    set_scopes("({a: 4})", "({})");
    TJSEvalOptions expression = scoped_as(TJS_FORM_EXPRESSION);
    TJSEvalOptions body = scoped_as(TJS_FORM_BODY);
    CHECK_EVAL(runtime, "{a: a}", &scoped, "4");
    CHECK_EVAL(runtime, "{a: a}", &expression, "[object Object]");
    CHECK_EVAL(runtime, "var local = a; if (a) { return local + 1 }", &body, "5");
    CHECK_EVAL(runtime, "typeof local", NULL, "undefined");
    CHECK_CONTAINS(host_text(runtime, host_eval(runtime, "return 1", &scoped)), "SyntaxError");
}

static void a_final_comment_is_harmless(void) {
    TJSEvalOptions expression = scoped_as(TJS_FORM_EXPRESSION);
    TJSEvalOptions body = scoped_as(TJS_FORM_BODY);
    CHECK_EVAL(runtime, "1 // one", NULL, "1");
    CHECK_EVAL(runtime, "1 // one }", &scoped, "1");
    CHECK_EVAL(runtime, "1 // one )", &expression, "1");
    CHECK_EVAL(runtime, "return 1 // one }", &body, "1");
}

static void unbalanced_text_runs_nothing(void) {
    static const char *const sources[] = {
        "ran++ }",
        "ran++; {",
        "ran++ } {",
        "ran++ }; ran++; {",
        "ran++) + (ran++",
        "ran++], [ran++",
        "ran++ }, ran++, function () {",
        "ran++ }:0; ran++; 1?function () {",
        "ran++ )}:0; ran++; 1?function () { return (0",
        "ran++ }, b() {",
        "ran++; /*",
        "ran++; `",
        "ran++; if (ran)",
    };
    CHECK_EVAL(runtime, "globalThis.ran = 0", NULL, "0");
    for (size_t i = 0; i < sizeof sources / sizeof *sources; i++) {
        for (int variant = 0; variant < 3 * 2 * 2 * 2; variant++) {
            TJSEvalOptions options = scoped_as((TJSEvalForm)(variant % 3));
            options.scope_count = variant / 3 % 2;
            options.this_obj = variant / 6 % 2 ? scopes : NULL;
            options.eval_flags = variant / 12 ? JS_EVAL_FLAG_STRICT : 0;
            CHECK(JS_IsException(host_eval(runtime, sources[i], &options)));
            CHECK_INT(host_error_kind(runtime), TJS_ERROR_SYNTAX);
            CHECK(!TJS_Compile(runtime, sources[i], strlen(sources[i]), &options));
            CHECK_INT(host_error_kind(runtime), TJS_ERROR_SYNTAX);
        }
    }
    CHECK_EVAL(runtime, "ran", NULL, "0");
}

static void strict_code_works_in_scopes(void) {
    set_scopes("globalThis.inner = {a: 4}", "({})");
    TJSEvalOptions strict = scoped;
    strict.eval_flags = JS_EVAL_FLAG_STRICT;
    CHECK_EVAL(runtime, "a + 1; // five", &strict, "5");
    CHECK_EVAL(runtime, "/* first */ 'use strict'\na + 1", &scoped, "5");
    CHECK_EVAL(runtime, "'use strict'\n.length", &scoped, "10");
    CHECK_EVAL(runtime, "undeclared = 1", &strict, "ReferenceError: undeclared is not defined");
    CHECK_EVAL(runtime, "'use strict'; a = 7; undeclared = 1", &scoped, "ReferenceError: undeclared is not defined");
    CHECK_EVAL(runtime, "inner.a", NULL, "7");
}

static void async_snippets_give_a_promise_of_their_value(void) {
    set_scopes("({a: 4})", "({})");
    for (int form = TJS_FORM_SCRIPT; form <= TJS_FORM_BODY; form++) {
        TJSEvalOptions options = scoped_as((TJSEvalForm)form);
        options.eval_flags = JS_EVAL_FLAG_ASYNC;
        JSValue promise =
            host_eval(runtime, form == TJS_FORM_BODY ? "return (await a) + 1" : "(await a) + 1", &options);
        CHECK_TEXT(host_text(runtime, TJS_Await(runtime, promise, 0)), "5");
        JS_FreeValue(ctx, promise);
    }
}

static JSValue evaluate_nested(JSContext *context, JSValueConst this_obj, int argc, JSValueConst *argv) {
    (void)this_obj;
    (void)argc;
    const char *source = JS_ToCString(context, argv[0]);
    TJSEvalOptions options = {.filename = "nested.qml", .line_num = 5, .scopes = &scopes[1], .scope_count = 1};
    JSValue result = host_eval(runtime, source, &options);
    JS_FreeCString(context, source);
    return result;
}

static void a_getter_may_evaluate(void) {
    host_set_function(runtime, "nested", evaluate_nested);
    set_scopes("({x: 1, get width() { return nested('x * 2') }, get bad() { return nested('throw 3') }})", "({x: 20})");
    CHECK_EVAL(runtime, "x + width + x", &scoped, "42");
    CHECK(JS_IsException(host_eval(runtime, "bad", &scoped)));
    CHECK_TEXT(host_error_position(runtime), "nested.qml:5:1");
}

static void a_snippet_runs_in_different_scopes(void) {
    const char *source = "let sum = a + b; globalThis.kept ||= () => a; sum + (this.bonus ?? 0)";
    TJSSnippet *snippet = TJS_Compile(runtime, source, strlen(source), NULL);
    set_scopes("({a: 1})", "({b: 2})");
    CHECK_TEXT(host_text(runtime, TJS_RunSnippet(snippet, &scoped)), "3");

    set_scopes("({a: 10, b: 20, bonus: 100})", "({bonus: 200})");
    TJSEvalOptions options = {.scopes = scopes, .scope_count = 1, .this_obj = &scopes[0]};
    CHECK_TEXT(host_text(runtime, TJS_RunSnippet(snippet, &options)), "130");
    options.this_obj = &scopes[1];
    CHECK_TEXT(host_text(runtime, TJS_RunSnippet(snippet, &options)), "230");
    options.this_obj = NULL;
    CHECK_TEXT(host_text(runtime, TJS_RunSnippet(snippet, &options)), "30");
    CHECK_TEXT(host_text(runtime, TJS_RunSnippet(snippet, NULL)), "ReferenceError: a is not defined");
    CHECK_EVAL(runtime, "[kept(), Error.stackTraceLimit, Error.prepareStackTrace].join()", NULL, "1,10,");
    TJS_FreeSnippet(snippet);
}

/* A tagged template has one object for each compilation, which shows whether a run compiled again. */
static void a_snippet_compiles_once(void) {
    const char *source = "sites.add((strings => strings)`site`).size + this.bonus";
    CHECK_EVAL(runtime, "globalThis.sites = new Set; 0", NULL, "0");
    TJSSnippet *snippet = TJS_Compile(runtime, source, strlen(source), &scoped);
    TJSEvalOptions options = scoped;
    options.this_obj = &scopes[0];
    for (int run = 0; run < 3; run++) {
        CHECK_TEXT(host_text(runtime, TJS_RunSnippet(snippet, &options)), "101");
    }
    TJS_FreeSnippet(snippet);
}

static void a_snippet_gets_its_this_without_touching_error(void) {
    TJSRuntime *other = TJS_NewRuntime();
    CHECK_EVAL(other,
               "var sites = new Set, touches = 0, count = {get() { touches++ }, set() { touches++ }};"
               "Object.defineProperties(Error, {prepareStackTrace: count, stackTraceLimit: count}); 0",
               NULL, "0");
    const char *source = "[sites.add((strings => strings)`site`).size, touches, this].join()";
    TJSSnippet *snippet = TJS_Compile(other, source, strlen(source), NULL);
    JSValue self = JS_NewInt32(TJS_GetJSContext(other), 21);
    for (int run = 0; run < 2; run++) {
        CHECK_TEXT(host_text(other, TJS_RunSnippet(snippet, &(TJSEvalOptions){.this_obj = &self})), "1,0,21");
    }
    TJS_FreeSnippet(snippet);
    TJS_FreeRuntime(other);
}

static void a_snippet_survives_tampering_and_its_runtime(void) {
    TJSRuntime *other = TJS_NewRuntime();
    CHECK_EVAL(other, "delete Error.prepareStackTrace", NULL, "true");
    TJSSnippet *snippet = TJS_Compile(other, "let n = this * 2; n", 19, NULL);
    JSValue self = JS_NewInt32(TJS_GetJSContext(other), 21);
    for (int run = 0; run < 2; run++) {
        CHECK_TEXT(host_text(other, TJS_RunSnippet(snippet, &(TJSEvalOptions){.this_obj = &self})), "42");
    }
    TJS_FreeRuntime(other);
    CHECK(JS_IsException(TJS_RunSnippet(snippet, NULL)));
    TJS_FreeSnippet(snippet);
}

static void check_refused(TJSEvalOptions options, const char *reason) {
    CHECK_CONTAINS(host_text(runtime, host_eval(runtime, "1", &options)), reason);
}

static void bad_options_are_named(void) {
    JSValue number = JS_NewInt32(ctx, 1);
    check_refused((TJSEvalOptions){.version = TJS_EVAL_OPTIONS_VERSION + 1}, "version 2 is newer");
    check_refused((TJSEvalOptions){.line_num = -1}, "line_num");
    check_refused((TJSEvalOptions){.col_num = 1 << 30}, "col_num");
    check_refused((TJSEvalOptions){.form = 9}, "form");
    check_refused((TJSEvalOptions){.eval_flags = JS_EVAL_TYPE_DIRECT}, "eval_flags");
    check_refused((TJSEvalOptions){.scope_count = 1}, "scopes is NULL");
    check_refused((TJSEvalOptions){.scopes = &number, .scope_count = 1}, "scopes[0] is not an object");
    check_refused((TJSEvalOptions){.eval_flags = JS_EVAL_TYPE_MODULE, .this_obj = &number}, "a module takes no");
}

int main(void) {
    runtime = TJS_NewRuntime();
    ctx = TJS_GetJSContext(runtime);
    scopes[0] = JS_NewObject(ctx);
    scopes[1] = JS_NewObject(ctx);
    RUN(reads_only_the_slice);
    RUN(plain_scripts_share_their_declarations);
    RUN(scopes_are_searched_innermost_first);
    RUN(a_scope_sees_only_the_snippets_names);
    RUN(this_is_the_given_object);
    RUN(forms_read_text_differently);
    RUN(a_final_comment_is_harmless);
    RUN(unbalanced_text_runs_nothing);
    RUN(strict_code_works_in_scopes);
    RUN(async_snippets_give_a_promise_of_their_value);
    RUN(a_getter_may_evaluate);
    RUN(a_snippet_runs_in_different_scopes);
    RUN(a_snippet_compiles_once);
    if (IS_ENGINE_PATCHED) {
        RUN(a_snippet_gets_its_this_without_touching_error);
    }
    RUN(a_snippet_survives_tampering_and_its_runtime);
    RUN(bad_options_are_named);
    JS_FreeValue(ctx, scopes[0]);
    JS_FreeValue(ctx, scopes[1]);
    TJS_FreeRuntime(runtime);
    return check_finish();
}
