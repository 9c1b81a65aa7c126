/* What the handlers of the different encodings share. */
#ifndef TJS_ENCODING_HANDLERS_H
#define TJS_ENCODING_HANDLERS_H

#include "encoding/text_decoder.h"

void tjs_decode_emit(TJSTextDecoder *decoder, uint32_t code_point);

/* Forgets the bytes that are held, and writes U+FFFD or fails the decoder. */
void tjs_decode_error(TJSTextDecoder *decoder);

/* The standard's "restore": has a byte read again after an error, unless that error was fatal. */
void tjs_decode_again(TJSTextDecoder *decoder, int byte);

static inline bool tjs_is_within(int value, int first, int last) {
    return value >= first && value <= last;
}

TJSByteHandler tjs_decode_gb18030;
TJSByteHandler tjs_decode_big5;
TJSByteHandler tjs_decode_euc_kr;
TJSByteHandler tjs_decode_shift_jis;
TJSByteHandler tjs_decode_euc_jp;
TJSByteHandler tjs_decode_iso_2022_jp;

/* ---- The standard's indexes, read from iconv and corrected where that disagrees ---- */

/* `charset` is iconv's name for it, and must outlive the index. */
TJSTextDecoderStatus tjs_charset_index_open(TJSCharsetIndex **index, const char *charset);

void tjs_charset_index_close(TJSCharsetIndex *index);

size_t tjs_charset_index_size(void);

/* The code point for a sequence of up to four bytes, written as one big-endian number. 0 for none. */
uint32_t tjs_charset_index_find(TJSCharsetIndex *index, uint32_t sequence);

#endif
