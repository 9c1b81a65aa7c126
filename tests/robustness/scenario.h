/*
 * A scenario is a module in scenarios/ that works one part of the runtime, against itself on loopback. Its default
 * export is an async function, which resolves to the text that it exports as `expected`.
 */
#ifndef TESTS_ROBUSTNESS_SCENARIO_H
#define TESTS_ROBUSTNESS_SCENARIO_H

#include "support/host.h"

/* Ends with NULL. */
extern const char *const scenario_names[];

typedef struct Scenario {
    TJSRuntime *runtime;
    JSValue function;
    JSValue result; /* of the latest start */
    char expected[512];
    int uncaught_count;
} Scenario;

/* Makes a folder of this name in the build tree the current one, for the files that scenarios write. */
void scenario_enter_folder(const char *name);

/* Loads it into a new runtime. */
void scenario_open(Scenario *scenario, const char *name);
void scenario_close(Scenario *scenario);

void scenario_start(Scenario *scenario, uint32_t timeout_ms);
bool scenario_is_pending(const Scenario *scenario);

/* One turn of the loop. False when it found nothing to do for `patience_ms`, or nothing is left. */
bool scenario_turn(Scenario *scenario, int patience_ms);

/* Checks that it has settled on the expected text, if it is fulfilled at all, and returns whether it is. */
bool scenario_check_result(Scenario *scenario);

/* Runs it from its start, and checks that it succeeds. */
bool scenario_check_run(Scenario *scenario);

/* Calls the default export of a module in scenarios/ with two numbers, and returns the result. */
JSValue scenario_call_module(Scenario *scenario, const char *name, long first, long second);

/* The bytes that the whole process has allocated. */
size_t heap_size(void);

/* The entries of /proc/self/fd or /proc/self/task. */
int count_own(const char *kind);

#endif
