/* Iterators whose steps are C functions. */
#ifndef TJS_BINDINGS_ITERATOR_H
#define TJS_BINDINGS_ITERATOR_H

#include "bindings/convert.h"

extern const JSClassDef tjs_iterator_class;

/* Finishes the C iterator if it fails. */
JSValue tjs_encode_iterator(const TJSEncoder *encoder, const TJSGlueType *type, const void *value);

/* Before the object goes. */
void tjs_iterators_finish(TJSBoundObject *owner);

#endif
