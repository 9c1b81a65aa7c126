#include "compression/coder.h"

#include "base/list.h"
#include "runtime/library.h"

#include <brotli/decode.h>
#include <brotli/encode.h>
#include <limits.h>
#include <setjmp.h>
#define ZLIB_CONST
#include <zlib.h>

#define ZLIB_FUNCTIONS(X) X(deflateInit2_) X(deflate) X(inflateInit2_) X(inflate)
#define BROTLI_DECODER_FUNCTIONS(X) X(BrotliDecoderCreateInstance) X(BrotliDecoderDecompressStream)
#define BROTLI_ENCODER_FUNCTIONS(X)                                                                                    \
    X(BrotliEncoderCreateInstance)                                                                                     \
    X(BrotliEncoderSetParameter) X(BrotliEncoderCompressStream) X(BrotliEncoderIsFinished)

typedef struct Zlib {
    ZLIB_FUNCTIONS(TJS_LIBRARY_FIELD)
} Zlib;

typedef struct BrotliDecoder {
    BROTLI_DECODER_FUNCTIONS(TJS_LIBRARY_FIELD)
} BrotliDecoder;

typedef struct BrotliEncoder {
    BROTLI_ENCODER_FUNCTIONS(TJS_LIBRARY_FIELD)
} BrotliEncoder;

TJS_DEFINE_LIBRARY(zlib_library, Zlib, ZLIB_FUNCTIONS, "libz.so.1", "libz.1.dylib");
TJS_DEFINE_LIBRARY(decoder_library, BrotliDecoder, BROTLI_DECODER_FUNCTIONS, "libbrotlidec.so.1",
                   "libbrotlidec.1.dylib");
TJS_DEFINE_LIBRARY(encoder_library, BrotliEncoder, BROTLI_ENCODER_FUNCTIONS, "libbrotlienc.so.1",
                   "libbrotlienc.1.dylib");

enum {
    ZLIB_MEMORY_LEVEL = 8,
    GZIP_WRAPPER = 16,
    BROTLI_QUALITY = 5, /* about as fast as zlib's default; Brotli's own default is far slower */
};

/*
 * Brotli's encoder calls exit() when an allocation fails. So the allocator never returns a failure: it jumps out of
 * the library. It also lists every block, which is all that these libraries hold, and that list is what gets freed.
 */
typedef union Block {
    TJSLink link;
    uint64_t alignment; /* all that the engine's heap gives */
} Block;

struct TJSCoder {
    JSRuntime *heap;
    TJSLink blocks;
    jmp_buf *out_of_memory;
    const void *library;
    TJSCoderFormat format;
    TJSCoderStatus status;
    bool is_compressing;
    z_stream zlib_stream;
    void *brotli_state;
};

static void *allocate(void *opaque, size_t size) {
    TJSCoder *coder = opaque;
    Block *block = js_malloc_rt(coder->heap, sizeof *block + size);
    if (!block) {
        longjmp(*coder->out_of_memory, 1);
    }
    tjs_list_append(&coder->blocks, &block->link);
    return block + 1;
}

static void *allocate_items(void *opaque, unsigned count, unsigned size) {
    return allocate(opaque, (size_t)count * size);
}

static void release(void *opaque, void *pointer) {
    if (pointer) {
        Block *block = (Block *)pointer - 1;
        tjs_list_remove(&block->link);
        js_free_rt(((TJSCoder *)opaque)->heap, block);
    }
}

static void release_all(TJSCoder *coder) {
    for (TJSLink *link; (link = tjs_list_shift(&coder->blocks));) {
        js_free_rt(coder->heap, link);
    }
}

TJSCoder *tjs_coder_new(JSRuntime *heap, TJSCoderFormat format, bool is_compressing, const char **problem) {
    TJSLibrary *brotli_library = is_compressing ? &encoder_library : &decoder_library;
    const void *library = tjs_library_open(format == TJS_CODER_BROTLI ? brotli_library : &zlib_library, problem);
    if (!library) {
        return NULL;
    }
    *problem = NULL;
    TJSCoder *coder = js_malloc_rt(heap, sizeof *coder);
    if (coder) {
        *coder = (TJSCoder){.heap = heap, .library = library, .format = format, .is_compressing = is_compressing};
        tjs_list_init(&coder->blocks);
    }
    return coder;
}

static int start_zlib(TJSCoder *coder) {
    const Zlib *zlib = coder->library;
    z_stream *stream = &coder->zlib_stream;
    *stream = (z_stream){.zalloc = allocate_items, .zfree = release, .opaque = coder};
    int bits = coder->format == TJS_CODER_RAW_DEFLATE ? -MAX_WBITS
               : coder->format == TJS_CODER_GZIP      ? MAX_WBITS + GZIP_WRAPPER
                                                      : MAX_WBITS;
    return coder->is_compressing
               ? zlib->deflateInit2_(stream, Z_DEFAULT_COMPRESSION, Z_DEFLATED, bits, ZLIB_MEMORY_LEVEL,
                                     Z_DEFAULT_STRATEGY, ZLIB_VERSION, (int)sizeof *stream)
               : zlib->inflateInit2_(stream, bits, ZLIB_VERSION, (int)sizeof *stream);
}

static TJSCoderStatus run_zlib(TJSCoder *coder, TJSCoderWindow *window, bool is_last) {
    const Zlib *zlib = coder->library;
    z_stream *stream = &coder->zlib_stream;
    if (!stream->state && start_zlib(coder) != Z_OK) {
        return TJS_CODER_CORRUPT;
    }
    stream->next_in = window->input;
    stream->avail_in = window->input_size < UINT_MAX ? (unsigned)window->input_size : UINT_MAX;
    stream->next_out = window->output;
    stream->avail_out = window->output_size < UINT_MAX ? (unsigned)window->output_size : UINT_MAX;
    int flush = is_last && stream->avail_in == window->input_size ? Z_FINISH : Z_NO_FLUSH;
    int result = coder->is_compressing ? zlib->deflate(stream, flush) : zlib->inflate(stream, Z_NO_FLUSH);
    window->input_size -= (size_t)(stream->next_in - window->input);
    window->input = stream->next_in;
    window->output_size -= (size_t)(stream->next_out - window->output);
    window->output = stream->next_out;
    if (result == Z_OK || result == Z_BUF_ERROR) {
        return TJS_CODER_MORE;
    }
    return result == Z_STREAM_END ? TJS_CODER_COMPLETE : TJS_CODER_CORRUPT;
}

static TJSCoderStatus run_brotli_encoder(TJSCoder *coder, TJSCoderWindow *window, bool is_last) {
    const BrotliEncoder *brotli = coder->library;
    if (!coder->brotli_state) {
        coder->brotli_state = brotli->BrotliEncoderCreateInstance(allocate, release, coder);
        brotli->BrotliEncoderSetParameter(coder->brotli_state, BROTLI_PARAM_QUALITY, BROTLI_QUALITY);
    }
    BrotliEncoderOperation operation = is_last ? BROTLI_OPERATION_FINISH : BROTLI_OPERATION_PROCESS;
    if (!brotli->BrotliEncoderCompressStream(coder->brotli_state, operation, &window->input_size, &window->input,
                                             &window->output_size, &window->output, NULL)) {
        return TJS_CODER_CORRUPT;
    }
    return brotli->BrotliEncoderIsFinished(coder->brotli_state) ? TJS_CODER_COMPLETE : TJS_CODER_MORE;
}

static TJSCoderStatus run_brotli_decoder(TJSCoder *coder, TJSCoderWindow *window) {
    const BrotliDecoder *brotli = coder->library;
    if (!coder->brotli_state) {
        coder->brotli_state = brotli->BrotliDecoderCreateInstance(allocate, release, coder);
    }
    BrotliDecoderResult result = brotli->BrotliDecoderDecompressStream(
        coder->brotli_state, &window->input_size, &window->input, &window->output_size, &window->output, NULL);
    if (result == BROTLI_DECODER_RESULT_ERROR) {
        return TJS_CODER_CORRUPT;
    }
    return result == BROTLI_DECODER_RESULT_SUCCESS ? TJS_CODER_COMPLETE : TJS_CODER_MORE;
}

TJSCoderStatus tjs_coder_run(TJSCoder *coder, TJSCoderWindow *window, bool is_last) {
    if (coder->status != TJS_CODER_MORE) {
        return coder->status;
    }
    jmp_buf out_of_memory;
    coder->out_of_memory = &out_of_memory;
    if (setjmp(out_of_memory)) {
        coder->status = TJS_CODER_NO_MEMORY;
    } else if (coder->format != TJS_CODER_BROTLI) {
        coder->status = run_zlib(coder, window, is_last);
    } else {
        coder->status =
            coder->is_compressing ? run_brotli_encoder(coder, window, is_last) : run_brotli_decoder(coder, window);
    }
    coder->out_of_memory = NULL;
    if (coder->status != TJS_CODER_MORE) {
        release_all(coder);
    }
    return coder->status;
}

void tjs_coder_restart(TJSCoder *coder, TJSCoderFormat format) {
    release_all(coder);
    coder->format = format;
    coder->status = TJS_CODER_MORE;
    coder->zlib_stream.state = NULL;
    coder->brotli_state = NULL;
}

void tjs_coder_free(TJSCoder *coder) {
    if (coder) {
        release_all(coder);
        js_free_rt(coder->heap, coder);
    }
}
