/* A plugin that has the library inside it: see unloading.c. */
#include <string.h>
#include <txiki.h>

/* Runs the script until `is_enough` says so, and frees the runtime. Returns whether nothing failed. */
bool run_plugin(const char *source, bool (*is_enough)(void)) {
    TJSRuntime *runtime = TJS_NewRuntime();
    JSValue value = TJS_Eval(runtime, source, strlen(source), NULL);
    while (TJS_Poll(runtime) && !is_enough()) {
    }
    TJSError *error = TJS_TakeError(runtime);
    bool has_succeeded = error == NULL;
    TJS_FreeError(error);
    JS_FreeValue(TJS_GetJSContext(runtime), value);
    TJS_FreeRuntime(runtime);
    return has_succeeded;
}
