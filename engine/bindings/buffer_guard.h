/*
 * Keeps scripts from moving or freeing an ArrayBuffer's memory while C points into it. The engine cannot pin a buffer,
 * so the methods of ArrayBuffer that detach or resize one are wrapped in a check.
 */
#ifndef TJS_BINDINGS_BUFFER_GUARD_H
#define TJS_BINDINGS_BUFFER_GUARD_H

#include "runtime/loop.h"

typedef struct TJSBufferPin {
    TJSLink link;
    JSValue buffer;
} TJSBufferPin;

/* Call it before any script runs. 0, or -1 with an exception pending. */
int tjs_guard_buffers(TJSRuntime *runtime);

/* Takes `buffer`, and keeps it where it is until tjs_unpin_buffer(). */
void tjs_pin_buffer(TJSRuntime *runtime, TJSBufferPin *pin, JSValue buffer);
void tjs_unpin_buffer(JSContext *ctx, TJSBufferPin *pin);

/* Ask before JS_DetachArrayBuffer(). */
bool tjs_is_buffer_pinned(TJSRuntime *runtime, JSValueConst buffer);

#endif
