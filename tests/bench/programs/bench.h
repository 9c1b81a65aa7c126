/* What the benchmark's programs share. Each prints its figures as one JSON object, or fails. */
#ifndef TESTS_BENCH_BENCH_H
#define TESTS_BENCH_BENCH_H

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static inline double read_clock(clockid_t clock) {
    struct timespec now;
    clock_gettime(clock, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static inline double wall_seconds(void) {
    return read_clock(CLOCK_MONOTONIC);
}

/* Other processes on the machine disturb this less than the wall's clock. */
static inline double processor_seconds(void) {
    return read_clock(CLOCK_PROCESS_CPUTIME_ID);
}

static inline void require(bool holds, const char *what) {
    if (!holds) {
        fprintf(stderr, "expected %s\n", what);
        exit(1);
    }
}

static inline int to_count(const char *text) {
    char *end;
    long count = strtol(text, &end, 10);
    require(*end == '\0' && count > 0 && count <= 1000000000, "a count");
    return (int)count;
}

#endif
