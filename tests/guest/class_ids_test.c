/* A host keeps its class ids in statics, and registers them in every runtime that it makes. */
#include "support/host.h"

#define MOST_CLASSES 100

static void register_classes(JSRuntime *engine, JSClassID *ids, int count) {
    for (int i = 0; i < count; i++) {
        CHECK_INT(JS_NewClass(engine, JS_NewClassID(engine, &ids[i]), &(JSClassDef){.class_name = "Point"}), 0);
    }
}

static void use_the_librarys_classes(TJSRuntime *runtime) {
    CHECK_TEXT(host_await(runtime, "console.log('x'); tjs.stat('.').then(() => new URL('http://a/b').pathname)"), "/b");
}

static void check_in_new_runtime(JSClassID *ids, int count, bool is_host_first) {
    TJSRuntime *runtime = TJS_NewRuntime();
    JSContext *ctx = TJS_GetJSContext(runtime);
    if (!is_host_first) {
        use_the_librarys_classes(runtime);
    }
    register_classes(JS_GetRuntime(ctx), ids, count);
    use_the_librarys_classes(runtime);
    JSValue point = JS_NewObjectClass(ctx, ids[count - 1]);
    JS_SetOpaque(point, ids);
    CHECK(JS_GetOpaque(point, ids[count - 1]) == ids);
    JS_FreeValue(ctx, point);
    TJS_FreeRuntime(runtime);
}

static void the_order_may_differ_between_runtimes(void) {
    for (int count = 1; count <= MOST_CLASSES; count += 33) {
        for (int orders = 0; orders < 4; orders++) {
            JSClassID ids[MOST_CLASSES] = {0};
            check_in_new_runtime(ids, count, orders & 1);
            check_in_new_runtime(ids, count, orders & 2);
        }
    }
}

static void the_ids_may_come_from_the_bare_engine(void) {
    JSClassID ids[MOST_CLASSES] = {0};
    JSRuntime *engine = JS_NewRuntime();
    register_classes(engine, ids, MOST_CLASSES);
    JS_FreeRuntime(engine);
    check_in_new_runtime(ids, 60, false);
    check_in_new_runtime(ids, MOST_CLASSES, true);
}

int main(void) {
    RUN(the_order_may_differ_between_runtimes);
    RUN(the_ids_may_come_from_the_bare_engine);
    return check_finish();
}
