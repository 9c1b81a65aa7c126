#ifndef TJS_MODULES_BASE64_H
#define TJS_MODULES_BASE64_H

#include <stdbool.h>
#include <stddef.h>

/* Decodes either alphabet, skipping blanks and final padding. `output` may be `text`. False for other characters. */
bool tjs_modules_decode_base64(char *output, size_t *size, const char *text, size_t length);

#endif
