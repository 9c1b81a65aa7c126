/* How much stack scripts may use on the calling thread. */
#include "runtime/state.h"

#include <pthread.h>

/* What native code gets below the limit, where the engine makes no checks: a third of what is left, within bounds. */
#define LEAST_MARGIN ((size_t)32 * 1024)
#define MOST_MARGIN ((size_t)256 * 1024)

typedef struct StackBounds {
    uintptr_t low;
    uintptr_t high;
    bool is_known;
} StackBounds;

static StackBounds find_bounds(void) {
    StackBounds bounds = {.is_known = true};
#if defined(__linux__)
    pthread_attr_t attributes;
    if (pthread_getattr_np(pthread_self(), &attributes) == 0) {
        void *low;
        size_t size;
        if (pthread_attr_getstack(&attributes, &low, &size) == 0) {
            bounds.low = (uintptr_t)low;
            bounds.high = bounds.low + size;
        }
        pthread_attr_destroy(&attributes);
    }
#elif defined(__APPLE__)
    bounds.high = (uintptr_t)pthread_get_stackaddr_np(pthread_self());
    bounds.low = bounds.high - pthread_get_stacksize_np(pthread_self());
#endif
    return bounds;
}

size_t tjs_stack_budget(size_t wanted) {
    static _Thread_local StackBounds bounds;
    if (!bounds.is_known) {
        bounds = find_bounds();
    }
    uintptr_t here = (uintptr_t)__builtin_frame_address(0);
    if (here <= bounds.low || here > bounds.high) {
        return wanted; /* a fiber's stack, whose size only the host knows */
    }
    size_t left = here - bounds.low;
    size_t margin = left / 3 < LEAST_MARGIN ? LEAST_MARGIN : left / 3;
    margin = margin > MOST_MARGIN ? MOST_MARGIN : margin;
    size_t available = left > margin ? left - margin : 1; /* to the engine, 0 is no limit */
    return available < wanted ? available : wanted;
}

size_t tjs_stack_room(TJSRuntime *runtime) {
    return tjs_stack_budget(runtime->stack_size);
}
