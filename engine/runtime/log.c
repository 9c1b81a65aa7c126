#include "platform/output.h"
#include "runtime/state.h"

/* The runtime whose log callback this thread is in, since TJS_LogToStdio() is not told. */
static _Thread_local TJSRuntime *logging_runtime;

void TJS_SetLogCallback(TJSRuntime *runtime, TJSLogCallback *callback, void *user) {
    runtime->on_log = callback;
    runtime->log_user = user;
}

void tjs_log(TJSRuntime *runtime, TJSLogLevel level, const char *text, size_t length) {
    if (runtime->on_log) {
        TJSRuntime *outer = logging_runtime;
        logging_runtime = runtime;
        runtime->on_log(level, text, length, runtime->log_user);
        logging_runtime = outer;
    }
}

static bool is_script_ended(void *runtime) {
    return runtime && tjs_is_aborted(runtime);
}

void TJS_LogToStdio(TJSLogLevel level, const char *text, size_t length, void *user) {
    (void)user;
    FILE *stream = level >= TJS_LOG_WARN ? stderr : stdout;
    tjs_write_line(stream, text, length, (TJSWriteWatch){is_script_ended, logging_runtime});
}
