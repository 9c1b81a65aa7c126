/* `tjs` on a terminal, with no arguments. */
#ifndef TJS_CLI_REPL_H
#define TJS_CLI_REPL_H

#include "options.h"

/* Returns the exit code. */
int run_repl(TJSRuntime *runtime, const Options *options);

#endif
