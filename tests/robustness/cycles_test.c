/* Making and freeing runtimes leaves the process as it was. */
#include "robustness/scenario.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#ifdef __SANITIZE_ADDRESS__
#define CYCLE_COUNT 300 /* they are slow here, and LeakSanitizer would find a single block */
#else
#define CYCLE_COUNT 10000
#endif

#define BUSY_EVERY 100
#define MOST_GROWTH 100000 /* less than the smallest block for each cycle, in what the allocator keeps for reuse */

static void cycle(int index) {
    if (index % BUSY_EVERY != 0) {
        TJSRuntime *runtime = TJS_NewRuntime();
        CHECK_EVAL(runtime, "setTimeout(() => {}, 1e6); Promise.reject(); 0", NULL, "0");
        TJS_FreeRuntime(runtime);
        return;
    }
    Scenario scenario;
    scenario_open(&scenario, "everything");
    scenario_start(&scenario, 0);
    for (int turn = 0; turn < index / BUSY_EVERY % 12; turn++) {
        scenario_turn(&scenario, 5);
    }
    scenario_close(&scenario);
}

/* A name lookup ends by itself, soon after its runtime. */
static int count_threads_down_to(int expected) {
    for (int i = 0; i < 5000 && count_own("task") > expected; i++) {
        usleep(1000);
    }
    return count_own("task");
}

static void memory_descriptors_and_threads_stay_flat(void) {
    int thread_count = count_own("task");
    Scenario scenario;
    scenario_open(&scenario, "everything");
    scenario_check_run(&scenario);
    scenario_close(&scenario);
    CHECK_INT(count_threads_down_to(thread_count), thread_count);
    int descriptor_count = count_own("fd");
    size_t size = heap_size();

    for (int i = 0; i < CYCLE_COUNT; i++) {
        cycle(i);
    }
    CHECK_INT(count_threads_down_to(thread_count), thread_count);
    CHECK_INT(count_own("fd"), descriptor_count);
    fprintf(stderr, "the heap went from %zu to %zu bytes\n", size, heap_size());
    CHECK(heap_size() < size + MOST_GROWTH);
}

int main(void) {
    scenario_enter_folder("cycles");
    RUN(memory_descriptors_and_threads_stay_flat);
    return check_finish();
}
