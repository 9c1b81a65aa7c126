/* Writing to a descriptor of the host's, such as its standard output, without changing its flags or raising a signal.
 */
#ifndef TJS_PLATFORM_OUTPUT_H
#define TJS_PLATFORM_OUTPUT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>

/* Asked every few milliseconds while a write waits for room, and between the steps of a long one. May be zeroed. */
typedef struct TJSWriteWatch {
    bool (*must_give_up)(void *user);
    void *user;
} TJSWriteWatch;

/* Writes everything, whether the descriptor blocks or not. 0, UV_ECANCELED after giving up, or another libuv error. */
int tjs_write_all(int descriptor, const void *bytes, size_t length, TJSWriteWatch watch);

/*
 * The same for `text` and a newline, after whatever the stream has buffered. A short line goes out in one piece. A
 * failure shows in ferror() and errno.
 */
void tjs_write_line(FILE *stream, const char *text, size_t length, TJSWriteWatch watch);

#endif
