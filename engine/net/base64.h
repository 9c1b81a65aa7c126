#ifndef TJS_NET_BASE64_H
#define TJS_NET_BASE64_H

#include <stddef.h>
#include <stdint.h>

/* With the NUL. */
#define TJS_BASE64_SIZE(size) (((size) + 2) / 3 * 4 + 1)

/* Writes TJS_BASE64_SIZE(size) characters. */
void tjs_base64_encode(char *text, const uint8_t *bytes, size_t size);

#endif
