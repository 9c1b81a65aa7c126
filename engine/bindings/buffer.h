/* ArrayBuffers and their views. */
#ifndef TJS_BINDINGS_BUFFER_H
#define TJS_BINDINGS_BUFFER_H

#include "bindings/convert.h"

/* The name of a buffer's or a view's class, or NULL for any other value. */
const char *tjs_buffer_name(JSValueConst value);

bool tjs_is_buffer_of(const TJSGlueType *type, JSValueConst value);
bool tjs_decode_buffer(TJSDecoder *decoder, const TJSGlueType *type, JSValueConst value, const TJSPlace *place,
                       void *out);
JSValue tjs_encode_buffer(const TJSEncoder *encoder, const TJSGlueType *type, const void *value);

/* Every buffer struct is laid out as TJSBytes. */
static inline TJSBytes tjs_load_buffer(const void *value) {
    TJSBytes buffer;
    memcpy(&buffer, value, sizeof(buffer));
    return buffer;
}

/* In bytes; SIZE_MAX when that overflows. */
size_t tjs_buffer_size(const TJSGlueType *type, TJSBytes buffer);

/* Does nothing unless the buffer is handed over. */
void tjs_buffer_release(TJSBytes buffer);

#endif
