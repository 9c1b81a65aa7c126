/* What the command writes besides its help: console output, errors and progress. */
#ifndef TJS_CLI_OUTPUT_H
#define TJS_CLI_OUTPUT_H

#include <txiki.h>

void attach_output(TJSRuntime *runtime);

/* Takes the runtime's error and prints it with its source line. Returns the exit code. */
int report_error(TJSRuntime *runtime);

/* As a line on stderr, whole even if that is a full non-blocking pipe. NULL stands for a lack of memory. */
void print_error_text(const char *text);

#endif
