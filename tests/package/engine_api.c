/* A host that links libtxiki alone can call the engine's own functions. */
#include <stdio.h>
#include <string.h>
#include <txiki.h>

int main(void) {
    TJSRuntime *runtime = TJS_NewRuntime();
    JSContext *ctx = TJS_GetJSContext(runtime);
    JSEvalOptions options = {.version = JS_EVAL_OPTIONS_VERSION, .filename = "main.qml", .line_num = 42};
    JSValue self = JS_Eval2(ctx, "({parent: null})", 16, &options);
    JS_FreeValue(ctx, JS_EvalThis2(ctx, self, "this.parent.x", 13, &options));

    TJSError *error = TJS_TakeError(runtime);
    bool is_right = error && strcmp(error->name, "TypeError") == 0 && error->line_num == 42;
    puts(is_right ? "the error is on line 42" : "the error is missing or misplaced");
    TJS_FreeError(error);
    JS_FreeValue(ctx, self);
    TJS_FreeRuntime(runtime);
    return is_right ? 0 : 1;
}
