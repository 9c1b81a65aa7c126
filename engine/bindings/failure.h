/* Why a call failed, as data that any thread can make. */
#ifndef TJS_BINDINGS_FAILURE_H
#define TJS_BINDINGS_FAILURE_H

#include "bindings/scope.h"

#include <stdarg.h>

typedef struct TJSFailure TJSFailure;

/* None of these returns NULL. */
TJSFailure *tjs_failure_new(const char *name, const char *code, const char *format, va_list arguments) TJS_PRINTF(3, 0);
TJSFailure *tjs_failure_out_of_memory(void);
TJSFailure *tjs_failure_too_deep(void);

/* Throws and frees it. Returns JS_EXCEPTION. */
JSValue tjs_failure_throw(JSContext *ctx, TJSFailure *failure);

void tjs_failure_free(TJSFailure *failure);

/* Fails a call with the pending exception of a callback. */
void tjs_call_fail_in_callback(TJSCall *call);

/* Whether a callback threw, and whether that is all that went wrong. */
bool tjs_call_has_thrown(const TJSCall *call);
bool tjs_call_failed_only_in_callback(const TJSCall *call);

/* The call's scope, or NULL after failing the call. */
TJSScope *tjs_call_scope(TJSCall *call);

/* Frees the scope that tjs_call_scope() made, if it made one. */
void tjs_call_free_scope(TJSCall *call);

#endif
