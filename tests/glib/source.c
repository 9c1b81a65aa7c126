#include "support/host.h"

#include <txiki/glib.h>

static TJSRuntime *runtime;
static GMainLoop *loop;
static GSource *source;
static int wait_count;

static gint count_wait(GPollFD *descriptors, guint count, gint timeout) {
    wait_count++;
    return g_poll(descriptors, count, timeout);
}

static gboolean quit_loop(gpointer which) {
    g_main_loop_quit(which);
    return G_SOURCE_CONTINUE;
}

static JSValue quit(JSContext *ctx, JSValueConst this_obj, int argc, JSValueConst *argv) {
    (void)ctx, (void)this_obj, (void)argc, (void)argv;
    g_main_loop_quit(loop);
    return JS_UNDEFINED;
}

static JSValue run_dialog(JSContext *ctx, JSValueConst this_obj, int argc, JSValueConst *argv) {
    (void)ctx, (void)this_obj, (void)argc, (void)argv;
    GMainLoop *outer = loop;
    loop = g_main_loop_new(NULL, FALSE);
    g_main_loop_run(loop);
    g_main_loop_unref(loop);
    loop = outer;
    return JS_UNDEFINED;
}

static void run(const char *script) {
    JS_FreeValue(TJS_GetJSContext(runtime), host_eval(runtime, script, NULL));
    g_main_loop_run(loop);
}

static void jobs_and_timers_run_in_order(void) {
    run("var seen = []; setTimeout(() => { seen.push('late'); quit() }, 30);"
        "setTimeout(() => seen.push('soon')); Promise.resolve().then(() => seen.push('job'))");
    CHECK_EVAL(runtime, "seen.join()", NULL, "job,soon,late");
}

static void finish_post(TJSRuntime *posted_to, void *user) {
    *(bool *)user = posted_to == runtime;
    g_main_loop_quit(loop);
}

static gpointer post_later(gpointer user) {
    g_usleep(300 * G_TIME_SPAN_MILLISECOND);
    TJS_Post(runtime, finish_post, user);
    return NULL;
}

static void it_sleeps_until_another_thread_posts(void) {
    bool was_called = false;
    GThread *thread = g_thread_new("poster", post_later, &was_called);
    wait_count = 0;
    run("var far = setTimeout(quit, 1e6)");
    g_thread_join(thread);
    CHECK(was_called);
    CHECK(wait_count > 0 && wait_count < 10);
    CHECK_EVAL(runtime, "clearTimeout(far)", NULL, "undefined");
}

static void timers_go_on_under_a_dialog(void) {
    run("seen = []; setTimeout(() => {"
        "  setTimeout(() => { seen.push('inside'); quit() }, 10); dialog(); seen.push('after'); quit() })");
    CHECK_EVAL(runtime, "seen.join()", NULL, "inside,after");
}

static void the_callback_hears_when_nothing_is_pending(void) {
    g_source_set_callback(source, quit_loop, loop, NULL);
    run("var ticks = 0, id = setInterval(() => ++ticks == 3 && clearInterval(id), 5)");
    CHECK_EVAL(runtime, "ticks", NULL, "3");
}

/* GTK draws in an idle source, whose priority is below this one's. */
static gboolean end_busy_script(gpointer user) {
    (void)user;
    CHECK_EVAL(runtime, "busy.forEach(clearInterval); quit()", NULL, "undefined");
    return G_SOURCE_REMOVE;
}

static void a_busy_script_leaves_room_for_drawing(void) {
    g_idle_add(end_busy_script, NULL);
    run("var busy = [1, 2, 3].map(() => setInterval(() => { for (const end = Date.now() + 7; Date.now() < end;); }))");
}

int main(void) {
    runtime = TJS_NewRuntime();
    host_set_function(runtime, "quit", quit);
    host_set_function(runtime, "dialog", run_dialog);
    loop = g_main_loop_new(NULL, FALSE);
    g_main_context_set_poll_func(NULL, count_wait);
    source = TJS_NewGSource(runtime);
    g_source_attach(source, NULL);

    RUN(jobs_and_timers_run_in_order);
    RUN(it_sleeps_until_another_thread_posts);
    RUN(timers_go_on_under_a_dialog);
    RUN(a_busy_script_leaves_room_for_drawing);
    RUN(the_callback_hears_when_nothing_is_pending);

    g_source_destroy(source);
    g_source_unref(source);
    g_main_loop_unref(loop);
    TJS_FreeRuntime(runtime);
    return check_finish();
}
