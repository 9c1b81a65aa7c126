#ifndef TJS_CLI_RUN_H
#define TJS_CLI_RUN_H

#include "options.h"

/* Runs the main module that the options name, until nothing is pending. Returns the exit code. */
int run_main_module(TJSRuntime *runtime, const Options *options);

#endif
