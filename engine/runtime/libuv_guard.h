/*
 * libuv aborts the process when the system refuses it the descriptors of its first loop, or the threads of its pool.
 * These ask the system first. Another thread could still take what they found, so they narrow the risk and no more.
 */
#ifndef TJS_RUNTIME_LIBUV_GUARD_H
#define TJS_RUNTIME_LIBUV_GUARD_H

#include <stdbool.h>

/* Before uv_loop_init(). */
bool tjs_can_make_loop(void);

/* Before uv_queue_work(). */
bool tjs_can_use_thread_pool(void);

#endif
