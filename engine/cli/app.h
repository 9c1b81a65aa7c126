/* The `tjs app` commands, which work on the folder app/. Each returns the exit code. */
#ifndef TJS_CLI_APP_H
#define TJS_CLI_APP_H

#include <txiki.h>

int init_app(void);

/* `output` may be NULL. */
int pack_app(TJSRuntime *runtime, const char *output);
int compile_app(TJSRuntime *runtime, const char *output, const char *executable);

#endif
