#ifndef TJS_CLI_RUN_H
#define TJS_CLI_RUN_H

#include "options.h"

/* Gives scripts the arguments, the standard streams and the import map. 0, or -1. */
int prepare_to_run(TJSRuntime *runtime, const Options *options);

/* Runs the main module that the options name, until nothing is pending. Returns the exit code. */
int run_main_module(TJSRuntime *runtime, const Options *options);

#endif
