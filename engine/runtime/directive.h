#ifndef TJS_RUNTIME_DIRECTIVE_H
#define TJS_RUNTIME_DIRECTIVE_H

#include <stddef.h>

/* Skips white space and comments. */
const char *tjs_skip_blanks(const char *position, const char *end);

/* Where the "use strict" directive that a text begins with ends, its semicolon included, or NULL if it has none. */
const char *tjs_skip_strict_directive(const char *text, const char *end);

#endif
