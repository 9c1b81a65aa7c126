/* Runs a script that can import app:zlib. */
#include "zlib.h"

#include <stdio.h>

int main(int argc, char **argv) {
    TJSRuntime *runtime = TJS_NewRuntime();
    if (!runtime) {
        return 1;
    }
    TJS_SetLogCallback(runtime, TJS_LogToStdio, NULL);
    int status = zlib_register(runtime, NULL);
    if (status == 0) {
        /* Nothing handles the import's promise, so a failure ends TJS_Run(). */
        JS_FreeValue(TJS_GetJSContext(runtime), TJS_Import(runtime, argc > 1 ? argv[1] : DEMO_SCRIPT));
        status = TJS_Run(runtime);
    }
    TJSError *error = TJS_TakeError(runtime);
    if (error) {
        fprintf(stderr, "%s: %s\n%s", error->name, error->message, error->stack);
    }
    TJS_FreeError(error);
    TJS_FreeRuntime(runtime);
    return status == 0 ? 0 : 1;
}
