/* The frame of every decoder, and the handlers for Unicode and for single bytes. */
#include "base/utf8.h"
#include "encoding/handlers.h"

#include <string.h>

void tjs_decode_emit(TJSTextDecoder *decoder, uint32_t code_point) {
    decoder->state.held_count = 0;
    decoder->output += tjs_utf8_encode(decoder->output, code_point);
}

void tjs_decode_error(TJSTextDecoder *decoder) {
    decoder->has_failed = decoder->is_fatal;
    tjs_decode_emit(decoder, TJS_REPLACEMENT_CHARACTER);
}

void tjs_decode_again(TJSTextDecoder *decoder, int byte) {
    if (!decoder->has_failed) {
        decoder->handle(decoder, byte);
    }
}

/* ---- UTF-8 ---- */

static void decode_utf8(TJSTextDecoder *decoder, int byte) {
    TJSTextDecoderState *state = &decoder->state;
    if (state->held_count > 0 && tjs_utf8_is_trail(byte, state->held_count == 1 ? state->held[0] : 0)) {
        state->partial = state->partial << 6 | (byte & 0x3f);
        if (state->held_count++ == tjs_utf8_trail_count(state->held[0])) {
            tjs_decode_emit(decoder, state->partial);
        }
    } else if (state->held_count > 0) {
        tjs_decode_error(decoder);
        tjs_decode_again(decoder, byte);
    } else if (tjs_is_within(byte, 0, 0x7f)) {
        *decoder->output++ = (char)byte;
    } else if (tjs_utf8_trail_count(byte) > 0) {
        state->held[state->held_count++] = (uint8_t)byte;
        state->partial = byte & (0x3fu >> tjs_utf8_trail_count(byte));
    } else if (byte != TJS_END_OF_INPUT) {
        tjs_decode_error(decoder);
    }
}

bool tjs_text_decoder_is_identity(const TJSTextDecoder *decoder, const uint8_t *input, size_t length) {
    return decoder->handle == decode_utf8 && decoder->state.held_count == 0 && tjs_utf8_is_valid(input, length);
}

/* ---- UTF-16 ---- */

static void decode_code_unit(TJSTextDecoder *decoder, int unit) {
    uint32_t lead = decoder->state.partial;
    bool is_trail = tjs_is_within(unit, 0xdc00, 0xdfff);
    decoder->state.partial = 0;
    if (lead && is_trail) {
        tjs_decode_emit(decoder, 0x10000 + ((lead - 0xd800) << 10) + (unit - 0xdc00));
        return;
    }
    if (lead || is_trail) {
        tjs_decode_error(decoder);
    }
    if (is_trail || decoder->has_failed) {
        return;
    }
    if (tjs_is_within(unit, 0xd800, 0xdbff)) {
        decoder->state.partial = unit;
    } else {
        tjs_decode_emit(decoder, unit);
    }
}

static void decode_utf16(TJSTextDecoder *decoder, int byte, bool is_big_endian) {
    TJSTextDecoderState *state = &decoder->state;
    if (byte == TJS_END_OF_INPUT) {
        if (state->held_count > 0 || state->partial) {
            tjs_decode_error(decoder);
        }
    } else if (state->held_count == 0) {
        state->held[state->held_count++] = (uint8_t)byte;
    } else {
        state->held_count = 0;
        decode_code_unit(decoder, is_big_endian ? state->held[0] << 8 | byte : byte << 8 | state->held[0]);
    }
}

static void decode_utf16be(TJSTextDecoder *decoder, int byte) {
    decode_utf16(decoder, byte, true);
}

static void decode_utf16le(TJSTextDecoder *decoder, int byte) {
    decode_utf16(decoder, byte, false);
}

/* ---- Single bytes ---- */

static void decode_single_byte(TJSTextDecoder *decoder, int byte) {
    if (byte == TJS_END_OF_INPUT) {
        return;
    }
    uint32_t code_point = byte < 0x80 ? 0 : tjs_charset_index_find(decoder->indexes[0], byte);
    /* Where Windows leaves a gap below 0xA0, the standard has the control character. */
    if (code_point || byte < 0xa0) {
        tjs_decode_emit(decoder, code_point ? code_point : (uint32_t)byte);
    } else {
        tjs_decode_error(decoder);
    }
}

static void decode_user_defined(TJSTextDecoder *decoder, int byte) {
    if (byte != TJS_END_OF_INPUT) {
        tjs_decode_emit(decoder, byte < 0x80 ? byte : 0xf700 + byte);
    }
}

/* ---- Decoders ---- */

typedef struct Encoding {
    const char *name;
    TJSByteHandler *handle;
    const char *charsets[2]; /* iconv's names for its indexes */
} Encoding;

#define ISO_8859(part)                                                                                                 \
    {                                                                                                                  \
        "iso-8859-" #part, decode_single_byte, {                                                                       \
            "ISO-8859-" #part                                                                                          \
        }                                                                                                              \
    }
#define WINDOWS(page)                                                                                                  \
    {                                                                                                                  \
        "windows-" #page, decode_single_byte, {                                                                        \
            "CP" #page                                                                                                 \
        }                                                                                                              \
    }

static const Encoding encodings[] = {
    {"utf-8", decode_utf8, {NULL}},
    {"utf-16le", decode_utf16le, {NULL}},
    {"utf-16be", decode_utf16be, {NULL}},
    {"x-user-defined", decode_user_defined, {NULL}},
    {"gbk", tjs_decode_gb18030, {"GB18030"}},
    {"gb18030", tjs_decode_gb18030, {"GB18030"}},
    {"big5", tjs_decode_big5, {"CP950", "BIG5-HKSCS"}},
    {"euc-kr", tjs_decode_euc_kr, {"CP949"}},
    {"shift_jis", tjs_decode_shift_jis, {"CP932"}},
    {"euc-jp", tjs_decode_euc_jp, {"CP932", "EUC-JP"}},
    {"iso-2022-jp", tjs_decode_iso_2022_jp, {"CP932"}},
    {"ibm866", decode_single_byte, {"CP866"}},
    {"koi8-r", decode_single_byte, {"KOI8-R"}},
    {"koi8-u", decode_single_byte, {"KOI8-U"}},
    {"macintosh", decode_single_byte, {"MACINTOSH"}},
    {"x-mac-cyrillic", decode_single_byte, {"MACCYRILLIC"}},
    {"iso-8859-8-i", decode_single_byte, {"ISO-8859-8"}},
    // clang-format off
    ISO_8859(2), ISO_8859(3), ISO_8859(4), ISO_8859(5), ISO_8859(6), ISO_8859(7), ISO_8859(8),
    ISO_8859(10), ISO_8859(13), ISO_8859(14), ISO_8859(15), ISO_8859(16),
    WINDOWS(874), WINDOWS(1250), WINDOWS(1251), WINDOWS(1252), WINDOWS(1253),
    WINDOWS(1254), WINDOWS(1255), WINDOWS(1256), WINDOWS(1257), WINDOWS(1258),
    // clang-format on
};

TJSTextDecoderStatus tjs_text_decoder_open(TJSTextDecoder *decoder, const char *name, bool is_fatal) {
    *decoder = (TJSTextDecoder){.is_fatal = is_fatal};
    const Encoding *encoding = encodings;
    while (strcmp(encoding->name, name) != 0) {
        if (++encoding == encodings + sizeof encodings / sizeof *encodings) {
            return TJS_TEXT_DECODER_UNAVAILABLE;
        }
    }
    decoder->handle = encoding->handle;
    TJSTextDecoderStatus status = TJS_TEXT_DECODER_OK;
    for (size_t i = 0; i < 2 && encoding->charsets[i] && status == TJS_TEXT_DECODER_OK; i++) {
        status = tjs_charset_index_open(&decoder->indexes[i], encoding->charsets[i]);
    }
    return status;
}

void tjs_text_decoder_close(TJSTextDecoder *decoder) {
    tjs_charset_index_close(decoder->indexes[0]);
    tjs_charset_index_close(decoder->indexes[1]);
}

size_t tjs_text_decoder_size(const TJSTextDecoder *decoder) {
    return tjs_charset_index_size() * ((decoder->indexes[0] != NULL) + (decoder->indexes[1] != NULL));
}

ptrdiff_t tjs_text_decoder_run(TJSTextDecoder *decoder, const uint8_t *input, size_t length, bool is_last,
                               char *output) {
    decoder->output = output;
    decoder->has_failed = false;
    for (size_t i = 0; i < length && !decoder->has_failed; i++) {
        decoder->handle(decoder, input[i]);
    }
    if (is_last) {
        tjs_decode_again(decoder, TJS_END_OF_INPUT);
        decoder->state = (TJSTextDecoderState){0};
    }
    return decoder->has_failed ? -1 : decoder->output - output;
}
