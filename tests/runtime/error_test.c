/* What a host learns of errors, and how they reach it. */
#include "support/host.h"

#include <stdio.h>
#include <string.h>

static TJSRuntime *runtime;

typedef struct Seen {
    char messages[256];
    bool may_continue;
} Seen;

static TJSError *error_of(const char *source) {
    CHECK(JS_IsException(host_eval(runtime, source, &(TJSEvalOptions){.filename = "a.js"})));
    return TJS_TakeError(runtime);
}

static void values_that_are_no_errors_become_text(void) {
    CHECK_EVAL(runtime, "throw 'text'", NULL, ": text");
    CHECK_EVAL(runtime, "throw undefined", NULL, ": undefined");
    CHECK_EVAL(runtime, "throw null", NULL, ": null");
    CHECK_EVAL(runtime, "throw Symbol('s')", NULL, ": Symbol(s)");
    CHECK_EVAL(runtime, "throw {code: 7}", NULL, ": {\"code\":7}");
    CHECK_EVAL(runtime, "throw {name: 'Own', message: 'made'}", NULL, "Own: made");
    CHECK_EVAL(runtime, "{ const o = {__proto__: null}; o.o = o; throw o }", NULL,
               ": a value that cannot be shown as text");
    CHECK(!TJS_TakeError(runtime));
}

static void hostile_getters_do_no_harm(void) {
    CHECK_EVAL(runtime, "throw Object.defineProperty(new Error('m'), 'name', {get() { throw 1 }})", NULL, "Error: m");
    CHECK_EVAL(runtime, "throw Object.defineProperty(new Error('m'), 'stack', {get() { for (;;); }})", NULL,
               "Error: m");
    CHECK(!TJS_TakeError(runtime));
}

static void causes_are_chained(void) {
    TJSError *error =
        error_of("const root = new RangeError('root', {cause: 5});\nthrow new Error('top', {cause: root})");
    CHECK_INT(error->line_num, 2);
    CHECK_TEXT(error->cause->name, "RangeError");
    CHECK_INT(error->cause->line_num, 1);
    CHECK_TEXT(error->cause->cause->message, "5");
    CHECK(!error->cause->cause->cause);
    TJS_FreeError(error);

    error = error_of("{ const e = new Error('loop'); e.cause = e; throw e }");
    CHECK(!error->cause);
    TJS_FreeError(error);
}

static void check_rendering(const char *source, const char *expected) {
    TJSError *error = error_of(source);
    char *text = TJS_FormatError(error, source, strlen(source));
    CHECK_CONTAINS(text, expected);
    TJS_FreeString(text);
    TJS_FreeError(error);
}

static void rendering_shows_the_line_and_a_caret(void) {
    check_rendering("1;\r\n\t2; null.x\r\n3", "a.js:2:5: TypeError: cannot read property 'x' of null\n"
                                              "    2 | \t2; null.x\n"
                                              "      | \t   ^\n"
                                              "    at a.js:2:5");
    check_rendering("throw new Error('top', {cause: 'why'})", "\ncaused by thrown value: why");
    check_rendering("'\x1b[2J'; null.x", "| '?[2J'; null.x\n");
#ifdef TXIKI_ENGINE_PATCHED
    check_rendering("'é漢'; null.x", "| 'é漢'; null.x\n      |        ^");
#endif

    char minified[1024];
    snprintf(minified, sizeof minified, "%400s;null.x;%400s", "0", "0");
    TJSError *error = error_of(minified);
    char *text = TJS_FormatError(error, minified, strlen(minified));
    const char *code = strstr(text, "| ...");
    const char *pointer = strstr(code + 1, "| ");
    CHECK_INT(strchr(pointer, '^') - pointer, strstr(code, "null.x") - code);
    CHECK(strlen(text) < 400);
    TJS_FreeString(text);
    TJS_FreeError(error);
}

static bool record(TJSRuntime *from, const TJSError *error, JSValueConst value, void *user) {
    Seen *seen = user;
    CHECK(from == runtime && JS_IsError(value));
    size_t length = strlen(seen->messages);
    snprintf(seen->messages + length, sizeof seen->messages - length, "%s;", error->message);
    return seen->may_continue;
}

static void callbacks_see_uncaught_errors_and_rejections(void) {
    Seen errors = {.may_continue = true};
    Seen rejections = {.may_continue = true};
    TJS_SetUncaughtErrorCallback(runtime, record, &errors);
    TJS_SetUnhandledRejectionCallback(runtime, record, &rejections);
    CHECK_EVAL(runtime,
               "setTimeout(() => { throw new Error('timer') });"
               "queueMicrotask(() => { throw new Error('job') });"
               "Promise.reject(new Error('lost'));"
               "{ const late = Promise.reject(new Error('found')); queueMicrotask(() => late.catch(() => {})) }"
               "Promise.allSettled(Array.from({length: 1000}, () => Promise.reject(new Error('many')))); 0",
               NULL, "0");
    CHECK_INT(TJS_Run(runtime), 0);
    CHECK_TEXT(errors.messages, "job;timer;");
    CHECK_TEXT(rejections.messages, "lost;");

    TJS_SetUnhandledRejectionCallback(runtime, NULL, NULL);
    errors = (Seen){.may_continue = false};
    CHECK_EVAL(runtime, "Promise.reject(new Error('fatal')); setTimeout(() => globalThis.resumed = 1); 0", NULL, "0");
    CHECK_INT(TJS_Run(runtime), -1);
    CHECK_TEXT(errors.messages, "fatal;");
    CHECK_TEXT(host_text(runtime, JS_EXCEPTION), "Error: fatal");
    CHECK_INT(TJS_Run(runtime), 0);
    CHECK_EVAL(runtime, "resumed", NULL, "1");
    TJS_SetUncaughtErrorCallback(runtime, NULL, NULL);
}

static void count_lines(TJSLogLevel level, const char *text, size_t length, void *user) {
    CHECK(level == TJS_LOG_ERROR && strlen(text) == length);
    ++*(int *)user;
}

static void a_polling_host_loses_no_error(void) {
    int logged = 0;
    TJS_SetLogCallback(runtime, count_lines, &logged);
    CHECK_EVAL(runtime, "for (let i = 0; i < 70; i++) setTimeout(() => { throw i }); 0", NULL, "0");
    host_poll_until_idle(runtime);
    CHECK_TEXT(host_text(runtime, JS_EXCEPTION), ": 0");
    int taken = 1;
    while (host_error_kind(runtime) != -1) {
        taken++;
    }
    CHECK_INT(taken, 64);
    CHECK_INT(logged, 6);
    TJS_SetLogCallback(runtime, NULL, NULL);
}

int main(void) {
    runtime = TJS_NewRuntime();
    RUN(values_that_are_no_errors_become_text);
    RUN(hostile_getters_do_no_harm);
    RUN(causes_are_chained);
    RUN(rendering_shows_the_line_and_a_caret);
    RUN(callbacks_see_uncaught_errors_and_rejections);
    RUN(a_polling_host_loses_no_error);
    TJS_FreeRuntime(runtime);
    return check_finish();
}
