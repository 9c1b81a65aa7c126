#include "runtime/libuv_guard.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <unistd.h>
#include <uv.h>

#define LOOP_DESCRIPTORS 6 /* as many as the process's first loop takes */
#define DEFAULT_POOL_SIZE 4
#define LARGEST_POOL_SIZE 1024
#define POOL_STACK_SIZE ((size_t)8 << 20)

bool tjs_begin_making_loop(unsigned *taken) {
    uv_file spare[LOOP_DESCRIPTORS + 1];
    int count = 0;
    *taken = 0;
    for (uv_file ends[2]; count < LOOP_DESCRIPTORS && uv_pipe(ends, 0, 0) == 0;) {
        for (int i = 0; i < 2; i++) {
            if (ends[i] <= STDERR_FILENO) {
                *taken |= 1u << ends[i];
            } else {
                spare[count++] = ends[i];
            }
        }
    }
    for (int i = 0; i < count; i++) {
        close(spare[i]);
    }
    return count >= LOOP_DESCRIPTORS;
}

void tjs_end_making_loop(unsigned taken) {
    for (int descriptor = 0; descriptor <= STDERR_FILENO; descriptor++) {
        if (taken & 1u << descriptor) {
            close(descriptor);
        }
    }
}

static size_t pool_size(void) {
    const char *setting = getenv("UV_THREADPOOL_SIZE");
    unsigned long size = setting ? strtoul(setting, NULL, 10) : DEFAULT_POOL_SIZE;
    return size < 1 ? 1 : size > LARGEST_POOL_SIZE ? LARGEST_POOL_SIZE : size;
}

static void pass_gate(void *gate) {
    uv_mutex_lock(gate);
    uv_mutex_unlock(gate);
}

static bool can_run_threads(size_t wanted) {
    uv_mutex_t gate;
    uv_thread_t *threads = calloc(wanted, sizeof *threads);
    if (!threads || uv_mutex_init(&gate) != 0) {
        free(threads);
        return false;
    }
    uv_thread_options_t options = {.flags = UV_THREAD_HAS_STACK_SIZE, .stack_size = POOL_STACK_SIZE};
    size_t count = 0;
    uv_mutex_lock(&gate);
    while (count < wanted && uv_thread_create_ex(&threads[count], &options, pass_gate, &gate) == 0) {
        count++;
    }
    uv_mutex_unlock(&gate);
    for (size_t i = 0; i < count; i++) {
        uv_thread_join(&threads[i]);
    }
    uv_mutex_destroy(&gate);
    free(threads);
    return count == wanted;
}

bool tjs_can_use_thread_pool(void) {
    static atomic_bool is_started;
    if (!atomic_load(&is_started) && can_run_threads(pool_size())) {
        atomic_store(&is_started, true);
    }
    return atomic_load(&is_started);
}
