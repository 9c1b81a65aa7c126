#ifndef TJS_RUNTIME_FRAMES_H
#define TJS_RUNTIME_FRAMES_H

#include <txiki.h>

/*
 * Reads the engine's stack text. The result is one block, strings included, for free(). NULL with a count of 0 when
 * there are no frames or memory runs out.
 */
TJSStackFrame *tjs_parse_frames(const char *stack, size_t *count);

#endif
