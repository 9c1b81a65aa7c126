/* Script functions that C holds. */
#ifndef TJS_BINDINGS_CALLBACK_H
#define TJS_BINDINGS_CALLBACK_H

#include "bindings/convert.h"

#include <stdatomic.h>

/* All but the first two fields belong to the runtime's thread. */
struct TJSCallback {
    atomic_size_t references;
    TJSChannel *channel;
    TJSBindings *bindings; /* valid while `function` is */
    JSValue function;      /* undefined once the owner or the runtime is gone */
    TJSOrigin *origin;
    TJSLink link;
    TJSBoundObject *owner; /* which marks `function` as its own */
    TJSLink owner_link;
    bool holds_owner;
    bool keeps_alive;
    struct TJSResult *result; /* of its last call */
    TJSCallback *next_released;
};

/* What the result of a callback points to. */
typedef struct TJSResult {
    TJSScope scope;
    TJSLink link;
    TJSCallback *callback; /* or NULL */
} TJSResult;

bool tjs_decode_callback(TJSDecoder *decoder, JSValueConst value, const TJSPlace *place, void *out);

/* TJS_ReleaseCallback() on the runtime's thread, which need not wait for a sweep. */
void tjs_callback_drop(TJSCallback *callback);

/* Frees the callbacks that were released. */
void tjs_callbacks_sweep(TJSChannel *channel);

void tjs_callbacks_mark(TJSBoundObject *owner, JSRuntime *engine, JS_MarkFunc *mark);
void tjs_callbacks_detach(TJSBoundObject *owner);
void tjs_callbacks_close(TJSBindings *bindings);

void tjs_result_free(TJSResult *result);
void tjs_results_free(TJSLink *results);

#endif
