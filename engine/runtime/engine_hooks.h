/*
 * All that the library needs from the engine beyond quickjs.h.
 *
 * In a patched engine these are a few lines each, in the patches named below, and hidden from hosts. With an engine
 * that has no patches, engine_fallbacks.c defines them on the public API as well as that allows. No other file of the
 * library knows which it has.
 */
#ifndef TJS_RUNTIME_ENGINE_HOOKS_H
#define TJS_RUNTIME_ENGINE_HOOKS_H

#include <quickjs.h>

/* Patch 51. JS_EvalThis2(), where `line` starts a line of `input` and is in column `col_num`. */
JSValue tjs_engine_eval_indented(JSContext *ctx, JSValueConst this_obj, const char *input, size_t input_len,
                                 JSEvalOptions *options, const char *line, int col_num);

/*
 * Patch 60. A compiled script as a function, which unlike the script can be given a `this`. The fallback needs a script
 * that begins with TJS_NEXT_SCOPE, and gives undefined if scripts have tampered with `Error`.
 */
JSValue tjs_engine_script_function(JSContext *ctx, JSValueConst script);

typedef enum TJSEngineLimit {
    TJS_ENGINE_LIMIT_NONE,
    TJS_ENGINE_LIMIT_STACK,
    TJS_ENGINE_LIMIT_MEMORY,
    TJS_ENGINE_LIMIT_MEMORY_FOR_MESSAGE, /* there was room for the error, but not for what it had to say */
} TJSEngineLimit;

/*
 * Patch 61. The TJSEngineLimit that the engine reports with `error`, which may be any value. It runs no script and
 * throws nothing. The fallback goes by the message, which a script can imitate.
 */
int tjs_engine_error_limit(JSContext *ctx, JSValueConst error);

/*
 * Patch 62. JS_EvalFunction() for a module. If an import or re-export cannot be linked, the three names say which, and
 * are the caller's to free. Otherwise they are JS_ATOM_NULL. The fallback knows no importer, and may cut the others
 * short.
 */
JSValue tjs_engine_eval_module(JSContext *ctx, JSValue module, JSAtom *importer, JSAtom *exporter, JSAtom *export_name);

#endif
