/* One content coding, undone with zlib or Brotli. Their memory is the engine's. */
#ifndef TJS_NET_CURL_CODEC_H
#define TJS_NET_CURL_CODEC_H

#include <txiki.h>

typedef enum TJSCoding {
    TJS_CODING_GZIP,
    TJS_CODING_DEFLATE,
    TJS_CODING_BROTLI,
} TJSCoding;

typedef enum TJSCodecStatus {
    TJS_CODEC_MORE,
    TJS_CODEC_COMPLETE, /* the data may end here */
    TJS_CODEC_CORRUPT,
    TJS_CODEC_NO_MEMORY,
} TJSCodecStatus;

/* Each pointer moves on, and each size shrinks, by what was used. */
typedef struct TJSCodecWindow {
    const uint8_t *input;
    size_t input_size;
    uint8_t *output;
    size_t output_size;
} TJSCodecWindow;

typedef struct TJSCodec TJSCodec;

/* NULL with the reason in `*problem`, which is NULL when memory ran out. */
TJSCodec *tjs_codec_new(JSRuntime *heap, TJSCoding coding, const char **problem);

/* The first call needs input. What follows the end of the data is dropped, as browsers do. */
TJSCodecStatus tjs_codec_run(TJSCodec *codec, TJSCodecWindow *window);

void tjs_codec_free(TJSCodec *codec);

#endif
