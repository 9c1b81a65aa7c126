/*
 * What becomes of a runtime in a forked child.
 *
 * The child's copy shares its kernel objects with the parent's: the loop's epoll set and wake-up descriptor, and every
 * socket. So the child leaves the copy alone until it first runs something on it, and only then gives it a loop and
 * threads of its own. That cannot be done if another thread was working on the runtime at the moment of the fork.
 */
#include "runtime/state.h"

static bool loop_follow_fork(TJSEventLoop *loop) {
    /* libuv 1.44 gives the child a new descriptor but keeps this flag, and would drop every later wake-up. */
    loop->wakeup.pending = 0;
    return uv_loop_fork(&loop->uv) == 0;
}

bool tjs_adopt_after_fork(TJSRuntime *runtime) {
    if (!runtime->is_lost_in_fork) {
        runtime->is_lost_in_fork = !tjs_mailbox_follow_fork(runtime->mailbox) ||
                                   (runtime->pool && !tjs_thread_pool_follow_fork(runtime->pool)) ||
                                   (runtime->loop && !loop_follow_fork(runtime->loop));
    }
    if (!runtime->is_lost_in_fork) {
        runtime->fork_count = tjs_fork_count();
        runtime->has_loop_changed = runtime->loop != NULL;
    }
    return !runtime->is_lost_in_fork;
}
