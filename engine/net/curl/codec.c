#include "net/curl/codec.h"

#include "runtime/library.h"

#include <brotli/decode.h>
#include <limits.h>
#define ZLIB_CONST
#include <zlib.h>

#define ZLIB_FUNCTIONS(X) X(inflateInit2_) X(inflate) X(inflateReset) X(inflateEnd)
#define BROTLI_FUNCTIONS(X)                                                                                            \
    X(BrotliDecoderCreateInstance)                                                                                     \
    X(BrotliDecoderDecompressStream)                                                                                   \
    X(BrotliDecoderGetErrorCode)                                                                                       \
    X(BrotliDecoderDestroyInstance)

typedef struct Zlib {
    ZLIB_FUNCTIONS(TJS_LIBRARY_FIELD)
} Zlib;

typedef struct Brotli {
    BROTLI_FUNCTIONS(TJS_LIBRARY_FIELD)
} Brotli;

TJS_DEFINE_LIBRARY(zlib_library, Zlib, ZLIB_FUNCTIONS, "libz.so.1", "libz.1.dylib");
TJS_DEFINE_LIBRARY(brotli_library, Brotli, BROTLI_FUNCTIONS, "libbrotlidec.so.1", "libbrotlidec.1.dylib");

#define GZIP_FIRST_BYTE 0x1f
#define GZIP_OR_ZLIB_HEADER 32

struct TJSCodec {
    JSRuntime *heap;
    TJSCoding coding;
    const Zlib *zlib;
    const Brotli *brotli;
    z_stream stream;
    BrotliDecoderState *brotli_state;
    bool is_stream_open;
    bool is_complete;
    bool is_past_end;
};

static void *allocate(void *heap, size_t size) {
    return js_malloc_rt(heap, size);
}

static void *allocate_items(void *heap, unsigned count, unsigned size) {
    return js_malloc_rt(heap, (size_t)count * size);
}

static void release(void *heap, void *pointer) {
    if (pointer) {
        js_free_rt(heap, pointer);
    }
}

TJSCodec *tjs_codec_new(JSRuntime *heap, TJSCoding coding, const char **problem) {
    bool is_brotli = coding == TJS_CODING_BROTLI;
    const void *library = tjs_library_open(is_brotli ? &brotli_library : &zlib_library, problem);
    if (!library) {
        return NULL;
    }
    *problem = NULL;
    TJSCodec *codec = js_malloc_rt(heap, sizeof *codec);
    if (codec) {
        *codec = (TJSCodec){
            .heap = heap,
            .coding = coding,
            .zlib = is_brotli ? NULL : library,
            .brotli = is_brotli ? library : NULL,
            .stream = {.zalloc = allocate_items, .zfree = release, .opaque = heap},
        };
    }
    return codec;
}

static TJSCodecStatus run_brotli(TJSCodec *codec, TJSCodecWindow *window) {
    const Brotli *brotli = codec->brotli;
    if (!codec->brotli_state) {
        codec->brotli_state = brotli->BrotliDecoderCreateInstance(allocate, release, codec->heap);
    }
    if (!codec->brotli_state) {
        return TJS_CODEC_NO_MEMORY;
    }
    BrotliDecoderResult result = brotli->BrotliDecoderDecompressStream(
        codec->brotli_state, &window->input_size, &window->input, &window->output_size, &window->output, NULL);
    if (result != BROTLI_DECODER_RESULT_ERROR) {
        return result == BROTLI_DECODER_RESULT_SUCCESS ? TJS_CODEC_COMPLETE : TJS_CODEC_MORE;
    }
    BrotliDecoderErrorCode code = brotli->BrotliDecoderGetErrorCode(codec->brotli_state);
    bool is_memory =
        code <= BROTLI_DECODER_ERROR_ALLOC_CONTEXT_MODES && code >= BROTLI_DECODER_ERROR_ALLOC_BLOCK_TYPE_TREES;
    return is_memory ? TJS_CODEC_NO_MEMORY : TJS_CODEC_CORRUPT;
}

static TJSCodecStatus run_zlib(TJSCodec *codec, TJSCodecWindow *window) {
    z_stream *stream = &codec->stream;
    if (!codec->is_stream_open) {
        /* Some servers send "deflate" without zlib's header. */
        bool is_raw = codec->coding == TJS_CODING_DEFLATE && (*window->input & 0x0f) != Z_DEFLATED;
        int window_bits = is_raw ? -MAX_WBITS : MAX_WBITS + GZIP_OR_ZLIB_HEADER;
        if (codec->zlib->inflateInit2_(stream, window_bits, ZLIB_VERSION, (int)sizeof *stream) != Z_OK) {
            return TJS_CODEC_NO_MEMORY;
        }
        codec->is_stream_open = true;
    }
    stream->next_in = window->input;
    stream->avail_in = window->input_size < UINT_MAX ? (unsigned)window->input_size : UINT_MAX;
    stream->next_out = window->output;
    stream->avail_out = (unsigned)window->output_size;
    int result = codec->zlib->inflate(stream, Z_NO_FLUSH);
    window->input_size -= (size_t)(stream->next_in - window->input);
    window->input = stream->next_in;
    window->output_size = stream->avail_out;
    window->output = stream->next_out;
    if (result == Z_OK || result == Z_BUF_ERROR) {
        return TJS_CODEC_MORE;
    }
    return result == Z_STREAM_END ? TJS_CODEC_COMPLETE : result == Z_MEM_ERROR ? TJS_CODEC_NO_MEMORY : TJS_CODEC_CORRUPT;
}

TJSCodecStatus tjs_codec_run(TJSCodec *codec, TJSCodecWindow *window) {
    if (codec->is_complete && window->input_size > 0) {
        bool has_next_member = codec->coding == TJS_CODING_GZIP && *window->input == GZIP_FIRST_BYTE;
        codec->is_past_end |= !has_next_member;
        if (!codec->is_past_end) {
            codec->zlib->inflateReset(&codec->stream);
            codec->is_complete = false;
        }
    }
    if (codec->is_complete) {
        window->input += window->input_size;
        window->input_size = 0;
        return TJS_CODEC_COMPLETE;
    }
    TJSCodecStatus status = codec->brotli ? run_brotli(codec, window) : run_zlib(codec, window);
    codec->is_complete = status == TJS_CODEC_COMPLETE;
    return status;
}

void tjs_codec_free(TJSCodec *codec) {
    if (!codec) {
        return;
    }
    if (codec->is_stream_open) {
        codec->zlib->inflateEnd(&codec->stream);
    }
    if (codec->brotli_state) {
        codec->brotli->BrotliDecoderDestroyInstance(codec->brotli_state);
    }
    js_free_rt(codec->heap, codec);
}
