/* TJS_Poll() gives the thread back. The callbacks sleep for longer than the slice, so no result depends on speed. */
#include "support/host.h"

#include <poll.h>
#include <uv.h>

static JSValue sleep_for(JSContext *ctx, JSValueConst this_obj, int argc, JSValueConst *argv) {
    (void)ctx, (void)this_obj, (void)argc;
    uv_sleep((unsigned)JS_VALUE_GET_INT(argv[0]));
    return JS_UNDEFINED;
}

static TJSRuntime *start(const char *source) {
    TJSRuntime *runtime = TJS_NewRuntime();
    host_set_function(runtime, "sleep", sleep_for);
    CHECK(TJS_GetPollFd(runtime) >= 0);
    CHECK_EVAL(runtime, "var seen = []", NULL, "undefined");
    JSValue value = host_eval(runtime, source, NULL);
    CHECK(!JS_IsException(value));
    JS_FreeValue(TJS_GetJSContext(runtime), value);
    return runtime;
}

static void check_turn(TJSRuntime *runtime, const char *seen) {
    CHECK(TJS_Poll(runtime));
    CHECK_INT(TJS_GetPollTimeout(runtime), 0);
    CHECK_INT(poll(&(struct pollfd){.fd = TJS_GetPollFd(runtime), .events = POLLIN}, 1, 0), 1);
    CHECK_EVAL(runtime, "seen.join()", NULL, seen);
}

static void finish(TJSRuntime *runtime, const char *seen) {
    host_poll_until_idle(runtime);
    CHECK_EVAL(runtime, "seen.join()", NULL, seen);
    CHECK(TJS_TakeError(runtime) == NULL);
    TJS_FreeRuntime(runtime);
}

#define SLOW_TIMERS "for (const i of [1, 2, 3, 4]) setTimeout(() => { seen.push(i); sleep(10) })"

static void a_turn_ends_with_work_still_due(void) {
    TJSRuntime *runtime = start(SLOW_TIMERS);
    check_turn(runtime, "1");
    check_turn(runtime, "1,2");
    finish(runtime, "1,2,3,4");
}

static void the_slice_can_be_set(void) {
    TJSRuntime *runtime = start(SLOW_TIMERS);
    TJS_SetTimeSlice(runtime, UINT32_MAX);
    TJS_Poll(runtime);
    CHECK_EVAL(runtime, "seen.join()", NULL, "1,2,3,4");
    finish(runtime, "1,2,3,4");

    runtime = start("for (const i of [1, 2, 3]) setTimeout(() => seen.push(i))");
    TJS_SetTimeSlice(runtime, 0);
    check_turn(runtime, "1");
    finish(runtime, "1,2,3");
}

static void run_slow_post(TJSRuntime *runtime, void *user) {
    (void)user;
    CHECK_EVAL(runtime, "seen.push('post'); sleep(10)", NULL, "undefined");
}

static void posted_calls_share_the_slice(void) {
    TJSRuntime *runtime = start("");
    CHECK(TJS_Post(runtime, run_slow_post, NULL) == 0 && TJS_Post(runtime, run_slow_post, NULL) == 0);
    check_turn(runtime, "post");
    finish(runtime, "post,post");
}

#define SLOW_JOBS                                                                                                      \
    "setTimeout(async () => { const failed = Promise.reject();"                                                        \
    "  for (const job of 'abc') { await 0; seen.push(job); sleep(60) } failed.catch(() => {}) });"                     \
    "setTimeout(() => seen.push('timer'))"

static void a_long_chain_of_jobs_is_paused_and_keeps_its_place(void) {
    TJSRuntime *runtime = start(SLOW_JOBS);
    check_turn(runtime, "a");
    check_turn(runtime, "a,b");
    finish(runtime, "a,b,c,timer");
}

static void an_endless_chain_of_jobs_leaves_the_host_its_turn(void) {
    TJSRuntime *runtime = start("var goesOn = true; (async () => { while (goesOn) await 0; seen.push('end') })()");
    check_turn(runtime, "");
    CHECK_EVAL(runtime, "goesOn = false", NULL, "false");
    finish(runtime, "end");
}

static void a_time_limit_still_ends_such_a_chain(void) {
    TJSRuntime *runtime = start("0");
    CHECK_EVAL(runtime, "clearTimeout(setTimeout(() => {}))", NULL, "undefined");
    CHECK_EVAL(runtime, "setTimeout(async () => { for (;;) await 0 }); 0", &(TJSEvalOptions){.timeout_ms = 500}, "0");
    host_poll_until_idle(runtime);
    CHECK_INT(host_error_kind(runtime), TJS_ERROR_TIMEOUT);
    TJS_FreeRuntime(runtime);
}

static void a_blocking_run_looks_for_timers_between_slices(void) {
    TJSRuntime *runtime = start("");
    CHECK_TEXT(host_await(runtime, "new Promise((resolve) => { const { port1, port2 } = new MessageChannel();"
                                   "  let count = 0;"
                                   "  port1.onmessage = () => {"
                                   "    if (count++ == 0) setTimeout(() => resolve(count <= 3));"
                                   "    sleep(10); port2.postMessage(0) };"
                                   "  port2.postMessage(0) })"),
               "true");
    TJS_FreeRuntime(runtime);
}

int main(void) {
    RUN(a_turn_ends_with_work_still_due);
    RUN(the_slice_can_be_set);
    RUN(posted_calls_share_the_slice);
    RUN(a_long_chain_of_jobs_is_paused_and_keeps_its_place);
    RUN(an_endless_chain_of_jobs_leaves_the_host_its_turn);
    RUN(a_time_limit_still_ends_such_a_chain);
    RUN(a_blocking_run_looks_for_timers_between_slices);
    return check_finish();
}
