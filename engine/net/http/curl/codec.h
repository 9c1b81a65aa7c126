/* One content coding, undone with zlib or Brotli. Their memory is the engine's. */
#ifndef TJS_NET_HTTP_CURL_CODEC_H
#define TJS_NET_HTTP_CURL_CODEC_H

#include "compression/coder.h"

typedef enum TJSCoding {
    TJS_CODING_GZIP,
    TJS_CODING_DEFLATE,
    TJS_CODING_BROTLI,
} TJSCoding;

typedef struct TJSCodec TJSCodec;

/* NULL with the reason in `*problem`, which is NULL when memory ran out. */
TJSCodec *tjs_codec_new(JSRuntime *heap, TJSCoding coding, const char **problem);

/* The first call needs input. What follows the end of the data is dropped, as browsers do. */
TJSCoderStatus tjs_codec_run(TJSCodec *codec, TJSCoderWindow *window);

void tjs_codec_free(TJSCodec *codec);

#endif
