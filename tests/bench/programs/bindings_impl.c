/* The work that both kinds of glue call. It has a file of its own so that neither can inline it. */
#include "bindings_work.h"

#include <stdlib.h>

int32_t bindings_add(TJSCall *call, int32_t a, int32_t b) {
    (void)call;
    return (int32_t)((uint32_t)a + (uint32_t)b);
}

bindings_Point bindings_midpoint(TJSCall *call, bindings_Point a, bindings_Point b) {
    (void)call;
    return (bindings_Point){(a.x + b.x) / 2, (a.y + b.y) / 2};
}

double bindings_sum(TJSCall *call, bindings_NumberArray values) {
    (void)call;
    double sum = 0;
    for (size_t i = 0; i < values.length; i++) {
        sum += values.items[i];
    }
    return sum;
}

void scale_into(double *scaled, bindings_NumberArray values, double factor) {
    for (size_t i = 0; i < values.length; i++) {
        scaled[i] = values.items[i] * factor;
    }
}

bindings_NumberArray bindings_scale(TJSCall *call, bindings_NumberArray values, double factor) {
    double *scaled = TJS_Alloc(call, values.length, sizeof(double));
    if (scaled) {
        scale_into(scaled, values, factor);
    }
    return (bindings_NumberArray){scaled, values.length};
}

int32_t bindings_byte_length(TJSCall *call, TJSString text) {
    (void)call;
    return (int32_t)text.length;
}

bindings_Counter *bindings_Counter_new(TJSCall *call) {
    bindings_Counter *counter = calloc(1, sizeof(*counter));
    if (!counter) {
        TJS_FailOutOfMemory(call);
    }
    return counter;
}

int32_t bindings_Counter_add(TJSCall *call, bindings_Counter *self, int32_t amount) {
    return self->count = bindings_add(call, self->count, amount);
}

void bindings_Counter_finalize(TJSCall *call, bindings_Counter *self) {
    (void)call;
    free(self);
}
