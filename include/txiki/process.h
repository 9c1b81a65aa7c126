/*
 * What scripts see of their process through the `tjs` global. The process is the host's, so until the host says
 * otherwise `tjs.args` and `tjs.stdin` are empty, and what goes to `tjs.stdout` and `tjs.stderr` is dropped.
 */
#ifndef TXIKI_PROCESS_H
#define TXIKI_PROCESS_H

#include <txiki.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Copies `count` strings for `tjs.args`. 0, or -1. */
TJS_EXTERN int TJS_SetArgs(TJSRuntime *runtime, int count, char *const *args);

/*
 * Whether a script has called `tjs.exit()` since this was last asked; if so, `*code` is its code. `code` may be NULL.
 *
 * `tjs.exit()` ends the script at once, so that an evaluation fails with TJS_ERROR_INTERRUPTED. It then acts as
 * TJS_Stop() on the current TJS_Run() or TJS_Await(), or else the next one. Pending work stays pending, so a host that
 * polls asks after each TJS_Poll().
 */
TJS_EXTERN bool TJS_TakeExitCode(TJSRuntime *runtime, int *code);

typedef enum TJSStdio {
    TJS_STDIN,
    TJS_STDOUT,
    TJS_STDERR,
} TJSStdio;

/*
 * Connects `stream` to a descriptor, or with -1 to nothing. Keep it open until it is replaced or the runtime is freed;
 * the runtime neither closes it nor changes its flags. 0, or -1.
 *
 * Reading never blocks the runtime's thread. Writing does while a pipe is full, until a deadline or an interrupt. A
 * pipe with no reader is an EPIPE error for the script, never a signal.
 */
TJS_EXTERN int TJS_SetStdioDescriptor(TJSRuntime *runtime, TJSStdio stream, int descriptor);

/* Receives one write, which may end in the middle of a character. Return false to fail it with EPIPE. */
typedef bool TJSStdioCallback(TJSStdio stream, const uint8_t *bytes, size_t length, void *user);

/* Connects TJS_STDOUT or TJS_STDERR to a callback on the runtime's thread, or with NULL to nothing. 0, or -1. */
TJS_EXTERN int TJS_SetStdioCallback(TJSRuntime *runtime, TJSStdio stream, TJSStdioCallback *callback, void *user);

#ifdef __cplusplus
}
#endif

#endif
