#include <stdio.h>
#include <string.h>
#include <txiki.h>

int main(void) {
    TJSRuntime *runtime = TJS_NewRuntime();
    TJS_SetLogCallback(runtime, TJS_LogToStdio, NULL);

    /* A snippet that stands at line 42, column 17 of the user's file. */
    const char *snippet = "console.log('Hello', 6 * 7); setTimeout(() => null.x)";
    TJSEvalOptions at = {TJS_EVAL_OPTIONS_VERSION, .filename = "main.qml", .line_num = 42, .col_num = 17};
    JSValue value = TJS_Eval(runtime, snippet, strlen(snippet), &at);

    if (JS_IsException(value) || TJS_Run(runtime) != 0) {
        TJSError *error = TJS_TakeError(runtime);
        printf("%s:%d:%d: %s\n", error->filename, error->line_num, error->col_num, error->message);
        TJS_FreeError(error);
    }
    JS_FreeValue(TJS_GetJSContext(runtime), value);
    TJS_FreeRuntime(runtime);
}
