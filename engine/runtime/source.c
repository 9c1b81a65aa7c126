/* Checks TJSEvalOptions. */
#include "runtime/compile.h"

#include <string.h>

#define LONGEST_SOURCE ((size_t)1 << 30)
#define LAST_LINE (1 << 30)
#define LAST_COLUMN (1 << 26)
#define MOST_SCOPES 256

#define KNOWN_FLAGS (JS_EVAL_TYPE_MODULE | JS_EVAL_FLAG_STRICT | JS_EVAL_FLAG_ASYNC | JS_EVAL_FLAG_BACKTRACE_BARRIER)

static int refuse(JSContext *ctx, const char *problem) {
    JS_ThrowTypeError(ctx, "TJSEvalOptions: %s", problem);
    return -1;
}

static int check_version(JSContext *ctx, const TJSEvalOptions *options) {
    if (options->version < 0 || options->version > TJS_EVAL_OPTIONS_VERSION) {
        JS_ThrowTypeError(ctx, "TJSEvalOptions: version %d is newer than this libtxiki knows (%d)", options->version,
                          TJS_EVAL_OPTIONS_VERSION);
        return -1;
    }
    return options->scope_count > MOST_SCOPES ? refuse(ctx, "scope_count is above 256") : 0;
}

int tjs_check_run_options(JSContext *ctx, const TJSEvalOptions *options) {
    if (check_version(ctx, options) < 0) {
        return -1;
    }
    if (options->scope_count > 0 && !options->scopes) {
        return refuse(ctx, "scope_count is set, but scopes is NULL");
    }
    for (size_t i = 0; i < options->scope_count; i++) {
        if (!JS_IsObject(options->scopes[i])) {
            JS_ThrowTypeError(ctx, "TJSEvalOptions: scopes[%zu] is not an object", i);
            return -1;
        }
    }
    return 0;
}

static const char *find_problem(const TJSEvalOptions *options) {
    if (options->eval_flags & ~KNOWN_FLAGS) {
        return "eval_flags may hold JS_EVAL_TYPE_MODULE and JS_EVAL_FLAG_STRICT, _ASYNC and _BACKTRACE_BARRIER; to "
               "compile only, call TJS_Compile()";
    }
    if (options->line_num < 0 || options->line_num > LAST_LINE) {
        return "line_num must be from 1 to 2^30";
    }
    if (options->col_num < 0 || options->col_num > LAST_COLUMN) {
        return "col_num must be from 1 to 2^26";
    }
    if (options->form < TJS_FORM_SCRIPT || options->form > TJS_FORM_BODY) {
        return "form is no TJSEvalForm";
    }
    bool has_script_options = options->form != TJS_FORM_SCRIPT || options->scope_count > 0 || options->this_obj;
    if ((options->eval_flags & JS_EVAL_TYPE_MODULE) && has_script_options) {
        return "a module takes no form, scopes or this_obj";
    }
    return NULL;
}

int tjs_read_source(JSContext *ctx, const char *text, size_t length, const TJSEvalOptions *options, TJSSource *source) {
    if (check_version(ctx, options) < 0) {
        return -1;
    }
    const char *problem = find_problem(options);
    if (problem) {
        return refuse(ctx, problem);
    }
    if (length > LONGEST_SOURCE || (!text && length > 0)) {
        JS_ThrowRangeError(ctx, "the source is %s", text ? "longer than 1 GiB" : "NULL");
        return -1;
    }
    /* Editors do not count a byte-order mark as a column. */
    size_t mark_length = length >= 3 && memcmp(text, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0;
    *source = (TJSSource){
        .text = text ? text + mark_length : "",
        .length = length - mark_length,
        .filename = options->filename ? options->filename : "<eval>",
        .line_num = options->line_num ? options->line_num : 1,
        .col_num = options->col_num ? options->col_num : 1,
        .eval_flags = options->eval_flags,
        .form = (TJSEvalForm)options->form,
    };
    return 0;
}
