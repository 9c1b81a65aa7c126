#include "generated/encoding.h"

#include "base/utf8.h"
#include "encoding/text_decoder.h"
#include "native/utf8.h"
#include "runtime/loop.h"

/* In UTF-8, U+00FF starts with this byte, and all that follows it with a higher one. */
#define LAST_LATIN1_LEAD 0xc3

struct tjs_encoding_Decoder {
    TJSTextDecoder decoder;
};

static JSRuntime *heap_of(TJSCall *call) {
    return JS_GetRuntime(TJS_GetJSContext(TJS_GetCallRuntime(call)));
}

static tjs_encoding_NullableString decode(TJSCall *call, TJSTextDecoder *decoder, const uint8_t *bytes, size_t length,
                                          bool is_last) {
    if (tjs_text_decoder_is_identity(decoder, bytes, length)) {
        return (tjs_encoding_NullableString){true, {(const char *)bytes, length}};
    }
    char *text = TJS_Alloc(call, tjs_text_decoder_bound(length), 1);
    ptrdiff_t text_length = text ? tjs_text_decoder_run(decoder, bytes, length, is_last, text) : -1;
    return text_length < 0 ? (tjs_encoding_NullableString){0}
                           : (tjs_encoding_NullableString){true, {text, (size_t)text_length}};
}

TJSString tjs_repair_utf8(TJSCall *call, const uint8_t *bytes, size_t length) {
    TJSTextDecoder decoder;
    tjs_text_decoder_open(&decoder, "utf-8", false);
    TJSString text = decode(call, &decoder, bytes, length, true).value;
    tjs_text_decoder_close(&decoder);
    return text;
}

TJSString tjs_decode_utf8_document(TJSCall *call, const uint8_t *bytes, size_t length) {
    size_t start = length >= 3 && memcmp(bytes, "\xef\xbb\xbf", 3) == 0 ? 3 : 0;
    return tjs_repair_utf8(call, bytes + start, length - start);
}

TJSBytes tjs_encoding_encode_utf8(TJSCall *call, TJSString text) {
    (void)call;
    return (TJSBytes){.data = (uint8_t *)text.data, .length = text.length};
}

tjs_encoding_Progress tjs_encoding_encode_utf8_into(TJSCall *call, TJSString text, TJSBytes destination) {
    (void)call;
    size_t written = text.length < destination.length ? text.length : destination.length;
    while (written > 0 && tjs_utf8_is_continuation(text.data[written])) {
        written--;
    }
    memcpy(destination.data, text.data, written);
    size_t read = 0;
    for (size_t i = 0; i < written; i++) {
        read += !tjs_utf8_is_continuation(text.data[i]) + ((uint8_t)text.data[i] >= 0xf0);
    }
    return (tjs_encoding_Progress){.read = (uint32_t)read, .written = (uint32_t)written};
}

TJSString tjs_encoding_decode_utf8(TJSCall *call, TJSBytes bytes, bool drops_bom) {
    return (drops_bom ? tjs_decode_utf8_document : tjs_repair_utf8)(call, bytes.data, bytes.length);
}

bool tjs_encoding_is_latin1(TJSCall *call, TJSString text) {
    (void)call;
    for (size_t i = 0; i < text.length; i++) {
        if ((uint8_t)text.data[i] > LAST_LATIN1_LEAD) {
            return false;
        }
    }
    return true;
}

tjs_encoding_NullableUint8Array tjs_encoding_encode_latin1(TJSCall *call, TJSString text) {
    if (!tjs_encoding_is_latin1(call, text)) {
        return (tjs_encoding_NullableUint8Array){0};
    }
    uint8_t *bytes = TJS_Alloc(call, text.length + 1, 1);
    size_t length = bytes ? tjs_utf8_to_latin1(bytes, text.data, text.length) : 0;
    return (tjs_encoding_NullableUint8Array){true, {.data = bytes, .length = length}};
}

TJSString tjs_encoding_decode_latin1(TJSCall *call, TJSBytes bytes) {
    char *text = TJS_Alloc(call, bytes.length + 1, 2);
    return (TJSString){text, text ? tjs_utf8_from_latin1(text, bytes.data, bytes.length) : 0};
}

tjs_encoding_Decoder *tjs_encoding_Decoder_new(TJSCall *call, TJSString encoding, bool is_fatal) {
    TJSTextDecoder decoder;
    TJSTextDecoderStatus status = tjs_text_decoder_open(&decoder, encoding.data, is_fatal);
    tjs_encoding_Decoder *self = status == TJS_TEXT_DECODER_OK ? js_malloc_rt(heap_of(call), sizeof *self) : NULL;
    if (self && tjs_memory_charge(TJS_GetCallRuntime(call), tjs_text_decoder_size(&decoder))) {
        self->decoder = decoder;
        return self;
    }
    if (status == TJS_TEXT_DECODER_UNAVAILABLE) {
        TJS_Fail(call, "RangeError", "ERR_ENCODING_NOT_SUPPORTED", "the system's iconv cannot decode %s",
                 encoding.data);
    } else {
        TJS_FailOutOfMemory(call);
    }
    js_free_rt(heap_of(call), self);
    tjs_text_decoder_close(&decoder);
    return NULL;
}

void tjs_encoding_Decoder_finalize(TJSCall *call, tjs_encoding_Decoder *self) {
    tjs_memory_refund(TJS_GetCallRuntime(call), tjs_text_decoder_size(&self->decoder));
    tjs_text_decoder_close(&self->decoder);
    js_free_rt(heap_of(call), self);
}

tjs_encoding_NullableString tjs_encoding_Decoder_decode(TJSCall *call, tjs_encoding_Decoder *self, TJSBytes bytes,
                                                        bool is_last) {
    return decode(call, &self->decoder, bytes.data, bytes.length, is_last);
}
