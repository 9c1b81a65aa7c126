#include "robustness/scenario.h"

#include <dirent.h>
#include <malloc.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define SLOWEST_TURN_MS 20000

const char *const scenario_names[] = {"timers", "web",       "streams", "crypto", "files", "sqlite",     "imports",
                                      "fetch",  "websocket", "sockets", "remote", "curl",  "everything", NULL};

void scenario_enter_folder(const char *name) {
    CHECK_INT(chdir(SCRATCH_FOLDER), 0);
    mkdir(name, 0700);
    CHECK_INT(chdir(name), 0);
}

static bool count_uncaught(TJSRuntime *runtime, const TJSError *error, JSValueConst value, void *user) {
    (void)runtime;
    (void)error;
    (void)value;
    ((Scenario *)user)->uncaught_count++;
    return true;
}

static JSValue import_module(TJSRuntime *runtime, const char *name) {
    char path[1024];
    snprintf(path, sizeof path, "%s/%s.js", SCENARIO_FOLDER, name);
    JSValue module = TJS_Import(runtime, path);
    JSValue exports = TJS_Await(runtime, module, 0);
    if (!CHECK(!JS_IsException(exports))) {
        fprintf(stderr, "%s\n", host_text(runtime, exports));
        exit(EXIT_FAILURE);
    }
    JS_FreeValue(TJS_GetJSContext(runtime), module);
    return exports;
}

void scenario_open(Scenario *scenario, const char *name) {
    TJSRunOptions granted = {.allow = TJS_ALLOW_READ | TJS_ALLOW_WRITE | TJS_ALLOW_NET}; /* no proxy variables */
    TJSRuntime *runtime = TJS_NewRuntimeOptions(&granted);
    JSContext *ctx = TJS_GetJSContext(runtime);
    *scenario = (Scenario){.runtime = runtime, .result = JS_UNDEFINED};
    TJS_SetUncaughtErrorCallback(runtime, count_uncaught, scenario);

    JSValue exports = import_module(runtime, name);
    scenario->function = JS_GetPropertyStr(ctx, exports, "default");
    snprintf(scenario->expected, sizeof scenario->expected, "%s",
             host_text(runtime, JS_GetPropertyStr(ctx, exports, "expected")));
    JS_FreeValue(ctx, exports);
}

JSValue scenario_call_module(Scenario *scenario, const char *name, long first, long second) {
    JSContext *ctx = TJS_GetJSContext(scenario->runtime);
    JSValue exports = import_module(scenario->runtime, name);
    JSValue function = JS_GetPropertyStr(ctx, exports, "default");
    JSValue arguments[] = {JS_NewInt64(ctx, first), JS_NewInt64(ctx, second)};
    JSValue result = TJS_Call(scenario->runtime, function, JS_UNDEFINED, 2, arguments, 0);
    JS_FreeValue(ctx, function);
    JS_FreeValue(ctx, exports);
    return result;
}

void scenario_close(Scenario *scenario) {
    JS_FreeValue(TJS_GetJSContext(scenario->runtime), scenario->function);
    JS_FreeValue(TJS_GetJSContext(scenario->runtime), scenario->result);
    TJS_FreeRuntime(scenario->runtime);
}

void scenario_start(Scenario *scenario, uint32_t timeout_ms) {
    JS_FreeValue(TJS_GetJSContext(scenario->runtime), scenario->result);
    scenario->result = TJS_Call(scenario->runtime, scenario->function, JS_UNDEFINED, 0, NULL, timeout_ms);
    if (JS_IsException(scenario->result)) {
        CHECK(host_error_kind(scenario->runtime) >= 0);
    }
}

bool scenario_is_pending(const Scenario *scenario) {
    return JS_PromiseState(TJS_GetJSContext(scenario->runtime), scenario->result) == JS_PROMISE_PENDING;
}

bool scenario_turn(Scenario *scenario, int patience_ms) {
    TJSRuntime *runtime = scenario->runtime;
    struct pollfd watched = {.fd = TJS_GetPollFd(runtime), .events = POLLIN};
    int timeout = TJS_GetPollTimeout(runtime);
    bool is_due = timeout >= 0 && timeout <= patience_ms;
    bool is_ready = poll(&watched, 1, is_due ? timeout : patience_ms) > 0;
    return TJS_Poll(runtime) && (is_due || is_ready);
}

bool scenario_check_result(Scenario *scenario) {
    JSContext *ctx = TJS_GetJSContext(scenario->runtime);
    return JS_PromiseState(ctx, scenario->result) == JS_PROMISE_FULFILLED &&
           CHECK_TEXT(host_text(scenario->runtime, JS_PromiseResult(ctx, scenario->result)), scenario->expected);
}

bool scenario_check_run(Scenario *scenario) {
    scenario_start(scenario, 0);
    JSValue value = TJS_Await(scenario->runtime, scenario->result, SLOWEST_TURN_MS);
    return CHECK_TEXT(host_text(scenario->runtime, value), scenario->expected);
}

size_t heap_size(void) {
#ifdef __SANITIZE_ADDRESS__
    size_t __sanitizer_get_current_allocated_bytes(void); /* NOLINT(bugprone-reserved-identifier) */
    return __sanitizer_get_current_allocated_bytes();
#else
    struct mallinfo2 info = mallinfo2();
    return info.uordblks + info.hblkhd;
#endif
}

int count_own(const char *kind) {
    char path[64];
    snprintf(path, sizeof path, "/proc/self/%s", kind);
    DIR *folder = opendir(path);
    int count = 0;
    CHECK(folder != NULL);
    while (folder && readdir(folder)) {
        count++;
    }
    if (folder) {
        closedir(folder);
    }
    return count;
}
