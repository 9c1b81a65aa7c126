/* Compresses or decompresses one stream with zlib or Brotli, which are opened on first use. */
#ifndef TJS_COMPRESSION_CODER_H
#define TJS_COMPRESSION_CODER_H

#include <txiki.h>

typedef enum TJSCoderFormat {
    TJS_CODER_BROTLI,
    TJS_CODER_ZLIB,
    TJS_CODER_RAW_DEFLATE,
    TJS_CODER_GZIP,
} TJSCoderFormat;

typedef enum TJSCoderStatus {
    TJS_CODER_MORE,     /* it needs more input, or more room */
    TJS_CODER_COMPLETE, /* all is written; input beyond the end of the data is left */
    TJS_CODER_CORRUPT,
    TJS_CODER_NO_MEMORY,
} TJSCoderStatus;

/* Each pointer moves on, and each size shrinks, by what was used. */
typedef struct TJSCoderWindow {
    const uint8_t *input;
    size_t input_size;
    uint8_t *output;
    size_t output_size;
} TJSCoderWindow;

typedef struct TJSCoder TJSCoder;

/* All its memory comes from `heap`. NULL with the reason in `*problem`, which is NULL when memory ran out. */
TJSCoder *tjs_coder_new(JSRuntime *heap, TJSCoderFormat format, bool is_compressing, const char **problem);

/* `is_last` has a compressor finish. Any status but MORE is final, and is returned again. */
TJSCoderStatus tjs_coder_run(TJSCoder *coder, TJSCoderWindow *window, bool is_last);

/* Begins another stream. `format` may differ from the last, as long as both are zlib's or both are Brotli. */
void tjs_coder_restart(TJSCoder *coder, TJSCoderFormat format);

void tjs_coder_free(TJSCoder *coder);

#endif
