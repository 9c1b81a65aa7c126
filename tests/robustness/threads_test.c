/* Runtimes on several threads, each with all of its I/O under way, while another thread interrupts them. */
#include "robustness/scenario.h"

#include <stdatomic.h>
#include <uv.h>

#define THREAD_COUNT 3
#define TURN_COUNT 6

typedef struct Interrupter {
    TJSRuntime *runtime;
    atomic_bool is_wanted;
} Interrupter;

static void do_nothing(TJSRuntime *runtime, void *user) {
    (void)runtime;
    (void)user;
}

static void keep_interrupting(void *pointer) {
    Interrupter *interrupter = pointer;
    while (interrupter->is_wanted) {
        CHECK_INT(TJS_Post(interrupter->runtime, do_nothing, NULL), 0);
        TJS_Interrupt(interrupter->runtime);
        uv_sleep(5);
    }
}

static void run_runtimes(void *unused) {
    (void)unused;
    for (int turns = 0; turns < TURN_COUNT; turns += 2) {
        Scenario scenario;
        scenario_open(&scenario, "everything");
        scenario_check_run(&scenario);

        Interrupter interrupter = {scenario.runtime, true};
        uv_thread_t thread;
        scenario_start(&scenario, 0);
        CHECK_INT(uv_thread_create(&thread, keep_interrupting, &interrupter), 0);
        for (int turn = 0; turn < turns; turn++) {
            scenario_turn(&scenario, 5);
        }
        interrupter.is_wanted = false;
        uv_thread_join(&thread);
        scenario_close(&scenario);
    }
}

static void runtimes_share_nothing_but_their_libraries(void) {
    uv_thread_t threads[THREAD_COUNT];
    for (int i = 0; i < THREAD_COUNT; i++) {
        CHECK_INT(uv_thread_create(&threads[i], run_runtimes, NULL), 0);
    }
    for (int i = 0; i < THREAD_COUNT; i++) {
        uv_thread_join(&threads[i]);
    }
}

int main(void) {
    scenario_enter_folder("threads");
    RUN(runtimes_share_nothing_but_their_libraries);
    return check_finish();
}
