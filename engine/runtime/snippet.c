/* Snippets that are compiled once and run many times. */
#include "runtime/compile.h"
#include "runtime/engine_hooks.h"

#include <stdlib.h>
#include <string.h>

/* The wrapper depends on the number of scopes, so each number has its own code. */
typedef struct Variant {
    struct Variant *next;
    size_t scope_count;
    TJSCode code;
} Variant;

struct TJSSnippet {
    TJSLink link;
    TJSRuntime *runtime; /* NULL once that is freed */
    size_t references;   /* the host's, and one for each run in progress */
    uint64_t timeout_ms;
    TJSOrigin *origin; /* of the last run */
    Variant *variants;
    TJSSource source;
    char strings[]; /* the source's text and filename */
};

typedef struct RunArguments {
    TJSSnippet *snippet;
    const TJSEvalOptions *options;
} RunArguments;

static Variant *get_variant(TJSSnippet *snippet, size_t scope_count) {
    for (Variant *variant = snippet->variants; variant; variant = variant->next) {
        if (variant->scope_count == scope_count) {
            return variant;
        }
    }
    JSContext *ctx = snippet->runtime->ctx;
    TJSCode code = tjs_compile(snippet->runtime, &snippet->source, scope_count, true);
    Variant *variant = JS_IsException(code.script) ? NULL : js_malloc(ctx, sizeof *variant);
    if (!variant) {
        JS_FreeValue(ctx, code.script);
        return NULL;
    }
    *variant = (Variant){snippet->variants, scope_count, code};
    snippet->variants = variant;
    return variant;
}

static void detach(TJSSnippet *snippet) {
    while (snippet->variants) {
        Variant *variant = snippet->variants;
        snippet->variants = variant->next;
        JS_FreeValue(snippet->runtime->ctx, variant->code.script);
        js_free(snippet->runtime->ctx, variant);
    }
    snippet->runtime = NULL;
}

void tjs_snippets_detach(TJSRuntime *runtime) {
    TJSLink *link;
    while ((link = tjs_list_shift(&runtime->snippets))) {
        detach(TJS_CONTAINER_OF(link, TJSSnippet, link));
    }
}

void TJS_FreeSnippet(TJSSnippet *snippet) {
    if (snippet && --snippet->references == 0) {
        tjs_list_remove(&snippet->link);
        detach(snippet);
        tjs_origin_release(snippet->origin);
        free(snippet);
    }
}

static TJSSnippet *new_snippet(TJSRuntime *runtime, const TJSSource *source, uint32_t timeout_ms) {
    size_t filename_size = strlen(source->filename) + 1;
    TJSSnippet *snippet = malloc(sizeof *snippet + source->length + filename_size);
    if (!snippet) {
        JS_ThrowOutOfMemory(runtime->ctx);
        return NULL;
    }
    *snippet = (TJSSnippet){
        .runtime = runtime,
        .references = 1,
        .timeout_ms = timeout_ms ? timeout_ms : runtime->default_origin->timeout_ms,
        .source = *source,
    };
    snippet->source.text = memcpy(snippet->strings, source->text, source->length);
    snippet->source.filename = memcpy(snippet->strings + source->length, source->filename, filename_size);
    tjs_list_append(&runtime->snippets, &snippet->link);
    return snippet;
}

TJSSnippet *TJS_Compile(TJSRuntime *runtime, const char *source, size_t length, const TJSEvalOptions *options) {
    static const TJSEvalOptions defaults = {0};
    options = options ? options : &defaults;
    TJSSource checked;
    if (tjs_read_source(runtime->ctx, source, length, options, &checked) < 0) {
        return NULL;
    }
    if (tjs_is_module(&checked)) {
        JS_ThrowTypeError(runtime->ctx, "a module runs only once, so it cannot be a snippet: call TJS_Eval()");
        return NULL;
    }
    TJSSnippet *snippet = new_snippet(runtime, &checked, options->timeout_ms);
    if (!snippet) {
        return NULL;
    }
    TJSEntry entry;
    tjs_enter(runtime, &entry, NULL);
    JSValue result = get_variant(snippet, options->scope_count) ? JS_UNDEFINED : JS_EXCEPTION;
    if (JS_IsException(tjs_leave(runtime, &entry, result))) {
        TJS_FreeSnippet(snippet);
        return NULL;
    }
    return snippet;
}

static JSValue run_variant(TJSRuntime *runtime, void *user) {
    const RunArguments *arguments = user;
    const TJSSource *source = &arguments->snippet->source;
    Variant *variant = get_variant(arguments->snippet, arguments->options->scope_count);
    if (!variant) {
        return JS_EXCEPTION;
    }
    TJSCode *code = &variant->code;
    if (arguments->options->this_obj && !code->gives_function && !JS_IsObject(code->script)) {
        JSValue function = tjs_engine_script_function(runtime->ctx, code->script);
        if (JS_IsException(function)) {
            return function;
        }
        if (JS_IsUndefined(function)) {
            return tjs_run_source(runtime, source, arguments->options, true);
        }
        JS_FreeValue(runtime->ctx, code->script);
        code->script = function;
    }
    return tjs_run_code(runtime, source, *code, arguments->options);
}

/* Each run is an origin of its own, but one that nothing kept can serve again. */
static TJSOrigin *origin_for_run(TJSSnippet *snippet, uint64_t timeout_ms) {
    TJSOrigin *last = snippet->origin;
    if (!last || last->references > 1 || last->timeout_ms != 0 || timeout_ms != 0 || last->is_cancelled) {
        const TJSSource *source = &snippet->source;
        snippet->origin = tjs_origin_new(source->filename, source->line_num, source->col_num, timeout_ms);
        tjs_origin_release(last);
    }
    return tjs_origin_retain(snippet->origin);
}

JSValue TJS_RunSnippet(TJSSnippet *snippet, const TJSEvalOptions *options) {
    static const TJSEvalOptions defaults = {0};
    TJSRuntime *runtime = snippet->runtime;
    RunArguments arguments = {snippet, options ? options : &defaults};
    if (!runtime || tjs_check_run_options(runtime->ctx, arguments.options) < 0) {
        return JS_EXCEPTION;
    }
    uint32_t timeout_ms = arguments.options->timeout_ms;
    TJSOrigin *origin = origin_for_run(snippet, timeout_ms ? timeout_ms : snippet->timeout_ms);
    if (!origin) {
        return JS_ThrowOutOfMemory(runtime->ctx);
    }
    snippet->references++;
    JSValue result = tjs_evaluate(runtime, origin, run_variant, &arguments);
    tjs_origin_release(origin);
    TJS_FreeSnippet(snippet);
    return result;
}
