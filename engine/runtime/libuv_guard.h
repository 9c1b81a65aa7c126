/*
 * libuv aborts the process when the system refuses it the descriptors of its first loop, or the threads of its pool.
 * These ask the system first. Another thread could still take what they found, so they narrow the risk and no more.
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

/* Before uv_queue_work(). */
bool tjs_can_use_thread_pool(void);

#endif
