#ifndef TJS_BINDINGS_CALL_H
#define TJS_BINDINGS_CALL_H

#include "bindings/convert.h"

/* What a call that has returned gives the script: its result, or its failure. */
JSValue tjs_call_result(TJSCall *call, TJSEncoder *encoder, const TJSGlueType *type, const void *result);

/* The JSCClosure of a constructor: `index` is that of its class. */
JSValue tjs_construct(JSContext *ctx, JSValueConst new_target, int argc, JSValueConst *argv, int index, void *instance);

#endif
