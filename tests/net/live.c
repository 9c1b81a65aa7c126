#include "live.h"

#include <stdio.h>
#include <stdlib.h>

TJSRuntime *live_runtime(uint32_t allow, size_t mem_limit) {
    TJSRunOptions options = {.version = TJS_RUN_OPTIONS_VERSION, .allow = allow, .mem_limit = mem_limit};
    TJSRuntime *runtime = TJS_NewRuntimeOptions(&options);
    const char *servers = getenv("TEST_SERVERS");
    host_set_global(runtime, "servers", JS_NewString(TJS_GetJSContext(runtime), servers ? servers : ""));
    CHECK_EVAL(runtime,
               "servers = JSON.parse(servers);"
               "var get = (url, init) => fetch(url, init).then((response) => response.text())"
               "  .catch(({cause}) => `${cause.code} ${cause.message}`); 0",
               NULL, "0");
    return runtime;
}

const char *live_value(TJSRuntime *runtime, const char *expression) {
    static char values[4][1024];
    static size_t count;
    char *value = values[count++ % 4];
    snprintf(value, sizeof values[0], "%s", host_await(runtime, expression));
    return value;
}
