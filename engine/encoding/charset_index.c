/*
 * iconv converts one sequence at a time here, because its handling of errors and of cut-off input is not the
 * standard's. A small cache makes up for that.
 */
#include "encoding/handlers.h"

#include <errno.h>
#include <iconv.h>
#include <stdlib.h>
#include <string.h>

enum {
    CACHE_SIZE = 1021,
    ICONV_STATE_SIZE = 32 * 1024
};

/* `count` sequences in a row, and the code points in a row that the standard gives them. Each list ends with zeros. */
typedef struct Correction {
    uint32_t sequence;
    uint16_t code_point;
    uint16_t count;
} Correction;

/* The control pictures, and characters that HKSCS has under a second code. */
static const Correction big5_corrections[] = {
    {0x8e69, 0x7bb8, 1}, {0x8e6f, 0x7c06, 1},  {0x8e7e, 0x7cce, 1}, {0x8eab, 0x7dd2, 1}, {0x8eb4, 0x7e1d, 1},
    {0x8ecd, 0x8005, 1}, {0x8ed0, 0x8028, 1},  {0x8f57, 0x83c1, 1}, {0x8f69, 0x84a8, 1}, {0x8f6e, 0x840f, 1},
    {0x8fcb, 0x89a6, 1}, {0x8fcc, 0x89a9, 1},  {0x8ffe, 0x8d77, 1}, {0x906d, 0x90fd, 1}, {0x907a, 0x92b9, 1},
    {0x90dc, 0x975c, 1}, {0x90f1, 0x97ff, 1},  {0x91bf, 0x9f16, 1}, {0x9244, 0x8503, 1}, {0x92af, 0x5159, 1},
    {0x92b0, 0x515b, 1}, {0x92b1, 0x515d, 2},  {0x92c8, 0x936e, 1}, {0x92d1, 0x7479, 1}, {0x9447, 0x6d67, 1},
    {0x94ca, 0x799b, 1}, {0x95d9, 0x9097, 1},  {0x9644, 0x975d, 1}, {0x96ed, 0x701e, 1}, {0x96fc, 0x5b28, 1},
    {0x9b76, 0x7201, 1}, {0x9b78, 0x77d7, 1},  {0x9b7b, 0x7e87, 1}, {0x9bc6, 0x99d6, 1}, {0x9bde, 0x91d4, 1},
    {0x9bec, 0x60de, 1}, {0x9bf6, 0x6fb6, 1},  {0x9c42, 0x8f36, 1}, {0x9c53, 0x4fbb, 1}, {0x9c62, 0x71df, 1},
    {0x9c68, 0x9104, 1}, {0x9c6b, 0x9df0, 1},  {0x9c77, 0x83cf, 1}, {0x9cbc, 0x5c10, 1}, {0x9cbd, 0x79e3, 1},
    {0x9cd0, 0x5a67, 1}, {0x9d57, 0x8f0b, 1},  {0x9d5a, 0x7b51, 1}, {0x9dc4, 0x62d0, 1}, {0x9ea9, 0x6062, 1},
    {0x9eef, 0x75f9, 1}, {0x9efd, 0x6c4a, 1},  {0x9f60, 0x9b2e, 1}, {0x9f66, 0x9f17, 1}, {0x9fcb, 0x50ed, 1},
    {0x9fd8, 0x5f0c, 1}, {0xa063, 0x880f, 1},  {0xa077, 0x62ce, 1}, {0xa0d5, 0x7468, 1}, {0xa0df, 0x7162, 1},
    {0xa0e4, 0x7250, 1}, {0xa3c0, 0x2400, 32}, {0xa3e0, 0x2421, 1}, {0xc6cf, 0x5ef4, 1}, {0xc6d3, 0x65e0, 1},
    {0xc6d5, 0x7676, 1}, {0xc6d7, 0x96b6, 1},  {0xc6de, 0x3003, 1}, {0xc6df, 0x4edd, 1}, {0xfa5f, 0x5029, 1},
    {0xfa66, 0x507d, 1}, {0xfabd, 0x5305, 1},  {0xfac5, 0x5344, 1}, {0xfad5, 0x537f, 1}, {0xfb48, 0x5605, 1},
    {0xfbb8, 0x5a77, 1}, {0xfbf3, 0x5e75, 1},  {0xfbf9, 0x5ed0, 1}, {0xfc4f, 0x5f58, 1}, {0xfc6c, 0x60a4, 1},
    {0xfcb9, 0x6490, 1}, {0xfce2, 0x6674, 1},  {0xfcf1, 0x675e, 1}, {0xfdb7, 0x6c9c, 1}, {0xfdb8, 0x6e1d, 1},
    {0xfdbb, 0x6e2f, 1}, {0xfdf1, 0x716e, 1},  {0xfe52, 0x732a, 1}, {0xfe6f, 0x745c, 1}, {0xfeaa, 0x74e9, 1},
    {0xfedd, 0x7809, 1}, {0xf9fe, 0xffed, 1},  {0, 0, 0},
};

/* Where the editions of GB 18030 differ. */
static const Correction gb18030_corrections[] = {
    {0xa3a0, 0x3000, 1},     {0xfe51, 0xe816, 3},
    {0xfe6c, 0xe831, 1},     {0xfe76, 0xe83b, 1},
    {0xfe91, 0xe855, 1},     {0x82359037, 0x9fb4, 3},
    {0x82359130, 0x9fb7, 5}, {0x84318236, 0xfe10, 4},
    {0x84318330, 0xfe14, 6}, {0, 0, 0},
};

static const struct {
    const char *charset;
    const Correction *corrections;
} corrected_charsets[] = {
    {"CP950", big5_corrections},
    {"GB18030", gb18030_corrections},
    {"KOI8-U", (const Correction[]){{0xae, 0x45e, 1}, {0xbe, 0x40e, 1}, {0}}},
    {"MACINTOSH", (const Correction[]){{0xc6, 0x2206, 1}, {0xf0, 0xf8ff, 1}, {0}}},
    {"MACCYRILLIC", (const Correction[]){{0xff, 0x20ac, 1}, {0}}},
    {"CP1255", (const Correction[]){{0xca, 0x5ba, 1}, {0}}},
};

struct TJSCharsetIndex {
    iconv_t converter;
    const Correction *corrections;
    struct {
        uint32_t sequence;
        uint32_t code_point;
    } cache[CACHE_SIZE];
};

TJSTextDecoderStatus tjs_charset_index_open(TJSCharsetIndex **index, const char *charset) {
    iconv_t converter = iconv_open("UTF-32LE", charset);
    if (converter == (iconv_t)-1) {
        return errno == ENOMEM ? TJS_TEXT_DECODER_NO_MEMORY : TJS_TEXT_DECODER_UNAVAILABLE;
    }
    *index = calloc(1, sizeof **index);
    if (!*index) {
        iconv_close(converter);
        return TJS_TEXT_DECODER_NO_MEMORY;
    }
    (*index)->converter = converter;
    for (size_t i = 0; i < sizeof corrected_charsets / sizeof *corrected_charsets; i++) {
        if (strcmp(corrected_charsets[i].charset, charset) == 0) {
            (*index)->corrections = corrected_charsets[i].corrections;
        }
    }
    return TJS_TEXT_DECODER_OK;
}

void tjs_charset_index_close(TJSCharsetIndex *index) {
    if (index) {
        iconv_close(index->converter);
        free(index);
    }
}

size_t tjs_charset_index_size(void) {
    return sizeof(TJSCharsetIndex) + ICONV_STATE_SIZE;
}

static uint32_t convert(iconv_t converter, uint32_t sequence) {
    char bytes[] = {(char)(sequence >> 24), (char)(sequence >> 16), (char)(sequence >> 8), (char)sequence};
    size_t input_left = 1 + (sequence > 0xff) + (sequence > 0xffff) + (sequence > 0xffffff);
    char *input = bytes + sizeof bytes - input_left;
    uint8_t result[16];
    char *output = (char *)result;
    size_t output_left = sizeof result;
    bool is_converted = iconv(converter, &input, &input_left, &output, &output_left) != (size_t)-1;
    /* Some converters hold a letter back until they know that no accent follows. */
    iconv(converter, NULL, NULL, &output, &output_left);
    bool is_one_character = is_converted && sizeof result - output_left == sizeof(uint32_t);
    return is_one_character ? (uint32_t)(result[2] << 16 | result[1] << 8 | result[0]) : 0;
}

static uint32_t find_uncached(const TJSCharsetIndex *index, uint32_t sequence) {
    for (const Correction *correction = index->corrections; correction && correction->count; correction++) {
        if (sequence - correction->sequence < correction->count) {
            return correction->code_point + (sequence - correction->sequence);
        }
    }
    return convert(index->converter, sequence);
}

uint32_t tjs_charset_index_find(TJSCharsetIndex *index, uint32_t sequence) {
    size_t place = sequence % CACHE_SIZE;
    if (index->cache[place].sequence != sequence) {
        index->cache[place].sequence = sequence;
        index->cache[place].code_point = find_uncached(index, sequence);
    }
    return index->cache[place].code_point;
}
