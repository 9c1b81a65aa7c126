/* What C tests do with a runtime, through the public API alone. */
#ifndef TESTS_SUPPORT_HOST_H
#define TESTS_SUPPORT_HOST_H

#include "support/check.h"

#include <txiki.h>

#ifdef TXIKI_ENGINE_PATCHED
#define IS_ENGINE_PATCHED true
#else
#define IS_ENGINE_PATCHED false
#endif

/* TJS_Eval() on a C string. */
JSValue host_eval(TJSRuntime *runtime, const char *source, const TJSEvalOptions *options);

/*
 * Frees `value` and returns it as text, or for JS_EXCEPTION takes the error and returns "Name: message". The text lasts
 * until the thread's next call.
 */
const char *host_text(TJSRuntime *runtime, JSValue value);

/* Evaluates `source`, awaits its value and returns that as host_text() does. */
const char *host_await(TJSRuntime *runtime, const char *source);

/* Takes the error and returns "file:line:column", as host_text() does. */
const char *host_error_position(TJSRuntime *runtime);

/* Takes the error and returns its TJSErrorKind, or -1 if there is none. */
int host_error_kind(TJSRuntime *runtime);

void host_set_global(TJSRuntime *runtime, const char *name, JSValue value);
void host_set_function(TJSRuntime *runtime, const char *name, JSCFunction *function);

/* Drives the runtime from a poll(2) loop until no work remains, and returns how many turns that took. */
int host_poll_until_idle(TJSRuntime *runtime);

#define CHECK_EVAL(runtime, source, options, expected)                                                                 \
    CHECK_TEXT(host_text((runtime), host_eval((runtime), (source), (options))), (expected))

#endif
