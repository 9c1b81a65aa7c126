/*
 * Turns a value into bytes that belong to no runtime, and back in any runtime of the same process.
 *
 * This is the part of HTML's structured serialization that every value passes through: primitives, ordinary objects,
 * arrays, and the identity of whatever occurs twice. For any other value, and for a bigint of over 64 bits, it asks
 * the caller's `describe(value)`. That gives `[kind, state, ...contents]`, or undefined for an object that is to be
 * treated as ordinary, or throws, as it must for a symbol. On the way back, `create(kind, state)` makes a value that
 * was described. If it has contents, `fill(kind, value, contents)` follows, so they can lead back to it.
 * engine/web/structured-clone has the three functions.
 *
 * Strings never change, so a reader in the writer's runtime needs no copy of them. If `strings` is an empty array, all
 * but the short ones are added to it and left out of the bytes, and the reader must be given that array. If it is
 * undefined, the bytes hold all the text.
 *
 * The bytes are never stored: their format is in the machine's byte order, and may change with any version. Both
 * directions keep to the runtime's limits on memory, stack and time.
 */
#ifndef TJS_SERIALIZER_SERIALIZER_H
#define TJS_SERIALIZER_SERIALIZER_H

#include "base/buffer.h"

#include <txiki.h>

/* Fills `bytes`, in the engine's heap. False with an exception pending, and then there is nothing to free. */
bool tjs_serialize(TJSRuntime *runtime, JSValueConst value, JSValueConst describe, JSValueConst strings,
                   TJSBuffer *bytes);

/* The value, or JS_EXCEPTION. */
JSValue tjs_deserialize(TJSRuntime *runtime, const uint8_t *bytes, size_t size, JSValueConst strings,
                        JSValueConst create, JSValueConst fill);

#endif
