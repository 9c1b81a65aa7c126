/* Snippets report the position that they have in the host's file. */
#include "support/host.h"

#include <stdio.h>
#include <string.h>

static TJSRuntime *runtime;
static JSContext *ctx;

static TJSEvalOptions at(int line, int column) {
    return (TJSEvalOptions){TJS_EVAL_OPTIONS_VERSION, .filename = "main.qml", .line_num = line, .col_num = column};
}

static const char *failure_position(const char *source, TJSEvalOptions options) {
    JSValue result = host_eval(runtime, source, &options);
    JS_FreeValue(ctx, result);
    if (!JS_IsException(result)) {
        TJS_Run(runtime);
    }
    return host_error_position(runtime);
}

static void engine_evaluates_at_a_line(void) {
    JSEvalOptions options = {JS_EVAL_OPTIONS_VERSION, .filename = "raw.js", .line_num = 7};
    CHECK(JS_IsException(JS_Eval2(ctx, "\n  missing", 10, &options)));
    CHECK_TEXT(host_error_position(runtime), "raw.js:8:3");

    JSValue self = host_eval(runtime, "({name: 'me'})", NULL);
    CHECK_TEXT(host_text(runtime, JS_EvalThis2(ctx, self, "this.name", 9, &options)), "me");
    JS_FreeValue(ctx, self);
}

/* Each way of running a snippet wraps it differently. */
static void every_wrapper_keeps_the_position(void) {
    static const int lines[] = {1, 2, 3, 42};
    JSValue scope = JS_NewObject(ctx);
    for (int variant = 0; variant < 4 * 2 * 2 * 2 * 3 * 2; variant++) {
        int line = lines[variant % 4];
        TJSEvalOptions options = at(line, 17);
        options.scopes = &scope;
        options.scope_count = variant / 4 % 2;
        options.this_obj = variant / 8 % 2 ? &scope : NULL;
        options.eval_flags = variant / 16 % 2 ? JS_EVAL_FLAG_STRICT : 0;
        options.form = variant / 32 % 3;
        char expected[32];
        snprintf(expected, sizeof expected, "main.qml:%d:17", line);
        if (variant / 96) {
            TJSSnippet *snippet = TJS_Compile(runtime, "absent", 6, &options);
            CHECK(JS_IsException(TJS_RunSnippet(snippet, &options)));
            CHECK_TEXT(host_error_position(runtime), expected);
            TJS_FreeSnippet(snippet);
        } else {
            CHECK_TEXT(failure_position("absent", options), expected);
        }
    }
    JS_FreeValue(ctx, scope);
}

static void later_lines_are_not_shifted(void) {
    CHECK_TEXT(failure_position("1;\n  absent", at(42, 17)), "main.qml:43:3");
    CHECK_TEXT(failure_position("1;\r\n  absent", at(42, 17)), "main.qml:43:3");
    CHECK_TEXT(failure_position("#!/bin/tjs\nabsent", at(42, 17)), "main.qml:43:1");
    CHECK_TEXT(failure_position("\xEF\xBB\xBFnull.x", at(0, 0)), "main.qml:1:1");
}

static void modules_keep_the_position(void) {
    TJSEvalOptions options = at(42, 17);
    options.eval_flags = JS_EVAL_TYPE_MODULE;
    CHECK_TEXT(failure_position("absent", options), "main.qml:42:17");
    CHECK_TEXT(failure_position("await 0;\nabsent", options), "main.qml:43:1");
    CHECK_TEXT(failure_position("throw 7", options), "main.qml:42:17");
}

#ifdef TXIKI_ENGINE_PATCHED
static void far_columns_are_exact(void) {
    CHECK_TEXT(failure_position("absent", at(42, 2)), "main.qml:42:2");
    CHECK_TEXT(failure_position("[1].map((a, b) => absent)", at(42, 5000000)), "main.qml:42:5000018");
    CHECK_TEXT(failure_position("1 + * 2", at(1, 5000000)), "main.qml:1:5000004");
    /* The column is the snippet's alone, and not that of the code which it evaluates. */
    TJSEvalOptions options = at(42, 5000000);
    CHECK_EVAL(runtime, "eval('new Error().stack').includes('<input>:1:1')", &options, "true");
}

static void columns_count_characters(void) {
    CHECK_TEXT(failure_position("'é€😀'; absent", at(5, 10)), "main.qml:5:17");
}
#endif

static void syntax_errors_point_at_the_token(void) {
    JSValue scope = JS_NewObject(ctx);
    for (int form = TJS_FORM_SCRIPT; form <= TJS_FORM_BODY; form++) {
        TJSEvalOptions options = at(42, 17);
        options.form = form;
        options.scopes = &scope;
        options.scope_count = 1;
        CHECK_TEXT(failure_position("1 + * 2", options), "main.qml:42:21");
        CHECK_TEXT(failure_position("1 +", options), "main.qml:42:20");
        options.this_obj = &scope;
        CHECK_TEXT(failure_position("f(1,\n2", options), "main.qml:43:2");
    }
    JS_FreeValue(ctx, scope);
}

static void later_errors_keep_the_position(void) {
    CHECK_TEXT(failure_position("setTimeout(() => absent)", at(42, 17)), "main.qml:42:34");
    CHECK_TEXT(failure_position("Promise.resolve().then(() =>\n absent)", at(42, 17)), "main.qml:43:2");
    CHECK_TEXT(failure_position("queueMicrotask(() => absent)", at(42, 17)), "main.qml:42:38");
}

static void thrown_values_fall_back_to_the_snippet(void) {
    CHECK_TEXT(failure_position("1;\nthrow 'text'", at(42, 17)), "main.qml:42:17");
    CHECK_TEXT(failure_position("throw 'text'", at(9, 3)), "main.qml:9:3");
    CHECK_TEXT(failure_position("setTimeout(() => setTimeout(() => { throw 1 }))", at(10, 4)), "main.qml:10:4");
    CHECK_TEXT(failure_position("Promise.reject(null)", at(11, 5)), "main.qml:11:5");
}

static void interleaved_jobs_keep_their_own_snippet(void) {
    TJSEvalOptions first = at(1, 2);
    TJSEvalOptions second = at(3, 4);
    JS_FreeValue(ctx, host_eval(runtime, "(async () => { await 0; await 0; await 0; throw 'late' })()", &first));
    JS_FreeValue(ctx, host_eval(runtime, "(async () => { await 0; throw 'early' })()", &second));
    CHECK_INT(TJS_Run(runtime), -1);
    CHECK_TEXT(host_error_position(runtime), "main.qml:3:4");
    CHECK_INT(TJS_Run(runtime), -1);
    CHECK_TEXT(host_error_position(runtime), "main.qml:1:2");
    CHECK_INT(TJS_Run(runtime), 0);
}

static void functions_keep_the_place_of_their_definition(void) {
    TJSEvalOptions definition = at(10, 5);
    JS_FreeValue(ctx, host_eval(runtime, "function helper() { absent }", &definition));
    TJSEvalOptions use = at(30, 9);
    use.filename = "C:\\Program Files (x86)\\é:1.qml";
    CHECK(JS_IsException(host_eval(runtime, "[1].map(helper)", &use)));

    TJSError *error = TJS_TakeError(runtime);
    if (CHECK_INT(error->frame_count, 3)) {
        CHECK_TEXT(error->frames[0].function_name, "helper");
        CHECK_TEXT(error->frames[0].filename, "main.qml");
        CHECK_INT(error->frames[0].line_num, 10);
        CHECK_INT(error->frames[0].col_num, 25);
        CHECK_TEXT(error->frames[1].function_name, "map");
        CHECK_TEXT(error->frames[1].filename, "");
        CHECK_TEXT(error->frames[2].function_name, "");
        CHECK_TEXT(error->frames[2].filename, use.filename);
        CHECK_INT(error->frames[2].line_num, 30);
    }
    TJS_FreeError(error);
}

static void errors_inside_the_runtime_point_at_the_caller(void) {
    CHECK_CONTAINS(failure_position("JSON.parse('{')", at(42, 17)),
                   IS_ENGINE_PATCHED ? "main.qml:42:17" : "main.qml:42:");
    CHECK_TEXT(failure_position("setTimeout()", at(42, 17)), "main.qml:42:17");
}

int main(void) {
    runtime = TJS_NewRuntime();
    ctx = TJS_GetJSContext(runtime);
    RUN(engine_evaluates_at_a_line);
    RUN(every_wrapper_keeps_the_position);
    RUN(later_lines_are_not_shifted);
    RUN(modules_keep_the_position);
#ifdef TXIKI_ENGINE_PATCHED
    RUN(columns_count_characters);
    RUN(far_columns_are_exact);
#endif
    RUN(syntax_errors_point_at_the_token);
    RUN(later_errors_keep_the_position);
    RUN(thrown_values_fall_back_to_the_snippet);
    RUN(interleaved_jobs_keep_their_own_snippet);
    RUN(functions_keep_the_place_of_their_definition);
    RUN(errors_inside_the_runtime_point_at_the_caller);
    TJS_FreeRuntime(runtime);
    return check_finish();
}
