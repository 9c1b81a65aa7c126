/*
 * Fails the Nth allocation, alone and with all after it: nothing may crash or leak. The engine takes small blocks from
 * arenas except under AddressSanitizer, so that build sees the most. With the argument "all", every N is tried;
 * without, an even sample.
 */
#include "engine/bare_engine.h"

#define SAMPLES 60

typedef struct {
    long until_failure; /* Negative for none. */
    bool keeps_failing;
    bool has_failed;
    long requests;
    long live_blocks;
} Heap;

static Heap heap;

static bool should_fail(void) {
    heap.requests++;
    if (heap.until_failure-- == 0 || (heap.has_failed && heap.keeps_failing)) {
        heap.has_failed = true;
        return true;
    }
    return false;
}

static void *heap_calloc(void *user, size_t count, size_t size) {
    (void)user;
    void *block = should_fail() ? NULL : calloc(count, size);
    heap.live_blocks += block != NULL;
    return block;
}

static void *heap_malloc(void *user, size_t size) {
    (void)user;
    void *block = should_fail() ? NULL : malloc(size);
    heap.live_blocks += block != NULL;
    return block;
}

static void heap_free(void *user, void *block) {
    (void)user;
    heap.live_blocks -= block != NULL;
    free(block);
}

static void *heap_realloc(void *user, void *block, size_t size) {
    if (!block) {
        return heap_malloc(user, size);
    }
    return should_fail() ? NULL : realloc(block, size);
}

static const JSMallocFunctions HEAP_FUNCTIONS = {heap_calloc, heap_malloc, heap_free, heap_realloc, NULL};

static const char LIBRARY[] = "export const twice = n => n * 2, [one] = [1]; export default class {}";
static const char MODULE[] = "import Library, {twice as double} from 'library'; import * as all from 'library';"
                             "export * from 'library'; export {one as first} from 'library' with {type: 'code'};"
                             "export function get() { return double(all.one) + import.meta.url }"
                             "export let value = await get(new Library())";

static JSModuleDef *load(JSContext *context, const char *name, void *user) {
    (void)user;
    JSValue module = JS_Eval(context, LIBRARY, strlen(LIBRARY), name, JS_EVAL_TYPE_MODULE | JS_EVAL_FLAG_COMPILE_ONLY);
    JS_FreeValue(context, module);
    return JS_IsException(module) ? NULL : JS_VALUE_GET_PTR(module);
}

/* A scenario's steps return their result, which must be no error when nothing fails. */
typedef JSValue Steps(JSContext *context, const char *source);

static JSValue run_module(JSContext *context, const char *source) {
    return JS_Eval(context, source, strlen(source), "main", JS_EVAL_TYPE_MODULE);
}

static JSValue copy_through_bytes(JSContext *context, JSValue value, int write_flags, int read_flags) {
    if (JS_IsException(value)) {
        return value;
    }
    size_t size;
    uint8_t *bytes = JS_WriteObject(context, &size, value, write_flags);
    JS_FreeValue(context, value);
    JSValue copy = bytes ? JS_ReadObject(context, bytes, size, read_flags) : JS_EXCEPTION;
    js_free(context, bytes);
    return copy;
}

static JSValue run_bytecode(JSContext *context, const char *source) {
    int type = source == MODULE ? JS_EVAL_TYPE_MODULE : JS_EVAL_TYPE_GLOBAL;
    JSValue code = JS_Eval(context, source, strlen(source), "main", type | JS_EVAL_FLAG_COMPILE_ONLY);
    code = copy_through_bytes(context, code, JS_WRITE_OBJ_BYTECODE, JS_READ_OBJ_BYTECODE);
    if (JS_IsException(code) || JS_ResolveModule(context, code) < 0) {
        return JS_EXCEPTION;
    }
    return JS_EvalFunction(context, code);
}

static JSValue copy_data(JSContext *context, const char *source) {
    return copy_through_bytes(context, evaluate(context, source), JS_WRITE_OBJ_REFERENCE, JS_READ_OBJ_REFERENCE);
}

/* With no steps, the failure is in making the runtime. Returns how many allocations could have failed. */
static long run_once(Steps *steps, const char *source, long failing, bool keeps_failing) {
    heap = (Heap){.until_failure = steps ? -1 : failing, .keeps_failing = keeps_failing};
    JSRuntime *runtime = JS_NewRuntime2(&HEAP_FUNCTIONS, NULL);
    JSContext *context = runtime ? JS_NewContext(runtime) : NULL;
    if (steps) {
        JS_SetModuleLoaderFunc(runtime, NULL, load, NULL);
        heap.requests = 0;
        heap.until_failure = failing;
        JSValue result = settle(context, steps(context, source));
        if (!heap.has_failed && !CHECK(!JS_IsError(result))) {
            fprintf(stderr, "  %s\n", text_of(context, JS_DupValue(context, result)));
        }
        JS_FreeValue(context, result);
    }
    long requests = heap.requests;
    heap.until_failure = -1;
    heap.keeps_failing = false;
    if (context) {
        CHECK_TEXT(text_of(context, evaluate(context, "[1, 2].map(n => n * 2).join()")), "2,4");
        JS_FreeContext(context);
    }
    if (runtime) {
        JS_FreeRuntime(runtime);
    }
    if (!CHECK_INT(heap.live_blocks, 0)) {
        fprintf(stderr, "  when allocation %ld failed in: %.40s\n", failing, source);
    }
    return requests;
}

static bool tries_all;

static void fail_each(Steps *steps, const char *source) {
    long total = run_once(steps, source, -1, false);
    long stride = tries_all ? 1 : total / SAMPLES + 1;
    for (long failing = 0; failing < total; failing += stride) {
        run_once(steps, source, failing, false);
        run_once(steps, source, failing, true);
    }
}

static void making_a_runtime(void) {
    fail_each(NULL, "");
}

static void scripts(void) {
    static char text[8192];
    FILE *file = fopen("tests/engine/fixtures/raw/typical.js", "rb");
    CHECK(file != NULL);
    if (!file) {
        return;
    }
    CHECK(fread(text, 1, sizeof(text) - 1, file) < sizeof(text) - 1);
    fclose(file);
    for (char *part = text, *end; part; part = end ? end + strlen("// ----") : NULL) {
        if ((end = strstr(part, "// ----"))) {
            *end = '\0';
        }
        fail_each(evaluate, part);
    }
}

static void modules(void) {
    fail_each(run_module, MODULE);
}

static void bytecode_and_data(void) {
    fail_each(run_bytecode,
              "function f(a, b) { let c = a; return () => String.raw`t${c}` + /x/ + 1.5 + 2n ** 70n } f(1)()");
    fail_each(run_bytecode, MODULE);
    fail_each(copy_data,
              "const o = {a: [1, 'é'], b: new Uint8Array(2), c: new Map([[1, new Set([2])]]), d: new Date(0),"
              "  e: /x/, f: Object(1)}; o.o = o");
}

int main(int argc, char **argv) {
    if (!is_engine_patched()) {
        return EXIT_SKIPPED;
    }
    tries_all = argc > 1 && strcmp(argv[1], "all") == 0;
    RUN(making_a_runtime);
    RUN(scripts);
    RUN(modules);
    RUN(bytecode_and_data);
    return check_finish();
}
