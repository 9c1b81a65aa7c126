/* Limits on memory and stack, and the options that set them. */
#include "support/host.h"

#include <stdio.h>
#include <uv.h>

#define MIB ((size_t)1024 * 1024)

static void check_fails_with(TJSRuntime *runtime, const char *source, TJSErrorKind kind) {
    CHECK(JS_IsException(host_eval(runtime, source, NULL)));
    if (!CHECK_INT(host_error_kind(runtime), kind)) {
        fprintf(stderr, "  in: %s\n", source);
    }
    CHECK_EVAL(runtime, "6 * 7", NULL, "42");
}

static void running_out_of_memory_is_an_error(void) {
    TJSRuntime *runtime = TJS_NewRuntimeOptions(&(TJSRunOptions){.mem_limit = 4 * MIB});
    check_fails_with(runtime, "new ArrayBuffer(1e8)", TJS_ERROR_MEMORY);
    check_fails_with(runtime, "'x'.repeat(1e8)", TJS_ERROR_MEMORY);
    check_fails_with(runtime, "{ const all = []; for (;;) all.push({}) }", TJS_ERROR_MEMORY);
    check_fails_with(runtime, "{ const all = new Map; for (;;) all.set(all.size + 'k', all) }", TJS_ERROR_MEMORY);
    CHECK_EVAL(runtime, "new ArrayBuffer(2e6).byteLength", NULL, "2000000");
    TJS_FreeRuntime(runtime);
}

static void the_host_can_clear_a_full_heap(void) {
    TJSRuntime *runtime = TJS_NewRuntimeOptions(&(TJSRunOptions){.mem_limit = 4 * MIB});
    for (int round = 0; round < 12; round++) {
        check_fails_with(runtime, "globalThis.list = null; for (;;) list = {list}", TJS_ERROR_MEMORY);
        CHECK(TJS_GetMemoryUsage(runtime) > 3 * MIB && TJS_GetMemoryUsage(runtime) < 5 * MIB);
        CHECK_EVAL(runtime, "list = null", NULL, "null");
        CHECK(TJS_GetMemoryUsage(runtime) < MIB);
    }
    TJSEvalOptions limited = {.timeout_ms = 300};
    CHECK(JS_IsException(host_eval(runtime, "for (;;) try { list = {list} } catch {}", &limited)));
    CHECK_INT(host_error_kind(runtime), TJS_ERROR_TIMEOUT);
    CHECK_EVAL(runtime, "list = null", NULL, "null");
    TJS_FreeRuntime(runtime);
}

/* Keeping each error uses up the room for the next, and the padding moves the allocation that fails first. */
static void an_error_without_room_for_its_message_still_says_why(void) {
    for (int padding = 0; padding < 40; padding++) {
        TJSRuntime *runtime = TJS_NewRuntimeOptions(&(TJSRunOptions){.mem_limit = MIB});
        char source[512];
        snprintf(source, sizeof source,
                 "{ Error.stackTraceLimit = 0; const kept = Array(2e4).fill(0);"
                 "  for (let i = 0; i < %d; i++) kept[i] = 'x'.repeat(12);"
                 "  for (let i = 1e4; ; i++) try { new ArrayBuffer(1e8) } catch (error) {"
                 "    if ((kept[i] = error)?.message !== 'out of memory') throw error } }",
                 padding * 37);
        check_fails_with(runtime, source, TJS_ERROR_MEMORY);
        TJS_FreeRuntime(runtime);
    }
}

static void a_limit_is_known_by_more_than_its_message(void) {
    TJSRuntime *runtime = TJS_NewRuntimeOptions(&(TJSRunOptions){.mem_limit = 4 * MIB});
    check_fails_with(runtime, "new RegExp('(?:'.repeat(1e5))", TJS_ERROR_STACK);
    check_fails_with(runtime, "new RegExp('.'.repeat(1e6) + '\\\\p{L}'.repeat(2e3), 'u')", TJS_ERROR_MEMORY);
    check_fails_with(runtime, "/(?:a|b)*$/.test('a'.repeat(1e6))", TJS_ERROR_MEMORY);
    check_fails_with(runtime, "new RegExp('(')", TJS_ERROR_SYNTAX);
    check_fails_with(runtime, "throw new Error('out of memory')", TJS_ERROR_THROWN);
    if (IS_ENGINE_PATCHED) {
        check_fails_with(runtime, "throw new InternalError('out of memory')", TJS_ERROR_THROWN);
        check_fails_with(runtime, "throw new RangeError('Maximum call stack size exceeded')", TJS_ERROR_THROWN);
        check_fails_with(runtime, "try { (function f() { f() })() } catch (e) { e.message = 'deep'; throw e }",
                         TJS_ERROR_STACK);
        check_fails_with(runtime, "try { 'x'.repeat(1e8) } catch (e) { e.message = 'large'; throw e }",
                         TJS_ERROR_MEMORY);
    }
    TJS_FreeRuntime(runtime);
}

static void garbage_does_not_count(void) {
    TJSRuntime *runtime = TJS_NewRuntimeOptions(&(TJSRunOptions){.mem_limit = 8 * MIB});
    CHECK_EVAL(runtime,
               "const kept = new ArrayBuffer(6.5 * 2 ** 20);"
               "for (let i = 0; i < 1e5; i++) { const cycle = {}; cycle.self = cycle } 'done'",
               NULL, "done");
    TJS_FreeRuntime(runtime);
}

static void pending_timers_count(void) {
    TJSRuntime *runtime = TJS_NewRuntimeOptions(&(TJSRunOptions){.mem_limit = 2 * MIB});
    check_fails_with(runtime, "for (;;) setTimeout(Math.abs, 1e9)", TJS_ERROR_MEMORY);
    TJS_FreeRuntime(runtime);
}

static void overflow_in_every_way(void *runtime) {
    check_fails_with(runtime, "(function f() { f() })()", TJS_ERROR_STACK);
    check_fails_with(runtime, "(function f() { [0].map(f) })()", TJS_ERROR_STACK);
    check_fails_with(runtime, "eval('('.repeat(1e5))", TJS_ERROR_STACK);
    check_fails_with(runtime, "JSON.parse('['.repeat(1e5))", TJS_ERROR_STACK);
    check_fails_with(runtime, "(function f() { reenter(f) })()", TJS_ERROR_STACK);
}

static JSValue reenter(JSContext *ctx, JSValueConst this_obj, int argc, JSValueConst *argv) {
    (void)argc;
    return TJS_Call(TJS_GetRuntime(ctx), argv[0], this_obj, 0, NULL, 0);
}

static void recursion_stops_inside_any_threads_stack(void) {
    TJSRuntime *runtime = TJS_NewRuntimeOptions(&(TJSRunOptions){.stack_size = 1024 * MIB});
    host_set_function(runtime, "reenter", reenter);
    uv_thread_t thread;
    uv_thread_options_t small = {UV_THREAD_HAS_STACK_SIZE, MIB / 4};
    CHECK_INT(uv_thread_create_ex(&thread, &small, overflow_in_every_way, runtime), 0);
    uv_thread_join(&thread);
    overflow_in_every_way(runtime);
    TJS_FreeRuntime(runtime);
}

static int32_t depth_reached(size_t stack_size) {
    TJSRuntime *runtime = TJS_NewRuntimeOptions(&(TJSRunOptions){.stack_size = stack_size});
    JSValue depth = host_eval(runtime, "let n = 0; try { (function f() { n++; f() })() } catch {} n", NULL);
    TJS_FreeRuntime(runtime);
    return JS_VALUE_GET_INT(depth);
}

static void the_stack_size_sets_the_depth(void) {
    CHECK(depth_reached(MIB / 8) * 4 < depth_reached(0));
    CHECK(depth_reached(0) * 2 < depth_reached(4 * MIB));
}

static void bad_options_are_named(void) {
    TJSRunOptions newer = {.version = TJS_RUN_OPTIONS_VERSION + 1};
    CHECK(!TJS_NewRuntimeOptions(&newer));
    CHECK_CONTAINS(TJS_CheckRunOptions(&newer), "newer");
    CHECK_CONTAINS(TJS_CheckRunOptions(&(TJSRunOptions){.mem_limit = 1}), "memory limit");
    CHECK_CONTAINS(TJS_CheckRunOptions(&(TJSRunOptions){.stack_size = 1}), "stack size");
    CHECK(!TJS_CheckRunOptions(NULL));
    TJS_FreeRuntime(NULL);
}

int main(void) {
    RUN(running_out_of_memory_is_an_error);
    RUN(the_host_can_clear_a_full_heap);
    RUN(an_error_without_room_for_its_message_still_says_why);
    RUN(a_limit_is_known_by_more_than_its_message);
    RUN(garbage_does_not_count);
    RUN(pending_timers_count);
    RUN(recursion_stops_inside_any_threads_stack);
    RUN(the_stack_size_sets_the_depth);
    RUN(bad_options_are_named);
    return check_finish();
}
