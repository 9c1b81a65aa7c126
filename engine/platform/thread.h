/* Every thread of the library starts here, with the host's signals blocked. Results are 0 or a libuv error. */
#ifndef TJS_PLATFORM_THREAD_H
#define TJS_PLATFORM_THREAD_H

#include <pthread.h>
#include <stddef.h>

typedef pthread_t TJSThread;
typedef void *TJSThreadBody(void *user);

/* A `stack_size` of 0 is the system's default. */
int tjs_thread_start(TJSThread *thread, size_t stack_size, TJSThreadBody *body, void *user);
void tjs_thread_join(TJSThread thread);

/* For a wait that nothing can cut short. The thread may outlive its runtime, and the plugin that holds the library. */
int tjs_thread_start_detached(TJSThreadBody *body, void *user);

#endif
