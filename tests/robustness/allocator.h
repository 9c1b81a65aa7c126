/* Stands between the library and the system's allocator, to count requests and to act on a chosen one. */
#ifndef TESTS_ROBUSTNESS_ALLOCATOR_H
#define TESTS_ROBUSTNESS_ALLOCATOR_H

#include <stdbool.h>

typedef enum Requester {
    REQUESTER_ENGINE,       /* its heap, which holds scripts' values */
    REQUESTER_NATIVE,       /* our own C: blocks, threads, and bytes counted against the memory limit */
    REQUESTER_DEPENDENCIES, /* libuv and libcurl */
} Requester;

/* Is told the number of each request, from 0 and on any thread. Returns false to fail it. */
typedef bool RequestHook(long index);

/* Before anything else uses libuv or libcurl. */
void allocator_install(void);

void allocator_watch(Requester requester, RequestHook *hook);

/* Returns how many requests there were. */
long allocator_stop_watching(void);

#endif
