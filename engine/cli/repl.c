#include "repl.h"

#include "output.h"
#include "run.h"
#include "terminal.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define FILE_NAME "<repl>"

/* It keeps hold of console.log, which a script may replace. */
#define PRINTER "((log) => (value) => { log('%O', value); globalThis._ = value; })(console.log.bind(console))"

/* The whole session counts as one file, so that an error in an earlier entry is shown with its line. */
typedef struct Repl {
    TJSRuntime *runtime;
    JSValue printer;
    char *text;
    size_t length;
    int line_count;
    size_t entry_start;
    int lines_before_entry;
} Repl;

static void write_log(TJSLogLevel level, const char *text, size_t length, void *user) {
    make_room_for_output();
    TJS_LogToStdio(level, text, length, user);
}

static bool print_error(TJSRuntime *runtime, const TJSError *error, JSValueConst value, void *user) {
    (void)value;
    const Repl *repl = user;
    size_t length = repl->length;
    bool is_typed = strcmp(error->filename, FILE_NAME) == 0;
    const char *source = is_typed ? repl->text : TJS_GetModuleSource(runtime, error->filename, &length);
    char *text = TJS_FormatError(error, source, length);
    make_room_for_output();
    print_error_text(text);
    TJS_FreeString(text);
    return true;
}

static bool append_line(Repl *repl, const char *line) {
    size_t length = strlen(line);
    char *grown = realloc(repl->text, repl->length + length + 2);
    if (!grown) {
        return false;
    }
    repl->text = grown;
    repl->length += (size_t)snprintf(grown + repl->length, length + 2, "%s\n", line);
    repl->line_count++;
    return true;
}

static void start_entry(Repl *repl) {
    repl->entry_start = repl->length;
    repl->lines_before_entry = repl->line_count;
}

/* NULL when there is none. */
static TJSError *find_syntax_error(const Repl *repl, const char *entry, const TJSEvalOptions *options) {
    TJSSnippet *snippet = TJS_Compile(repl->runtime, entry, strlen(entry), options);
    TJSError *error = snippet ? NULL : TJS_TakeError(repl->runtime);
    TJS_FreeSnippet(snippet);
    return error;
}

/* Whether another line could mend the error. Of the strings, only a template goes on over a line break. */
static bool stops_short(const Repl *repl, const char *entry, const TJSError *error) {
    return error->line_num > repl->line_count || strcmp(error->message, "unexpected end of comment") == 0 ||
           (strcmp(error->message, "unexpected end of string") == 0 && strchr(entry, '`'));
}

/* Chooses how to read the entry: `{a: 1}` is an object if it can be. False when it needs another line. */
static bool choose_form(const Repl *repl, const char *entry, TJSEvalOptions *options) {
    for (bool is_object = entry[strspn(entry, " \t")] == '{';; is_object = false) {
        options->form = is_object ? TJS_FORM_EXPRESSION : TJS_FORM_SCRIPT;
        TJSError *error = find_syntax_error(repl, entry, options);
        bool is_valid = !error;
        bool is_unfinished = error && stops_short(repl, entry, error);
        TJS_FreeError(error);
        if (is_valid || is_unfinished || !is_object) {
            return !is_unfinished;
        }
    }
}

static bool is_import_statement(const char *entry) {
    return strncmp(entry, "import ", strlen("import ")) == 0 && !strchr(entry, '(');
}

static void evaluate_and_print(Repl *repl, const char *entry, const TJSEvalOptions *options) {
    JSContext *ctx = TJS_GetJSContext(repl->runtime);
    JSValue value = TJS_Eval(repl->runtime, entry, strlen(entry), options);
    if (!JS_IsException(value) && (options->eval_flags & JS_EVAL_FLAG_ASYNC)) {
        JSValue promise = value;
        value = TJS_Await(repl->runtime, promise, 0);
        JS_FreeValue(ctx, promise);
    }
    JSValue printed =
        JS_IsException(value) ? value : TJS_Call(repl->runtime, repl->printer, JS_UNDEFINED, 1, &value, 0);
    if (JS_IsException(printed)) {
        TJSError *error = TJS_TakeError(repl->runtime);
        if (!has_script_exited(NULL)) {
            print_error(repl->runtime, error, JS_UNDEFINED, repl);
        }
        TJS_FreeError(error);
    }
    JS_FreeValue(ctx, printed);
    JS_FreeValue(ctx, value);
}

/* False when the entry needs another line. */
static bool run_entry(Repl *repl) {
    const char *entry = repl->text + repl->entry_start;
    if (entry[strspn(entry, " \t\n")] == '\0') {
        return true;
    }
    if (is_import_statement(entry)) {
        fputs("An import statement needs a module. Here, write: const name = await import('specifier')\n", stderr);
        return true;
    }
    /* An entry that has no `await` is not waited for, even if its value is a promise. */
    TJSEvalOptions options = {.version = TJS_EVAL_OPTIONS_VERSION,
                              .eval_flags = strstr(entry, "await") ? JS_EVAL_FLAG_ASYNC : 0,
                              .filename = FILE_NAME,
                              .line_num = repl->lines_before_entry + 1};
    if (!choose_form(repl, entry, &options)) {
        return false;
    }
    evaluate_and_print(repl, entry, &options);
    return true;
}

static int read_entries(Repl *repl) {
    while (!has_script_exited(NULL)) {
        char *line;
        Input input = read_line(repl->entry_start == repl->length ? "> " : "... ", &line);
        if (input == INPUT_ENDED || (input == INPUT_READ && strcmp(line, ".exit") == 0)) {
            free(line);
            return EXIT_SUCCESS;
        }
        bool is_kept = input == INPUT_CANCELLED || append_line(repl, line);
        free(line);
        if (!is_kept) {
            fputs("tjs: out of memory\n", stderr);
            return EXIT_FAILURE;
        }
        if (input == INPUT_CANCELLED || run_entry(repl)) {
            start_entry(repl);
        }
    }
    return EXIT_SUCCESS;
}

int run_repl(TJSRuntime *runtime, const Options *options) {
    if (prepare_to_run(runtime, options) < 0) {
        return report_error(runtime);
    }
    TJSEvalOptions internal = {.version = TJS_EVAL_OPTIONS_VERSION, .filename = "tjs:repl"};
    Repl repl = {.runtime = runtime, .printer = TJS_Eval(runtime, PRINTER, strlen(PRINTER), &internal)};
    if (JS_IsException(repl.printer)) {
        return report_error(runtime);
    }
    TJS_SetLogCallback(runtime, write_log, NULL);
    TJS_SetDownloadCallback(runtime, NULL, NULL);
    TJS_SetUncaughtErrorCallback(runtime, print_error, &repl);
    printf("tjs %s. Ctrl-C interrupts, and Ctrl-D leaves.\n", TJS_GetVersion());
    open_terminal(runtime);
    int exit_code = read_entries(&repl);
    has_script_exited(&exit_code);
    close_terminal();
    TJS_SetUncaughtErrorCallback(runtime, NULL, NULL);
    JS_FreeValue(TJS_GetJSContext(runtime), repl.printer);
    free(repl.text);
    return exit_code;
}
