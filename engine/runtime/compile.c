/*
 * The engine takes a line but no column and no scopes, so a snippet is compiled inside a wrapper:
 *
 *     with (SCOPE) with (SCOPE) {          <- the line before the snippet's
 *                     snippet              <- padded to its column
 *     }                                    <- on a new line, in case the snippet ends in a comment
 *
 * Padding costs as much as the column is large, so the engine is told how much of it was left out.
 */
#include "runtime/compile.h"
#include "base/text.h"
#include "base/utf8.h"
#include "runtime/directive.h"
#include "runtime/engine_hooks.h"

#include <stdlib.h>
#include <string.h>

typedef struct Wrapper {
    size_t scope_count;
    const char *prefix;
    const char *suffix;
    int eval_flags;
} Wrapper;

typedef struct Wrapped {
    char *text; /* NULL when memory runs out */
    size_t length;
    int first_line;      /* where the engine must start counting */
    size_t snippet_line; /* the offset of the snippet's first line, and the column there */
    int snippet_line_column;
} Wrapped;

static Wrapped wrap(const TJSSource *source, const Wrapper *wrapper) {
    Wrapped wrapped = {.first_line = source->line_num};
    TJSText text = {0};
    for (size_t i = 0; i < wrapper->scope_count; i++) {
        tjs_text_append_string(&text, "with(" TJS_NEXT_SCOPE ")");
    }
    tjs_text_append_string(&text, wrapper->prefix);
    if (text.length > 0) {
        int breaks = source->line_num == 1 ? 2 : 1; /* to the engine, line 0 means line 1 */
        tjs_text_repeat(&text, '\n', (size_t)breaks);
        wrapped.first_line -= breaks;
    }
    /* One space stays, so that the engine does not take the snippet's first character for a file's. */
    int padding = source->col_num > 1 ? 1 : 0;
    wrapped.snippet_line = text.length;
    wrapped.snippet_line_column = source->col_num - padding;
    tjs_text_repeat(&text, ' ', (size_t)padding);
    bool has_shebang = source->length >= 2 && memcmp(source->text, "#!", 2) == 0;
    size_t skipped = has_shebang ? 2 : 0;
    tjs_text_append(&text, "//", skipped);
    tjs_text_append(&text, source->text + skipped, source->length - skipped);
    tjs_text_append_string(&text, wrapper->suffix);
    wrapped.length = text.length;
    wrapped.text = tjs_text_finish(&text);
    return wrapped;
}

static JSValue eval_wrapped(JSContext *ctx, const TJSSource *source, const Wrapper *wrapper, const JSValue *this_obj) {
    Wrapped wrapped = wrap(source, wrapper);
    if (!wrapped.text) {
        return JS_ThrowOutOfMemory(ctx);
    }
    JSEvalOptions options = {JS_EVAL_OPTIONS_VERSION, wrapper->eval_flags, source->filename, wrapped.first_line};
    JSValue global = JS_GetGlobalObject(ctx);
    JSValue result =
        tjs_engine_eval_indented(ctx, this_obj ? *this_obj : global, wrapped.text, wrapped.length, &options,
                                 wrapped.text + wrapped.snippet_line, wrapped.snippet_line_column);
    JS_FreeValue(ctx, global);
    free(wrapped.text);
    return result;
}

static JSValue compile_wrapped(JSContext *ctx, const TJSSource *source, Wrapper wrapper) {
    wrapper.eval_flags |= JS_EVAL_FLAG_COMPILE_ONLY;
    return eval_wrapped(ctx, source, &wrapper, NULL);
}

static bool is_error_past_end(TJSRuntime *runtime, const TJSSource *source, JSValueConst exception) {
    int last_line = source->line_num;
    const char *end = source->text + source->length;
    for (const char *position = source->text; position < end;) {
        size_t break_length = tjs_line_break_length(position, end);
        last_line += break_length > 0;
        position += break_length > 0 ? break_length : 1;
    }
    TJSError *error = tjs_error_new(runtime, exception, NULL);
    bool is_past_end = error->kind == TJS_ERROR_SYNTAX && error->line_num > last_line;
    TJS_FreeError(error);
    return is_past_end;
}

/* A snippet that stops short must not be blamed on the wrapper's suffix, so that case is compiled again without one. */
static JSValue compile_with_true_errors(TJSRuntime *runtime, const TJSSource *source, Wrapper wrapper) {
    JSContext *ctx = runtime->ctx;
    JSValue script = compile_wrapped(ctx, source, wrapper);
    if (!JS_IsException(script) || !*wrapper.suffix) {
        return script;
    }
    JSValue exception = JS_GetException(ctx);
    if (!is_error_past_end(runtime, source, exception)) {
        return JS_Throw(ctx, exception);
    }
    wrapper.suffix = "";
    script = compile_wrapped(ctx, source, wrapper);
    if (JS_IsException(script)) {
        JS_FreeValue(ctx, exception);
        return script;
    }
    JS_FreeValue(ctx, script);
    return JS_Throw(ctx, exception);
}

/*
 * A snippet such as `} evil(); {` could close its wrapper and open another. So one that holds the wrapper's `closer` is
 * first compiled inside `check`, after which nothing may follow that may follow the wrapper.
 */
static bool stays_inside(TJSRuntime *runtime, const TJSSource *source, char closer, Wrapper check) {
    if (!memchr(source->text, closer, source->length)) {
        return true;
    }
    JSValue script = compile_with_true_errors(runtime, source, check);
    JS_FreeValue(runtime->ctx, script);
    return !JS_IsException(script);
}

static JSValue compile_function(TJSRuntime *runtime, const TJSSource *source, size_t scope_count) {
    /* By whether it is async, and whether it is strict. The `1 ? f : 0` is what keeps a comma from following. */
    static const char *const expression_prefixes[2][2] = {
        {"1?function(){return(", "1?function(){'use strict';return("},
        {"1?async function(){return(", "1?async function(){'use strict';return("},
    };
    static const char *const body_prefixes[2][2] = {
        {"1?function(){", "1?function(){'use strict';"},
        {"1?async function(){", "1?async function(){'use strict';"},
    };
    bool is_async = source->eval_flags & JS_EVAL_FLAG_ASYNC;
    bool is_strict = source->eval_flags & JS_EVAL_FLAG_STRICT;
    int flags = source->eval_flags & JS_EVAL_FLAG_BACKTRACE_BARRIER;

    Wrapper wrapper = {scope_count, body_prefixes[is_async][is_strict], "\n}:0", flags};
    Wrapper check = {0, is_async ? "({async a(){" : "({a(){", "\n}})", 0};
    char closer = '}';
    if (source->form == TJS_FORM_EXPRESSION) {
        wrapper = (Wrapper){scope_count, expression_prefixes[is_async][is_strict], "\n)}:0", flags};
        check = (Wrapper){0, is_async ? "(async function(){[" : "(function(){[", "\n]})", 0};
        closer = ')';
    }
    return stays_inside(runtime, source, closer, check) ? compile_with_true_errors(runtime, source, wrapper)
                                                        : JS_EXCEPTION;
}

/* What follows the directive, as a source of its own, without the semicolon that may end it. */
static TJSSource expression_after(const TJSSource *source, const char *start) {
    TJSSource rest = *source;
    const char *end = source->text + source->length;
    for (const char *position = source->text; position < start;) {
        size_t break_length = tjs_line_break_length(position, end);
        rest.line_num += break_length > 0;
        rest.col_num = break_length > 0 ? 1 : rest.col_num + !tjs_utf8_is_continuation(*position);
        position += break_length > 0 ? break_length : 1;
    }
    const char *semicolon = memrchr(start, ';', (size_t)(end - start));
    if (semicolon && tjs_skip_blanks(semicolon + 1, end) == end) {
        end = semicolon;
    }
    rest.text = start;
    rest.length = (size_t)(end - start);
    rest.form = TJS_FORM_EXPRESSION;
    return rest;
}

/* Strict code may not stand directly in a `with`, so it becomes a function, which has a value only as an expression. */
static JSValue compile_strict_in_scopes(TJSRuntime *runtime, TJSSource source, size_t scope_count,
                                        const char *after_directive) {
    JSContext *ctx = runtime->ctx;
    source.eval_flags |= JS_EVAL_FLAG_STRICT;
    JSValue script = compile_wrapped(ctx, &source, (Wrapper){0, "", "", source.eval_flags});
    if (JS_IsException(script)) {
        return script;
    }
    JS_FreeValue(ctx, script);

    TJSSource expression = expression_after(&source, after_directive ? after_directive : source.text);
    script = compile_function(runtime, &expression, scope_count);
    if (!JS_IsException(script)) {
        return script;
    }
    JS_FreeValue(ctx, JS_GetException(ctx));
    source.form = TJS_FORM_BODY;
    return compile_function(runtime, &source, scope_count);
}

static const char *find_strict_directive(const TJSSource *source) {
    return tjs_skip_strict_directive(source->text, source->text + source->length);
}

static bool is_strict(const TJSSource *source) {
    return (source->eval_flags & JS_EVAL_FLAG_STRICT) || find_strict_directive(source);
}

static bool needs_function(const TJSSource *source, size_t scope_count) {
    return source->form != TJS_FORM_SCRIPT || (scope_count > 0 && is_strict(source));
}

/* False, with a syntax error pending, if the snippet would not stay inside. */
static bool choose_script_wrapper(TJSRuntime *runtime, const TJSSource *source, size_t scope_count, bool is_reusable,
                                  Wrapper *wrapper) {
    Wrapper bare = {0, "", "", source->eval_flags};
    if (scope_count == 0 && !is_reusable) {
        *wrapper = bare;
        return true;
    }
    int flags = source->eval_flags | (is_strict(source) ? JS_EVAL_FLAG_STRICT : 0);
    *wrapper = (Wrapper){scope_count, scope_count > 0 ? "{" : "if(" TJS_NEXT_SCOPE "){", "\n}", flags};
    return stays_inside(runtime, source, '}', bare);
}

TJSCode tjs_compile(TJSRuntime *runtime, const TJSSource *source, size_t scope_count, bool is_reusable) {
    if (source->form != TJS_FORM_SCRIPT) {
        return (TJSCode){compile_function(runtime, source, scope_count), true};
    }
    if (needs_function(source, scope_count)) {
        return (TJSCode){compile_strict_in_scopes(runtime, *source, scope_count, find_strict_directive(source)), true};
    }
    Wrapper wrapper;
    if (!choose_script_wrapper(runtime, source, scope_count, is_reusable, &wrapper)) {
        return (TJSCode){JS_EXCEPTION, false};
    }
    return (TJSCode){compile_with_true_errors(runtime, source, wrapper), false};
}

static JSValue get_value_property(JSContext *ctx, JSValueConst this_obj, int argc, JSValueConst *argv) {
    (void)this_obj;
    (void)argc;
    return JS_GetPropertyStr(ctx, argv[0], "value");
}

/* The engine fulfils the promise of an async script with `{value}`. */
static JSValue unwrap_async_value(TJSRuntime *runtime, const TJSSource *source, JSValue result) {
    JSContext *ctx = runtime->ctx;
    if (!(source->eval_flags & JS_EVAL_FLAG_ASYNC) || JS_IsException(result)) {
        return result;
    }
    JSValue unwrap = JS_NewCFunction(ctx, get_value_property, "", 1);
    JSValue promise = JS_IsException(unwrap) ? unwrap : tjs_promise_then(runtime, result, unwrap, JS_UNDEFINED);
    JS_FreeValue(ctx, unwrap);
    JS_FreeValue(ctx, result);
    return promise;
}

/* The wrapper takes them all before any other code runs, so nothing needs restoring. */
static void offer_scopes(TJSRuntime *runtime, const JSValue *objects, size_t count) {
    runtime->scopes.objects = objects;
    runtime->scopes.remaining = count;
}

static JSValue call_with_this(JSContext *ctx, JSValueConst function, const TJSEvalOptions *options) {
    JSValue this_obj = options->this_obj ? JS_DupValue(ctx, *options->this_obj) : JS_GetGlobalObject(ctx);
    JSValue result = JS_Call(ctx, function, this_obj, 0, NULL);
    JS_FreeValue(ctx, this_obj);
    return result;
}

JSValue tjs_run_code(TJSRuntime *runtime, const TJSSource *source, TJSCode code, const TJSEvalOptions *options) {
    JSContext *ctx = runtime->ctx;
    offer_scopes(runtime, options->scopes, options->scope_count);
    JSValue result = JS_IsObject(code.script) ? call_with_this(ctx, code.script, options)
                                              : JS_EvalFunction(ctx, JS_DupValue(ctx, code.script));
    offer_scopes(runtime, NULL, 0);
    if (!code.gives_function) {
        return unwrap_async_value(runtime, source, result);
    }
    JSValue function = result;
    result = JS_IsException(function) ? function : call_with_this(ctx, function, options);
    JS_FreeValue(ctx, function);
    return result;
}

/* Only JS_EvalThis2() gives a script a `this` at no extra cost, and it compiles and runs in one step. */
static JSValue run_script_with_this(TJSRuntime *runtime, const TJSSource *source, const TJSEvalOptions *options,
                                    bool is_reusable) {
    JSContext *ctx = runtime->ctx;
    Wrapper wrapper;
    if (!choose_script_wrapper(runtime, source, options->scope_count, is_reusable, &wrapper)) {
        return JS_EXCEPTION;
    }
    offer_scopes(runtime, options->scopes, options->scope_count);
    JSValue result = eval_wrapped(ctx, source, &wrapper, options->this_obj);
    bool has_started = runtime->scopes.remaining == 0;
    offer_scopes(runtime, NULL, 0);
    if (!has_started) {
        JS_FreeValue(ctx, compile_with_true_errors(runtime, source, wrapper));
    }
    return unwrap_async_value(runtime, source, result);
}

JSValue tjs_run_source(TJSRuntime *runtime, const TJSSource *source, const TJSEvalOptions *options, bool is_reusable) {
    if (options->this_obj && !needs_function(source, options->scope_count)) {
        return run_script_with_this(runtime, source, options, is_reusable);
    }
    TJSCode code = tjs_compile(runtime, source, options->scope_count, is_reusable);
    JSValue result = JS_IsException(code.script) ? JS_EXCEPTION : tjs_run_code(runtime, source, code, options);
    JS_FreeValue(runtime->ctx, code.script);
    return result;
}
