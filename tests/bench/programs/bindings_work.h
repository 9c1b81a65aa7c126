#ifndef TESTS_BENCH_BINDINGS_WORK_H
#define TESTS_BENCH_BINDINGS_WORK_H

#include "bindings.h"

struct bindings_Counter {
    int32_t count;
};

void scale_into(double *scaled, bindings_NumberArray values, double factor);

/* The same exports as bindings_exports(), with one `counter` in place of the class. */
JSValue hand_written_exports(JSContext *ctx);

#endif
