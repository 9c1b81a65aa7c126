/* For primitives that turn bytes into text. */
#ifndef TJS_NATIVE_UTF8_H
#define TJS_NATIVE_UTF8_H

#include <txiki/bindings.h>

/* Valid UTF-8 for a result of `call`: the bytes themselves, or a copy with U+FFFD for each malformed sequence. */
TJSString tjs_repair_utf8(TJSCall *call, const uint8_t *bytes, size_t length);

/* The same, without a byte order mark at the start. */
TJSString tjs_decode_utf8_document(TJSCall *call, const uint8_t *bytes, size_t length);

#endif
