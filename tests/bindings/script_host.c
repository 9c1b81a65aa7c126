/* Runs a script with the test modules, and fails if it does, or if a native object outlives the runtime. */
#include "fixtures/state.h"
#include "support/host.h"

#include <stdio.h>

static const char *script;

static void run_script(void) {
    TestState state = {.is_gate_open = true};
    TJSRuntime *runtime = TJS_NewRuntime();
    TJS_SetLogCallback(runtime, TJS_LogToStdio, NULL);
    CHECK_INT(install_modules(runtime, &state), 0);
    JSValue module = TJS_Import(runtime, script);
    JSValue exports = TJS_Await(runtime, module, 0);
    if (!CHECK(!JS_IsException(exports) && TJS_Run(runtime) == 0)) {
        fprintf(stderr, "%s\n", host_text(runtime, JS_EXCEPTION));
    }
    JS_FreeValue(TJS_GetJSContext(runtime), exports);
    JS_FreeValue(TJS_GetJSContext(runtime), module);
    TJS_FreeRuntime(runtime);
    free_state(&state);
    CHECK_INT(state.live_shapes, 0);
    CHECK_INT(state.live_cursors, 0);
    CHECK_INT(held_buffers, 0);
}

int main(int argc, char **argv) {
    if (argc != 2) {
        fprintf(stderr, "usage: %s SCRIPT\n", argv[0]);
        return 2;
    }
    script = argv[1];
    RUN(run_script);
    return check_finish();
}
