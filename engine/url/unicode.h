/* The Unicode data and algorithms behind IDNA. scripts/write-unicode-tables.ts writes the tables. */
#ifndef TJS_URL_UNICODE_H
#define TJS_URL_UNICODE_H

#include "url/record.h"

#include <stdint.h>

enum {
    TJS_UNICODE_VALID = 1 << 0, /* UTS 46: valid or a deviation */
    TJS_UNICODE_IGNORED = 1 << 1,
    TJS_UNICODE_MARK = 1 << 2,
    TJS_UNICODE_VIRAMA = 1 << 3,
    TJS_UNICODE_JOINS_LEFT = 1 << 4,  /* joining type L or D */
    TJS_UNICODE_JOINS_RIGHT = 1 << 5, /* joining type R or D */
    TJS_UNICODE_TRANSPARENT = 1 << 6,
    TJS_UNICODE_BIDI_L = 1 << 7,
    TJS_UNICODE_BIDI_R = 1 << 8, /* R or AL */
    TJS_UNICODE_BIDI_EN = 1 << 9,
    TJS_UNICODE_BIDI_AN = 1 << 10,
    TJS_UNICODE_BIDI_NSM = 1 << 11,
    TJS_UNICODE_BIDI_NEUTRAL = 1 << 12, /* ES, CS, ET, ON or BN */
};

/* Covers the code points from `first` to the next range. */
typedef struct TJSUnicodeRange {
    uint32_t first;
    uint16_t flags;
    uint16_t combining_rank; /* orders as the canonical combining class does; 0 for a starter */
} TJSUnicodeRange;

/* What a code point is once mapped by UTS 46 and then canonically decomposed, if that changes it. */
typedef struct TJSUnicodeExpansion {
    uint32_t code_point;
    uint16_t start; /* in tjs_unicode_expansion_pool */
    uint16_t length;
} TJSUnicodeExpansion;

typedef struct TJSUnicodeComposition {
    uint32_t first;
    uint32_t second;
    uint32_t composite;
} TJSUnicodeComposition;

/* All sorted. Hangul syllables are left out, since arithmetic composes them. */
extern const TJSUnicodeRange tjs_unicode_ranges[];
extern const size_t tjs_unicode_ranges_count;
extern const TJSUnicodeExpansion tjs_unicode_expansions[];
extern const size_t tjs_unicode_expansions_count;
extern const uint32_t tjs_unicode_expansion_pool[];
extern const TJSUnicodeComposition tjs_unicode_compositions[];
extern const size_t tjs_unicode_compositions_count;

typedef struct TJSCodePoints {
    uint32_t *data;
    size_t length;
} TJSCodePoints;

unsigned tjs_unicode_flags(uint32_t code_point);

/* Maps by UTS 46 and normalizes to NFC. Free `output->data` with free(). False when memory runs out. */
bool tjs_unicode_map(TJSCodePoints *output, TJSCodePoints input);

/* `output->data` has room for `input.length` code points. */
bool tjs_punycode_decode(TJSCodePoints *output, TJSCodePoints input);
void tjs_punycode_encode(TJSText *output, TJSCodePoints input);

#endif
