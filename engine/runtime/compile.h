/* Turns a slice of a host's file into code that runs at the slice's position, inside its scopes. */
#ifndef TJS_RUNTIME_COMPILE_H
#define TJS_RUNTIME_COMPILE_H

#include "runtime/state.h"

/* Checked, and with the defaults filled in. */
typedef struct TJSSource {
    const char *text;
    size_t length;
    const char *filename;
    int line_num;
    int col_num;
    int eval_flags;
    TJSEvalForm form;
} TJSSource;

typedef struct TJSCode {
    JSValue script;      /* compiled, or as tjs_script_as_function() gives it; JS_EXCEPTION if that failed */
    bool gives_function; /* the script's value is a function, whose result is the snippet's */
} TJSCode;

/* Each returns 0, or -1 with an exception that names the bad option. */
int tjs_read_source(JSContext *ctx, const char *text, size_t length, const TJSEvalOptions *options, TJSSource *source);
int tjs_check_run_options(JSContext *ctx, const TJSEvalOptions *options);

static inline bool tjs_is_module(const TJSSource *source) {
    return (source->eval_flags & JS_EVAL_TYPE_MASK) == JS_EVAL_TYPE_MODULE;
}

/* `is_reusable` keeps a script's `let` and `const` to itself, and suits it to tjs_script_as_function(). */
TJSCode tjs_compile(TJSRuntime *runtime, const TJSSource *source, size_t scope_count, bool is_reusable);

/* Runs the code in the scopes of `options`. Only a function can be given its `this_obj`. */
JSValue tjs_run_code(TJSRuntime *runtime, const TJSSource *source, TJSCode code, const TJSEvalOptions *options);

/* Compiles and runs. `is_reusable` is as above. */
JSValue tjs_run_source(TJSRuntime *runtime, const TJSSource *source, const TJSEvalOptions *options, bool is_reusable);

#endif
