#include "runtime/state.h"

#include <stdio.h>

void TJS_SetLogCallback(TJSRuntime *runtime, TJSLogCallback *callback, void *user) {
    runtime->on_log = callback;
    runtime->log_user = user;
}

void tjs_log(TJSRuntime *runtime, TJSLogLevel level, const char *text, size_t length) {
    if (runtime->on_log) {
        runtime->on_log(level, text, length, runtime->log_user);
    }
}

void TJS_LogToStdio(TJSLogLevel level, const char *text, size_t length, void *user) {
    (void)user;
    FILE *stream = level >= TJS_LOG_WARN ? stderr : stdout;
    flockfile(stream);
    fwrite(text, 1, length, stream);
    fputc('\n', stream);
    fflush(stream);
    funlockfile(stream);
}
