/* Faults that need a call from the host. */
#include "engine/bare_engine.h"

static void class_names(void) {
    JSContext *context = open_engine();
    JSValue map = evaluate(context, "new Map");
    JSAtom name = JS_GetClassName(JS_GetRuntime(context), JS_GetClassID(map));
    CHECK_TEXT(text_of(context, JS_AtomToString(context, name)), "Map");
    JS_FreeAtom(context, name);
    JS_FreeValue(context, map);
    close_engine(context);
}

static void objects_from_lists_leave_other_objects_alone(void) {
    JSContext *context = open_engine();
    const char *names[] = {"a", "b"};
    JSValue values[] = {JS_NewInt32(context, 1), JS_NewString(context, "two")};
    set_global(context, "empty", JS_NewObject(context));
    set_global(context, "made", JS_NewObjectFromStr(context, 2, names, values));
    CHECK_TEXT(text_of(context, evaluate(context, "JSON.stringify([empty, made])")), "[{},{\"a\":1,\"b\":\"two\"}]");
    close_engine(context);
}

static int64_t objects_left(JSRuntime *runtime) {
    JSMemoryUsage usage;
    JS_RunGC(runtime);
    JS_ComputeMemoryUsage(runtime, &usage);
    return usage.obj_count;
}

static void intrinsics_may_be_added_twice(void) {
    JSRuntime *runtime = JS_NewRuntime();
    JSContext *context = JS_NewContext(runtime);
    CHECK_INT(JS_AddIntrinsicBigInt(context), 0);
    CHECK_INT(JS_AddIntrinsicDOMException(context), 0);
    JS_FreeContext(context);
    CHECK_INT(objects_left(runtime), 0);
    JS_FreeRuntime(runtime);
}

/* Later engines have another JS_NewArrayBuffer(). */
#if defined(TXIKI_ENGINE_PATCHED) && QJS_VERSION_MAJOR == 0 && QJS_VERSION_MINOR < 16
#define CHECKS_HOST_BUFFERS
static uint8_t host_bytes[4] = {1, 2, 3, 4};
static int times_freed;

static void free_host_bytes(JSRuntime *runtime, void *user, void *data) {
    (void)runtime;
    CHECK(user == &times_freed && data == host_bytes);
    times_freed++;
}

static void check_buffer(const char *source, const char *expected) {
    JSContext *context = open_engine();
    JSValue buffer = JS_NewArrayBuffer(context, host_bytes, sizeof(host_bytes), free_host_bytes, &times_freed, false);
    times_freed = 0;
    set_global(context, "buffer", JS_DupValue(context, buffer));
    CHECK_TEXT(text_of(context, evaluate(context, source)), expected);
    JS_DetachArrayBuffer(context, buffer);
    JS_FreeValue(context, buffer);
    close_engine(context);
    CHECK_INT(times_freed, 1);
}

static void host_buffers_are_freed_once(void) {
    check_buffer("new Uint8Array(buffer)", "1,2,3,4");
    check_buffer("new Uint8Array(buffer.transfer().transfer())", "1,2,3,4");
    check_buffer("new Uint8Array(buffer.transfer(0))", "");
    check_buffer("new Uint8Array(buffer.transfer(2))", "1,2");
    check_buffer("new Uint8Array(buffer.transferToFixedLength(5))", "1,2,3,4,0");
}
#endif

int main(void) {
    RUN(class_names);
#ifdef CHECKS_HOST_BUFFERS
    RUN(host_buffers_are_freed_once);
#else
    fprintf(stderr, "skipped: the case that needs the pinned engine\n");
#endif
    RUN(objects_from_lists_leave_other_objects_alone);
    RUN(intrinsics_may_be_added_twice);
    return check_finish();
}
