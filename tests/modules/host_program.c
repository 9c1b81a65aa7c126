/* Usage: run [--import-map FILE] SPECIFIER. Like `tjs run`, but on a poll loop of its own and with no cache. */
#include "support/host.h"

#include <stdio.h>
#include <string.h>

static JSValue start(TJSRuntime *runtime, int argc, char **argv) {
    const char *specifier = argv[argc - 1];
    if (argc == 5 && TJS_LoadImportMap(runtime, argv[3]) < 0) {
        return JS_EXCEPTION;
    }
    if (strcmp(specifier, "app") == 0 || strstr(specifier, ".tpk")) {
        return TJS_ImportApp(runtime, specifier);
    }
    return TJS_ImportWithOptions(runtime, specifier, &(TJSImportOptions){.flags = TJS_IMPORT_MAIN});
}

int main(int argc, char **argv) {
    TJSRuntime *runtime = TJS_NewRuntime();
    TJS_SetLogCallback(runtime, TJS_LogToStdio, NULL);
    JSValue promise = start(runtime, argc, argv);
    if (!JS_IsException(promise)) {
        host_poll_until_idle(runtime);
    }
    JS_FreeValue(TJS_GetJSContext(runtime), promise);
    TJSError *error = TJS_TakeError(runtime);
    int exit_code = error != NULL;
    if (error) {
        fprintf(stderr, "%s:%d:%d: %s: %s\n", error->filename, error->line_num, error->col_num, error->name,
                error->message);
    }
    TJS_FreeError(error);
    TJS_FreeRuntime(runtime);
    return exit_code;
}
