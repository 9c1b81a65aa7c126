#ifndef TJS_BINDINGS_CALL_H
#define TJS_BINDINGS_CALL_H

#include "bindings/state.h"

/* The JSCClosure of a constructor: `index` is that of its class. */
JSValue tjs_construct(JSContext *ctx, JSValueConst new_target, int argc, JSValueConst *argv, int index, void *instance);

#endif
