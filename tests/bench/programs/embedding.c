/* bench_embedding WORKLOAD COUNT: the processor time of one step of a workload, and a runtime's heap. */
#include "bench.h"

#include <string.h>
#include <txiki.h>

#define LINE 4200
#define COLUMN 17

static const char snippet[] = "width * 2 + margin";
static const char variables[] = "var width = 20, margin = 2";
static long long heap_size;

static void require_number(JSValue value, int expected) {
    require(JS_VALUE_GET_TAG(value) == JS_TAG_INT && JS_VALUE_GET_INT(value) == expected, "the snippet's value");
}

static void note_heap(JSRuntime *engine) {
    JSMemoryUsage usage;
    JS_ComputeMemoryUsage(engine, &usage);
    heap_size = usage.malloc_size;
}

static JSValue eval(TJSRuntime *runtime, const char *source) {
    return TJS_Eval(runtime, source, strlen(source), NULL);
}

static void new_engines(int count) {
    for (int i = 0; i < count; i++) {
        JSRuntime *engine = JS_NewRuntime();
        JSContext *ctx = JS_NewContext(engine);
        require_number(JS_Eval(ctx, "1+1", 3, "<eval>", JS_EVAL_TYPE_GLOBAL), 2);
        if (i == 0) {
            note_heap(engine);
        }
        JS_FreeContext(ctx);
        JS_FreeRuntime(engine);
    }
}

static void new_runtimes(int count) {
    for (int i = 0; i < count; i++) {
        TJSRuntime *runtime = TJS_NewRuntime();
        require_number(eval(runtime, "1+1"), 2);
        if (i == 0) {
            note_heap(JS_GetRuntime(TJS_GetJSContext(runtime)));
        }
        TJS_FreeRuntime(runtime);
    }
}

static void live_runtimes(int count) {
    TJSRuntime **runtimes = calloc((size_t)count, sizeof(TJSRuntime *));
    require(runtimes, "memory");
    for (int i = 0; i < count; i++) {
        runtimes[i] = TJS_NewRuntime();
        require_number(eval(runtimes[i], "1+1"), 2);
    }
    for (int i = 0; i < count; i++) {
        TJS_FreeRuntime(runtimes[i]);
    }
    free((void *)runtimes);
}

static void raw_snippets(int count) {
    JSRuntime *engine = JS_NewRuntime();
    JSContext *ctx = JS_NewContext(engine);
    JS_Eval(ctx, variables, strlen(variables), "<eval>", JS_EVAL_TYPE_GLOBAL);
    JSEvalOptions options = {JS_EVAL_OPTIONS_VERSION, .filename = "main.qml", .line_num = LINE};
    for (int i = 0; i < count; i++) {
        require_number(JS_Eval2(ctx, snippet, strlen(snippet), &options), 42);
    }
    JS_FreeContext(ctx);
    JS_FreeRuntime(engine);
}

static void eval_snippets(int count, int line_step, int column_step) {
    TJSRuntime *runtime = TJS_NewRuntime();
    eval(runtime, variables);
    TJSEvalOptions options = {TJS_EVAL_OPTIONS_VERSION, .filename = "main.qml", .line_num = LINE, .col_num = COLUMN};
    for (int i = 0; i < count; i++) {
        require_number(TJS_Eval(runtime, snippet, strlen(snippet), &options), 42);
        options.line_num += line_step;
        options.col_num += column_step;
    }
    TJS_FreeRuntime(runtime);
}

static void snippets(int count) {
    eval_snippets(count, 0, 0);
}

static void snippets_down_a_file(int count) {
    eval_snippets(count, 10, 0);
}

static void snippets_along_a_line(int count) {
    eval_snippets(count, 0, (int)sizeof snippet);
}

static void compiled_snippet(int count) {
    TJSRuntime *runtime = TJS_NewRuntime();
    JSValue scopes[] = {eval(runtime, "({width: 20})"), eval(runtime, "({margin: 2})")};
    TJSEvalOptions options = {TJS_EVAL_OPTIONS_VERSION, .filename = "main.qml", .line_num = LINE,
                              .col_num = COLUMN,        .scopes = scopes,       .scope_count = 2};
    TJSSnippet *compiled = TJS_Compile(runtime, snippet, strlen(snippet), &options);
    require(compiled, "the snippet to compile");
    for (int i = 0; i < count; i++) {
        require_number(TJS_RunSnippet(compiled, &options), 42);
    }
    TJS_FreeSnippet(compiled);
    JS_FreeValue(TJS_GetJSContext(runtime), scopes[0]);
    JS_FreeValue(TJS_GetJSContext(runtime), scopes[1]);
    TJS_FreeRuntime(runtime);
}

static const struct {
    const char *name;
    void (*run)(int count);
} workloads[] = {
    {"new-engines", new_engines},
    {"new-runtimes", new_runtimes},
    {"live-runtimes", live_runtimes},
    {"raw-snippets", raw_snippets},
    {"snippets", snippets},
    {"snippets-down-a-file", snippets_down_a_file},
    {"snippets-along-a-line", snippets_along_a_line},
    {"compiled-snippet", compiled_snippet},
};

int main(int argc, char **argv) {
    for (size_t i = 0; argc == 3 && i < sizeof workloads / sizeof *workloads; i++) {
        if (strcmp(argv[1], workloads[i].name) == 0) {
            int count = to_count(argv[2]);
            double start = processor_seconds();
            workloads[i].run(count);
            printf("{\"seconds\": %g, \"bytes\": %lld}\n", (processor_seconds() - start) / count, heap_size);
            return 0;
        }
    }
    require(false, "a workload's name and a count");
}
