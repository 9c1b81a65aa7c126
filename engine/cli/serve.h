/* tjs serve. */
#ifndef TJS_CLI_SERVE_H
#define TJS_CLI_SERVE_H

#include "options.h"

/* Takes the promise of a module, and returns one that serves its default export. */
JSValue serve_module(TJSRuntime *runtime, JSValue module, const Options *options);

#endif
