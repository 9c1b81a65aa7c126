/* wpt_host SCRIPT...: evaluates the files in order as classic scripts, as a page would, and then runs the loop. */
#include "support/host.h"

#include <stdio.h>
#include <stdlib.h>

static char *read_text(const char *path) {
    char *text = NULL;
    size_t length = 0;
    FILE *file = fopen(path, "rb");
    FILE *copy = open_memstream(&text, &length);
    for (int byte; file && copy && (byte = fgetc(file)) != EOF;) {
        fputc(byte, copy);
    }
    if (!file || !copy || fclose(file) != 0 || fclose(copy) != 0) {
        perror(path);
        exit(EXIT_FAILURE);
    }
    return text;
}

/* page.js defines the function. */
static void report_exception(TJSRuntime *runtime) {
    host_set_global(runtime, "wptException", JS_GetException(TJS_GetJSContext(runtime)));
    host_text(runtime, host_eval(runtime, "wptReportException(wptException)", NULL));
}

int main(int argc, char **argv) {
    TJSRuntime *runtime = TJS_NewRuntimeOptions(&(TJSRunOptions){TJS_RUN_OPTIONS_VERSION, .allow = TJS_ALLOW_READ});
    TJS_SetLogCallback(runtime, TJS_LogToStdio, NULL);
    for (int i = 1; i < argc; i++) {
        char *source = read_text(argv[i]);
        JSValue value = host_eval(runtime, source, &(TJSEvalOptions){.filename = argv[i]});
        if (JS_IsException(value)) {
            report_exception(runtime);
        }
        JS_FreeValue(TJS_GetJSContext(runtime), value);
        free(source);
    }
    /* A test may wait for a timer that keeps nothing alive. page.js ends the run. */
    TJS_Ref(runtime);
    while (TJS_Run(runtime) < 0) {
        TJS_FreeError(TJS_TakeError(runtime)); /* the harness has heard of it through the `error` event */
    }
    TJS_FreeRuntime(runtime);
    return EXIT_SUCCESS;
}
