/* Calls that end later: by the host's hand, or on the thread pool. */
#ifndef TJS_BINDINGS_PROMISE_H
#define TJS_BINDINGS_PROMISE_H

#include "bindings/failure.h"

#include <stdatomic.h>

struct TJSPromise {
    atomic_size_t references; /* the runtime's, and that of whoever is to settle it */
    atomic_bool is_settled;
    atomic_bool is_cancelled;
    TJSChannel *channel;
    TJSScope scope; /* the arguments */

    /* Written by whoever settles it, and read once `task` has arrived. */
    TJSTask task;
    TJSGlueSignature signature;
    TJSStorage *value;
    TJSFailure *failure;

    /* The runtime's thread only. */
    TJSBindings *bindings;
    TJSLink link;
    TJSOrigin *origin;
    JSValue resolvers[2]; /* undefined once scripts have been answered */
    bool has_started;
    bool is_calling; /* the host's function has yet to return */
    bool is_delivered;
    bool keeps_alive;

    TJSPoolJob job;

    /* Constant while a worker runs. */
    TJSInstance *instance;
    const TJSGlueFunction *function;
    void *self;
    void *arguments;
    void *result;
};

/* A promise that has not started, and its script's side in `*value`; or NULL with an exception pending. */
TJSPromise *tjs_promise_new(TJSInstance *instance, const TJSGlueFunction *function, JSValue *value);

/* Calls the function with what is in the promise's scope. False, with an exception pending, when that fails at once. */
bool tjs_promise_start(TJSPromise *promise, void *self, void *arguments);

/* Ends a promise that did not start, and leaves its script's side alone. */
void tjs_promise_abandon(TJSPromise *promise);

/* Rejects the script's side now; C is still to settle. Undefined or JS_EXCEPTION. */
JSValue tjs_promise_give_up(TJSPromise *promise, JSValueConst reason);

void tjs_promises_cancel(TJSBindings *bindings, const TJSOrigin *origin);
void tjs_promises_cancel_all(TJSBindings *bindings);
void tjs_promises_close(TJSBindings *bindings);

#endif
