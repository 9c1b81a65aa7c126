#ifndef TESTS_ROBUSTNESS_HOST_CALLS_H
#define TESTS_ROBUSTNESS_HOST_CALLS_H

#include <stdbool.h>

/*
 * Makes a runtime, goes through the calls that a host makes, and frees it. Checks that each gives either its right
 * result or an error, and returns whether all gave their results.
 */
bool make_host_calls(void);

#endif
