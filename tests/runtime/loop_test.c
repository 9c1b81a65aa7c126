/* Running the loop, blocking or from the host's own poll(2). */
#include "support/host.h"

#include <poll.h>
#include <string.h>

static TJSRuntime *runtime;

static bool is_readable(void) {
    struct pollfd watched = {.fd = TJS_GetPollFd(runtime), .events = POLLIN};
    return poll(&watched, 1, 0) == 1;
}

static void jobs_wait_for_the_loop(void) {
    CHECK_EVAL(runtime,
               "globalThis.order = [];"
               "setTimeout(() => { order.push('timer'); queueMicrotask(() => order.push('its job')) });"
               "setTimeout(() => order.push('next timer'));"
               "Promise.resolve().then(() => order.push('job')); order.length",
               NULL, "0");
    CHECK_INT(TJS_GetPollTimeout(runtime), 0);
    CHECK_INT(TJS_Run(runtime), 0);
    CHECK_EVAL(runtime, "order.join()", NULL, "job,timer,its job,next timer");
}

static void await_returns_as_soon_as_it_can(void) {
    CHECK_EVAL(runtime, "globalThis.id = setInterval(() => {}, 1e9); 0", NULL, "0");
    CHECK_TEXT(host_await(runtime, "5"), "5");
    CHECK_TEXT(host_await(runtime, "new Promise(resolve => setTimeout(resolve, 2, 'later'))"), "later");
    CHECK_TEXT(host_await(runtime, "Promise.reject(new Error('at once'))"), "Error: at once");
    CHECK_TEXT(host_await(runtime, "new Promise((_, reject) => setTimeout(reject, 2, new Error('no')))"), "Error: no");
    CHECK_EVAL(runtime, "clearInterval(id)", NULL, "undefined");
    CHECK_CONTAINS(host_await(runtime, "new Promise(() => {})"), "can never settle");
    CHECK_INT(TJS_Run(runtime), 0);
}

static void an_idle_runtime_leaves_the_host_asleep(void) {
    CHECK(TJS_GetPollFd(runtime) >= 0);
    CHECK_INT(TJS_Poll(runtime), 0);
    CHECK_EVAL(runtime, "1 + 1", NULL, "2");
    CHECK(!is_readable());
    CHECK_INT(TJS_GetPollTimeout(runtime), -1);
}

static void work_started_between_polls_wakes_the_host(void) {
    CHECK_EVAL(runtime, "globalThis.id = setTimeout(() => {}, 3600e3); 0", NULL, "0");
    CHECK(is_readable());
    CHECK(TJS_Poll(runtime));
    CHECK(!is_readable());
    CHECK(TJS_GetPollTimeout(runtime) > 3000 * 1000 && TJS_GetPollTimeout(runtime) <= 3600 * 1000 + 1);

    CHECK_EVAL(runtime, "Promise.resolve().then(() => clearTimeout(id)); 0", NULL, "0");
    CHECK(is_readable());
    host_poll_until_idle(runtime);
    CHECK_INT(TJS_GetPollTimeout(runtime), -1);

    const char *raw = "setTimeout(() => {})";
    CHECK(JS_IsNumber(JS_Eval(TJS_GetJSContext(runtime), raw, strlen(raw), "raw.js", 0)));
    CHECK(is_readable());
    host_poll_until_idle(runtime);
}

static void polling_does_not_spin(void) {
    CHECK_EVAL(runtime,
               "globalThis.ticks = 0;"
               "(async () => { while (++ticks < 5) await new Promise(resolve => setTimeout(resolve, 20)) })(); 0",
               NULL, "0");
    CHECK(host_poll_until_idle(runtime) <= 20);
    CHECK_EVAL(runtime, "ticks", NULL, "5");
}

static JSValue run_modal_loop(JSContext *ctx, JSValueConst this_obj, int argc, JSValueConst *argv) {
    (void)this_obj;
    (void)argc;
    return TJS_Await(TJS_GetRuntime(ctx), argv[0], 0);
}

static void the_loop_can_run_inside_a_callback(void) {
    host_set_function(runtime, "modal", run_modal_loop);
    CHECK_TEXT(host_await(runtime, "new Promise(done => setTimeout(() =>"
                                   "  done(modal(new Promise(close => setTimeout(close, 1, 'closed'))))))"),
               "closed");
}

static void freeing_cancels_what_is_pending(void) {
    TJSRuntime *other = TJS_NewRuntime();
    CHECK_EVAL(other, "setInterval(() => {}, 1); setTimeout(() => {}, 1e9); setTimeout(() => { throw 1 }); 0", NULL,
               "0");
    CHECK(TJS_Poll(other));
    CHECK_EVAL(other, "Promise.reject(2); (async () => { for (;;) await 0 })(); 0", NULL, "0");
    CHECK(JS_IsException(host_eval(other, "null.x", NULL)));
    TJS_FreeRuntime(other);
}

int main(void) {
    runtime = TJS_NewRuntime();
    RUN(jobs_wait_for_the_loop);
    RUN(await_returns_as_soon_as_it_can);
    RUN(an_idle_runtime_leaves_the_host_asleep);
    RUN(work_started_between_polls_wakes_the_host);
    RUN(polling_does_not_spin);
    RUN(the_loop_can_run_inside_a_callback);
    RUN(freeing_cancels_what_is_pending);
    TJS_FreeRuntime(runtime);
    return check_finish();
}
