/* Checks UTF-8 that comes in pieces, and objects at the first byte that cannot be right. */
#ifndef TJS_NET_WEBSOCKET_UTF8_H
#define TJS_NET_WEBSOCKET_UTF8_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Starts zeroed. */
typedef struct TJSUtf8State {
    uint8_t missing_count; /* bytes of the current character; the text is whole at 0 */
    uint8_t lowest;        /* that the next of them may be */
    uint8_t highest;
} TJSUtf8State;

bool tjs_utf8_check(TJSUtf8State *state, const uint8_t *bytes, size_t size);

#endif
