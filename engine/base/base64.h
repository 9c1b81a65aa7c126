#ifndef TJS_BASE_BASE64_H
#define TJS_BASE_BASE64_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* With the NUL. */
#define TJS_BASE64_SIZE(size) (((size) + 2) / 3 * 4 + 1)

/* Writes TJS_BASE64_SIZE(size) characters. */
void tjs_base64_encode(char *text, const uint8_t *bytes, size_t size);

/* Decodes either alphabet, skipping blanks and final padding. `output` may be `text`. False for other characters. */
bool tjs_base64_decode(char *output, size_t *size, const char *text, size_t length);

#endif
