/* The handlers for Chinese, Korean and Japanese. They find the sequences, and the indexes give their meaning. */
#include "encoding/handlers.h"

static void hold(TJSTextDecoder *decoder, int byte) {
    decoder->state.held[decoder->state.held_count++] = (uint8_t)byte;
}

/* For a byte that follows a whole character. */
static void start_sequence(TJSTextDecoder *decoder, int byte, bool is_lead) {
    if (is_lead) {
        hold(decoder, byte);
    } else if (tjs_is_within(byte, 0, 0x7f)) {
        tjs_decode_emit(decoder, byte);
    } else if (byte != TJS_END_OF_INPUT) {
        tjs_decode_error(decoder);
    }
}

/* `code_point` is 0 for none. */
static void emit_or_fail(TJSTextDecoder *decoder, uint32_t code_point) {
    if (code_point) {
        tjs_decode_emit(decoder, code_point);
    } else {
        tjs_decode_error(decoder);
    }
}

/* The same, but an error does not swallow an ASCII byte, which may be a delimiter. */
static void end_sequence(TJSTextDecoder *decoder, int byte, uint32_t code_point) {
    emit_or_fail(decoder, code_point);
    if (!code_point && byte < 0x80) {
        tjs_decode_again(decoder, byte);
    }
}

/* The bytes that are held and then `byte`, as one number. */
static uint32_t sequence_with(const TJSTextDecoder *decoder, int byte) {
    uint32_t sequence = 0;
    for (size_t i = 0; i < decoder->state.held_count; i++) {
        sequence = sequence << 8 | decoder->state.held[i];
    }
    return sequence << 8 | (uint8_t)byte;
}

static uint32_t look_up(TJSTextDecoder *decoder, size_t index, int byte) {
    return tjs_charset_index_find(decoder->indexes[index], sequence_with(decoder, byte));
}

/* ---- Chinese and Korean ---- */

static uint32_t find_gb18030_range(TJSTextDecoder *decoder, int byte) {
    enum {
        LAST_IN_BMP = 39419,
        FIRST_ASTRAL = 189000,
        LAST_ASTRAL = 1237575
    };
    const uint8_t *held = decoder->state.held;
    int pointer = (((held[0] - 0x81) * 10 + held[1] - '0') * 126 + held[2] - 0x81) * 10 + byte - '0';
    if (tjs_is_within(pointer, FIRST_ASTRAL, LAST_ASTRAL)) {
        return 0x10000 + pointer - FIRST_ASTRAL;
    }
    return pointer <= LAST_IN_BMP ? look_up(decoder, 0, byte) : 0;
}

void tjs_decode_gb18030(TJSTextDecoder *decoder, int byte) {
    const TJSTextDecoderState state = decoder->state;
    bool is_lead = tjs_is_within(byte, 0x81, 0xfe);
    bool is_digit = tjs_is_within(byte, '0', '9');
    if (state.held_count == 0 && byte == 0x80) {
        tjs_decode_emit(decoder, 0x20ac);
    } else if (state.held_count == 0) {
        start_sequence(decoder, byte, is_lead);
    } else if ((state.held_count == 1 && is_digit) || (state.held_count == 2 && is_lead)) {
        hold(decoder, byte);
    } else if (state.held_count == 1 || byte == TJS_END_OF_INPUT) {
        bool is_trail = tjs_is_within(byte, 0x40, 0xfe) && byte != 0x7f;
        end_sequence(decoder, byte, is_trail ? look_up(decoder, 0, byte) : 0);
    } else if (state.held_count == 3 && is_digit) {
        emit_or_fail(decoder, find_gb18030_range(decoder, byte));
    } else {
        tjs_decode_error(decoder);
        for (size_t i = 1; i < state.held_count; i++) {
            tjs_decode_again(decoder, state.held[i]);
        }
        tjs_decode_again(decoder, byte);
    }
}

void tjs_decode_big5(TJSTextDecoder *decoder, int byte) {
    if (decoder->state.held_count == 0) {
        start_sequence(decoder, byte, tjs_is_within(byte, 0x81, 0xfe));
        return;
    }
    /* Four sequences are a letter and an accent. */
    if (decoder->state.held[0] == 0x88 && (byte == 0x62 || byte == 0x64 || byte == 0xa3 || byte == 0xa5)) {
        tjs_decode_emit(decoder, byte < 0x80 ? 0xca : 0xea);
        tjs_decode_emit(decoder, byte == 0x62 || byte == 0xa3 ? 0x304 : 0x30c);
        return;
    }
    uint32_t code_point = 0;
    if (tjs_is_within(byte, 0x40, 0x7e) || tjs_is_within(byte, 0xa1, 0xfe)) {
        /* The standard's Big5 is Windows's, with Hong Kong's characters where that has none or private ones. */
        code_point = look_up(decoder, 0, byte);
        if (code_point == 0 || tjs_is_within((int)code_point, 0xe000, 0xf8ff)) {
            code_point = look_up(decoder, 1, byte);
        }
    }
    end_sequence(decoder, byte, code_point);
}

void tjs_decode_euc_kr(TJSTextDecoder *decoder, int byte) {
    if (decoder->state.held_count == 0) {
        start_sequence(decoder, byte, tjs_is_within(byte, 0x81, 0xfe));
    } else {
        end_sequence(decoder, byte, tjs_is_within(byte, 0x41, 0xfe) ? look_up(decoder, 0, byte) : 0);
    }
}

/* ---- Japanese ---- */

enum {
    FIRST_HALFWIDTH_KATAKANA = 0xff61
};

/* `row` and `cell` count from 0. The standard's JIS X 0208 is Windows's, which iconv has only as Shift_JIS. */
static uint32_t find_jis0208(TJSTextDecoder *decoder, int row, int cell) {
    int pointer = row * 94 + cell;
    int lead = pointer / 188;
    int trail = pointer % 188;
    int sequence = (lead + (lead < 0x1f ? 0x81 : 0xc1)) << 8 | (trail + (trail < 0x3f ? 0x40 : 0x41));
    return tjs_charset_index_find(decoder->indexes[0], sequence);
}

void tjs_decode_shift_jis(TJSTextDecoder *decoder, int byte) {
    if (decoder->state.held_count > 0) {
        bool is_trail = tjs_is_within(byte, 0x40, 0xfc) && byte != 0x7f;
        end_sequence(decoder, byte, is_trail ? look_up(decoder, 0, byte) : 0);
    } else if (byte == 0x80) {
        tjs_decode_emit(decoder, byte);
    } else if (tjs_is_within(byte, 0xa1, 0xdf)) {
        tjs_decode_emit(decoder, FIRST_HALFWIDTH_KATAKANA + byte - 0xa1);
    } else {
        start_sequence(decoder, byte, tjs_is_within(byte, 0x81, 0x9f) || tjs_is_within(byte, 0xe0, 0xfc));
    }
}

void tjs_decode_euc_jp(TJSTextDecoder *decoder, int byte) {
    enum {
        KATAKANA_LEAD = 0x8e,
        JIS0212_LEAD = 0x8f
    };
    int lead = decoder->state.held[0];
    bool is_trail = tjs_is_within(byte, 0xa1, 0xfe);
    if (decoder->state.held_count == 0) {
        start_sequence(decoder, byte, is_trail || byte == KATAKANA_LEAD || byte == JIS0212_LEAD);
    } else if (!is_trail) {
        end_sequence(decoder, byte, 0);
    } else if (lead == KATAKANA_LEAD) {
        end_sequence(decoder, byte, byte <= 0xdf ? FIRST_HALFWIDTH_KATAKANA + byte - 0xa1 : 0);
    } else if (lead != JIS0212_LEAD) {
        end_sequence(decoder, byte, find_jis0208(decoder, lead - 0xa1, byte - 0xa1));
    } else if (decoder->state.held_count == 1) {
        hold(decoder, byte);
    } else {
        end_sequence(decoder, byte, look_up(decoder, 1, byte));
    }
}

enum {
    ESCAPE = 0x1b
};
enum {
    MODE_ASCII,
    MODE_ROMAN,
    MODE_KATAKANA,
    MODE_JIS0208
};

/* The mode that the two bytes after ESC select, or -1. */
static int mode_selected_by(int first, int second) {
    if (first == '$') {
        return second == '@' || second == 'B' ? MODE_JIS0208 : -1;
    }
    return second == 'B' ? MODE_ASCII : second == 'J' ? MODE_ROMAN : second == 'I' ? MODE_KATAKANA : -1;
}

static void continue_escape(TJSTextDecoder *decoder, int byte) {
    TJSTextDecoderState *state = &decoder->state;
    bool has_first = state->escape_length == 2;
    if (!has_first && (byte == '$' || byte == '(')) {
        state->held[0] = (uint8_t)byte;
        state->escape_length = 2;
        return;
    }
    state->escape_length = 0;
    int mode = has_first ? mode_selected_by(state->held[0], byte) : -1;
    /* Two escapes in a row are an error, since they could hide text from a filter. */
    if (mode < 0 || state->is_after_escape) {
        tjs_decode_error(decoder);
    }
    state->is_after_escape = mode >= 0;
    if (mode >= 0) {
        state->mode = (uint8_t)mode;
        return;
    }
    if (has_first) {
        tjs_decode_again(decoder, state->held[0]);
    }
    tjs_decode_again(decoder, byte);
}

static void decode_in_mode(TJSTextDecoder *decoder, int byte) {
    int mode = decoder->state.mode;
    if (mode == MODE_JIS0208 && tjs_is_within(byte, 0x21, 0x7e)) {
        hold(decoder, byte);
    } else if (mode == MODE_KATAKANA && tjs_is_within(byte, 0x21, 0x5f)) {
        tjs_decode_emit(decoder, FIRST_HALFWIDTH_KATAKANA + byte - 0x21);
    } else if (mode == MODE_ROMAN && (byte == '\\' || byte == '~')) {
        tjs_decode_emit(decoder, byte == '\\' ? 0xa5 : 0x203e);
    } else if ((mode == MODE_ASCII || mode == MODE_ROMAN) && byte < 0x80 && byte != 0x0e && byte != 0x0f) {
        tjs_decode_emit(decoder, byte);
    } else {
        tjs_decode_error(decoder);
    }
}

void tjs_decode_iso_2022_jp(TJSTextDecoder *decoder, int byte) {
    TJSTextDecoderState *state = &decoder->state;
    if (state->escape_length > 0) {
        continue_escape(decoder, byte);
        return;
    }
    if (state->held_count > 0) {
        bool is_trail = tjs_is_within(byte, 0x21, 0x7e);
        emit_or_fail(decoder, is_trail ? find_jis0208(decoder, state->held[0] - 0x21, byte - 0x21) : 0);
    } else if (byte != ESCAPE && byte != TJS_END_OF_INPUT) {
        state->is_after_escape = false;
        decode_in_mode(decoder, byte);
    }
    state->escape_length = byte == ESCAPE;
}
