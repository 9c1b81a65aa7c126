/* For the host programs that run against the servers in the variable TEST_SERVERS. */
#ifndef TESTS_NET_LIVE_H
#define TESTS_NET_LIVE_H

#include "support/host.h"

/*
 * A runtime with two globals: `servers`, and `get(url, init)`, which resolves with the response's text or with the
 * failure's code and message.
 */
TJSRuntime *live_runtime(uint32_t allow, size_t mem_limit);

/* Copies the value of an expression, which lasts until the fourth call from now. */
const char *live_value(TJSRuntime *runtime, const char *expression);

#endif
