#include "runtime/libuv_guard.h"

#include <unistd.h>
#include <uv.h>

#define LOOP_DESCRIPTORS 6 /* as many as the process's first loop takes */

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
