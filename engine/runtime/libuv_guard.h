/*
 * libuv aborts the process when the system refuses it the descriptors of its first loop. This asks the system first.
 * Another thread could still take what it found, so it narrows the risk and no more.
 */
#ifndef TJS_RUNTIME_LIBUV_GUARD_H
#define TJS_RUNTIME_LIBUV_GUARD_H

#include <stdbool.h>

/*
 * Around the making of a loop and its wake-up handle. libuv also aborts when it closes a descriptor below 3, so those
 * that the host has left free are taken meanwhile. `*taken` has a bit for each, even when this returns false.
 */
bool tjs_begin_making_loop(unsigned *taken);
void tjs_end_making_loop(unsigned taken);

#endif
