#include "net/http/curl/codec.h"

#define GZIP_FIRST_BYTE 0x1f
#define ZLIB_METHOD_DEFLATE 8

struct TJSCodec {
    JSRuntime *heap;
    TJSCoding coding;
    TJSCoder *coder;
    bool is_started;
    bool is_complete;
    bool is_past_end;
};

TJSCodec *tjs_codec_new(JSRuntime *heap, TJSCoding coding, const char **problem) {
    TJSCoder *coder =
        tjs_coder_new(heap, coding == TJS_CODING_BROTLI ? TJS_CODER_BROTLI : TJS_CODER_GZIP, false, problem);
    TJSCodec *codec = coder ? js_malloc_rt(heap, sizeof *codec) : NULL;
    if (!codec) {
        tjs_coder_free(coder);
        return NULL;
    }
    *codec = (TJSCodec){.heap = heap, .coding = coding, .coder = coder};
    return codec;
}

/* Some servers mix up "gzip" and "deflate", and some send "deflate" without zlib's header. */
static TJSCoderFormat sniff_format(TJSCoding coding, uint8_t first_byte) {
    if ((first_byte & 0x0f) == ZLIB_METHOD_DEFLATE) {
        return TJS_CODER_ZLIB;
    }
    return coding == TJS_CODING_DEFLATE ? TJS_CODER_RAW_DEFLATE : TJS_CODER_GZIP;
}

TJSCoderStatus tjs_codec_run(TJSCodec *codec, TJSCoderWindow *window) {
    if (!codec->is_started && codec->coding != TJS_CODING_BROTLI) {
        tjs_coder_restart(codec->coder, sniff_format(codec->coding, *window->input));
    }
    codec->is_started = true;
    if (codec->is_complete && window->input_size > 0) {
        bool has_next_member = codec->coding == TJS_CODING_GZIP && *window->input == GZIP_FIRST_BYTE;
        codec->is_past_end |= !has_next_member;
        if (!codec->is_past_end) {
            tjs_coder_restart(codec->coder, TJS_CODER_GZIP);
            codec->is_complete = false;
        }
    }
    if (codec->is_complete) {
        window->input += window->input_size;
        window->input_size = 0;
        return TJS_CODER_COMPLETE;
    }
    TJSCoderStatus status = tjs_coder_run(codec->coder, window, false);
    codec->is_complete = status == TJS_CODER_COMPLETE;
    return status;
}

void tjs_codec_free(TJSCodec *codec) {
    if (codec) {
        tjs_coder_free(codec->coder);
        js_free_rt(codec->heap, codec);
    }
}
