/* What other threads may do to a runtime, and runtimes side by side. */
#include "support/host.h"

#include <stdio.h>
#include <uv.h>

#define THREAD_COUNT 4
#define POSTS_PER_THREAD 2000

static TJSRuntime *runtime;
static uv_sem_t has_started;

typedef struct Poster {
    uv_thread_t thread;
    struct Post {
        struct Poster *poster;
        int index;
    } posts[POSTS_PER_THREAD];
    int delivered;
} Poster;

static void receive(TJSRuntime *target, void *user) {
    const struct Post *post = user;
    CHECK_INT(post->index, post->poster->delivered++);
    if (post->index == POSTS_PER_THREAD - 1) {
        CHECK_EVAL(target, "'from a posted call'", NULL, "from a posted call");
        TJS_Unref(target);
    }
}

static void post_all(void *user) {
    Poster *poster = user;
    for (int i = 0; i < POSTS_PER_THREAD; i++) {
        poster->posts[i] = (struct Post){poster, i};
        CHECK_INT(TJS_Post(runtime, receive, &poster->posts[i]), 0);
    }
}

static void posted_calls_arrive_in_order(void) {
    static Poster posters[THREAD_COUNT];
    for (int is_polling = 0; is_polling < 2; is_polling++) {
        for (int i = 0; i < THREAD_COUNT; i++) {
            posters[i].delivered = 0;
            TJS_Ref(runtime);
            uv_thread_create(&posters[i].thread, post_all, &posters[i]);
        }
        CHECK(is_polling ? host_poll_until_idle(runtime) > 0 : TJS_Run(runtime) == 0);
        for (int i = 0; i < THREAD_COUNT; i++) {
            uv_thread_join(&posters[i].thread);
            CHECK_INT(posters[i].delivered, POSTS_PER_THREAD);
        }
    }
}

static void note_cancellation(TJSRuntime *target, void *user) {
    *(bool *)user = target == NULL;
}

static void throw_and_leave_it(TJSRuntime *target, void *user) {
    (void)user;
    host_eval(target, "null.x", &(TJSEvalOptions){.filename = "posted.js"});
}

static void posted_calls_are_never_lost(void) {
    TJSRuntime *other = TJS_NewRuntime();
    TJS_Post(other, throw_and_leave_it, NULL);
    CHECK_INT(TJS_Run(other), -1);
    CHECK_TEXT(host_error_position(other), "posted.js:1:1");

    bool was_cancelled = false;
    TJS_Post(other, note_cancellation, &was_cancelled);
    TJS_FreeRuntime(other);
    CHECK(was_cancelled);
}

static JSValue signal_start(JSContext *ctx, JSValueConst this_obj, int argc, JSValueConst *argv) {
    (void)ctx;
    (void)this_obj;
    (void)argc;
    (void)argv;
    uv_sem_post(&has_started);
    return JS_UNDEFINED;
}

static void interrupt_once_started(void *user) {
    (void)user;
    uv_sem_wait(&has_started);
    TJS_Interrupt(runtime);
}

static void stop_once_started(void *user) {
    (void)user;
    uv_sem_wait(&has_started);
    TJS_Stop(runtime);
}

/* Evaluates and then runs the loop, while another thread acts. Returns the kind of the error, or -1. */
static int run_against(uv_thread_cb action, const char *source) {
    uv_thread_t thread;
    uv_thread_create(&thread, action, NULL);
    JSValue result = host_eval(runtime, source, NULL);
    bool has_failed = JS_IsException(result) || TJS_Run(runtime) != 0;
    JS_FreeValue(TJS_GetJSContext(runtime), result);
    uv_thread_join(&thread);
    int kind = host_error_kind(runtime);
    CHECK_INT(has_failed, kind != -1);
    CHECK_EVAL(runtime, "clearTimeout(globalThis.id), globalThis.escaped", NULL, "undefined");
    CHECK_INT(TJS_Run(runtime), 0);
    return kind;
}

static const char *const endless_loops[] = {
    "setTimeout(() => { try { started(); for (;;); } finally { escaped = 1 } })",
    "setTimeout(async () => { started(); for (;;) await 0 })",
    "id = setTimeout(() => {}, 1e9); setTimeout(started)",
};

static void an_interrupt_ends_scripts_and_waits(void) {
    CHECK_INT(run_against(interrupt_once_started, "try { started(); for (;;); } catch { escaped = 1 }"),
              TJS_ERROR_INTERRUPTED);
    for (size_t i = 0; i < sizeof endless_loops / sizeof *endless_loops; i++) {
        CHECK_INT(run_against(interrupt_once_started, endless_loops[i]), TJS_ERROR_INTERRUPTED);
    }
    TJS_Interrupt(runtime);
    CHECK_EVAL(runtime, "for (let i = 0; i < 1e5; i++); 'undisturbed'", NULL, "undisturbed");
}

static void a_stop_ends_the_run(void) {
    for (size_t i = 0; i < sizeof endless_loops / sizeof *endless_loops; i++) {
        CHECK_INT(run_against(stop_once_started, endless_loops[i]), -1);
    }
    CHECK_EVAL(runtime, "setTimeout(() => globalThis.fired = true); 0", NULL, "0");
    TJS_Stop(runtime);
    CHECK_INT(TJS_Run(runtime), 0);
    CHECK_EVAL(runtime, "globalThis.fired", NULL, "undefined");
    CHECK_INT(TJS_Run(runtime), 0);
    CHECK_EVAL(runtime, "globalThis.fired", NULL, "true");
}

static void use_own_runtimes(void *user) {
    int number = *(int *)user;
    for (int round = 0; round < 10; round++) {
        TJSRuntime *own = TJS_NewRuntime();
        char source[160];
        char expected[16];
        snprintf(source, sizeof source,
                 "console.log({}); globalThis.n = (globalThis.n ?? 0) + %d; new Promise(r => setTimeout(r, 1, n))",
                 number);
        snprintf(expected, sizeof expected, "%d", number);
        CHECK_TEXT(host_await(own, source), expected);
        TJS_FreeRuntime(own);
    }
}

static void runtimes_run_side_by_side(void) {
    uv_thread_t threads[THREAD_COUNT];
    int numbers[THREAD_COUNT];
    for (int i = 0; i < THREAD_COUNT; i++) {
        numbers[i] = i + 1;
        uv_thread_create(&threads[i], use_own_runtimes, &numbers[i]);
    }
    for (int i = 0; i < THREAD_COUNT; i++) {
        uv_thread_join(&threads[i]);
    }
}

int main(void) {
    runtime = TJS_NewRuntime();
    uv_sem_init(&has_started, 0);
    host_set_function(runtime, "started", signal_start);
    RUN(posted_calls_arrive_in_order);
    RUN(posted_calls_are_never_lost);
    RUN(an_interrupt_ends_scripts_and_waits);
    RUN(a_stop_ends_the_run);
    RUN(runtimes_run_side_by_side);
    TJS_FreeRuntime(runtime);
    uv_sem_destroy(&has_started);
    return check_finish();
}
