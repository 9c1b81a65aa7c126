/* The decoders of the Encoding Standard, from any of its encodings to UTF-8. They need no runtime. */
#ifndef TJS_ENCODING_TEXT_DECODER_H
#define TJS_ENCODING_TEXT_DECODER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct TJSTextDecoder TJSTextDecoder;
typedef struct TJSCharsetIndex TJSCharsetIndex;

/* Takes one byte, or TJS_END_OF_INPUT. */
typedef void TJSByteHandler(TJSTextDecoder *decoder, int byte);

enum {
    TJS_END_OF_INPUT = -1
};

/* What a decoder remembers between bytes. It starts zeroed. */
typedef struct TJSTextDecoderState {
    uint32_t partial; /* the bits of a UTF-8 sequence so far, or a leading surrogate */
    uint8_t held[3];
    uint8_t held_count;
    uint8_t mode; /* this and the rest are for ISO-2022-JP */
    uint8_t escape_length;
    bool is_after_escape;
} TJSTextDecoderState;

/* The fields are for the files of this folder. */
struct TJSTextDecoder {
    TJSByteHandler *handle;
    TJSCharsetIndex *indexes[2];
    TJSTextDecoderState state;
    char *output;
    bool is_fatal;
    bool has_failed;
};

typedef enum TJSTextDecoderStatus {
    TJS_TEXT_DECODER_OK,
    TJS_TEXT_DECODER_UNAVAILABLE, /* an unknown name, or one that iconv lacks */
    TJS_TEXT_DECODER_NO_MEMORY,
} TJSTextDecoderStatus;

/* `name` is in lower case, and is not just any label. Close the decoder whatever this returns. */
TJSTextDecoderStatus tjs_text_decoder_open(TJSTextDecoder *decoder, const char *name, bool is_fatal);

void tjs_text_decoder_close(TJSTextDecoder *decoder);

/* How many bytes the decoder holds at most, for accounts of memory. */
size_t tjs_text_decoder_size(const TJSTextDecoder *decoder);

/* The room that the text of `length` bytes may need, with that of bytes held back before. */
static inline size_t tjs_text_decoder_bound(size_t length) {
    return 3 * (length + 4);
}

/*
 * Writes UTF-8 and returns its length, or -1 when a fatal decoder meets an error: the rest of `input` is then dropped.
 * After `is_last` the decoder starts afresh.
 */
ptrdiff_t tjs_text_decoder_run(TJSTextDecoder *decoder, const uint8_t *input, size_t length, bool is_last,
                               char *output);

/* Whether the decoder would give back exactly `input`, so that it need not be run. */
bool tjs_text_decoder_is_identity(const TJSTextDecoder *decoder, const uint8_t *input, size_t length);

#endif
