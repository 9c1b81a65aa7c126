/* The engine with none of the runtime around it, so that no work-around there can hide a fault. */
#ifndef TESTS_ENGINE_BARE_ENGINE_H
#define TESTS_ENGINE_BARE_ENGINE_H

#include "support/check.h"

#include <quickjs.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))

static inline bool is_engine_patched(void) {
#ifdef TXIKI_ENGINE_PATCHED
    return true;
#else
    fprintf(stderr, "skipped: needs the patched engine\n");
    return false;
#endif
}

static inline JSValue collect_garbage(JSContext *context, JSValueConst self, int argc, JSValueConst *argv) {
    (void)self, (void)argc, (void)argv;
    JS_RunGC(JS_GetRuntime(context));
    return JS_UNDEFINED;
}

static inline void set_global(JSContext *context, const char *name, JSValue value) {
    JSValue global = JS_GetGlobalObject(context);
    JS_SetPropertyStr(context, global, name, value);
    JS_FreeValue(context, global);
}

/* A context in a runtime of its own, with a global gc(). */
static inline JSContext *open_engine(void) {
    JSContext *context = JS_NewContext(JS_NewRuntime());
    set_global(context, "gc", JS_NewCFunction(context, collect_garbage, "gc", 0));
    return context;
}

static inline void close_engine(JSContext *context) {
    JSRuntime *runtime = JS_GetRuntime(context);
    JS_FreeContext(context);
    JS_FreeRuntime(runtime);
}

static inline JSValue evaluate(JSContext *context, const char *source) {
    return JS_Eval(context, source, strlen(source), "test.js", JS_EVAL_TYPE_GLOBAL);
}

/* Runs jobs until none is left or one fails, and returns whether none failed. */
static inline bool run_jobs(JSContext *context) {
    JSContext *job_context;
    int status;
    while ((status = JS_ExecutePendingJob(JS_GetRuntime(context), &job_context)) > 0) {
    }
    return status == 0;
}

/* Frees `value`. Returns what it settles to, or what it throws or rejects with. */
static inline JSValue settle(JSContext *context, JSValue value) {
    if (JS_IsException(value) || !run_jobs(context)) {
        JS_FreeValue(context, value);
        return JS_GetException(context);
    }
    if (!JS_IsPromise(value) || JS_PromiseState(context, value) == JS_PROMISE_PENDING) {
        return value;
    }
    JSValue result = JS_PromiseResult(context, value);
    JS_FreeValue(context, value);
    return result;
}

/* Frees `value`. The text lasts until the next call. */
static inline const char *text_of(JSContext *context, JSValue value) {
    static char text[1024];
    const char *converted = JS_ToCString(context, value);
    snprintf(text, sizeof(text), "%s", converted ? converted : "(no text)");
    JS_FreeCString(context, converted);
    JS_FreeValue(context, value);
    return text;
}

#endif
