/* C values on their way between threads. */
#ifndef TJS_BINDINGS_STORAGE_H
#define TJS_BINDINGS_STORAGE_H

#include "bindings/failure.h"

/*
 * A deep copy of `value`, which takes over what that hands over. Any thread. NULL after setting `*failure`: nothing
 * has been taken then. `channel` is only needed for a value that can hold objects.
 */
TJSStorage *tjs_storage_new(TJSChannel *channel, const TJSGlueType *type, const void *value, TJSFailure **failure);

/*
 * The copy, where tjs_dead_object stands for each object that has been destroyed since. Encode or discard it at once.
 * Runtime's thread, or any once the channel has closed.
 */
const void *tjs_storage_open(TJSStorage *storage);

/* Tells the copies that mention `pointer` that it is no more. */
void tjs_storage_forget(TJSChannel *channel, const TJSGlueClass *object_class, void *pointer);

/*
 * Lets go of what `value` hands over, but for the first `taken` buffers and JSValues. Without `bindings` its objects
 * are left alone, and without `engine` its JSValues.
 */
void tjs_discard(TJSBindings *bindings, JSRuntime *engine, const TJSGlueType *type, const void *value, size_t taken);

#endif
