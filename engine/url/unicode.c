#include "url/unicode.h"

#include <stdlib.h>

enum {
    HANGUL_FIRST_SYLLABLE = 0xac00,
    HANGUL_FIRST_LEAD = 0x1100,
    HANGUL_FIRST_VOWEL = 0x1161,
    HANGUL_NO_TRAIL = 0x11a7,
    HANGUL_LEADS = 19,
    HANGUL_VOWELS = 21,
    HANGUL_TRAILS = 28,
};

static const TJSUnicodeRange *find_range(uint32_t code_point) {
    size_t low = 0;
    size_t high = tjs_unicode_ranges_count;
    while (high - low > 1) {
        size_t middle = low + (high - low) / 2;
        *(tjs_unicode_ranges[middle].first <= code_point ? &low : &high) = middle;
    }
    return &tjs_unicode_ranges[low];
}

unsigned tjs_unicode_flags(uint32_t code_point) {
    return find_range(code_point)->flags;
}

static unsigned combining_rank(uint32_t code_point) {
    return find_range(code_point)->combining_rank;
}

static int compare_expansions(const void *code_point, const void *expansion) {
    return (int)*(const uint32_t *)code_point - (int)((const TJSUnicodeExpansion *)expansion)->code_point;
}

static int compare_compositions(const void *left_entry, const void *right_entry) {
    const TJSUnicodeComposition *left = left_entry;
    const TJSUnicodeComposition *right = right_entry;
    return left->first != right->first ? (int)left->first - (int)right->first : (int)left->second - (int)right->second;
}

/* Returns the length of the expansion, and writes it unless `output` is NULL. */
static size_t expand(uint32_t *output, TJSCodePoints input) {
    size_t written = 0;
    for (size_t i = 0; i < input.length; i++) {
        if (tjs_unicode_flags(input.data[i]) & TJS_UNICODE_IGNORED) {
            continue;
        }
        const TJSUnicodeExpansion *expansion =
            bsearch(&input.data[i], tjs_unicode_expansions, tjs_unicode_expansions_count, sizeof *expansion,
                    compare_expansions);
        size_t length = expansion ? expansion->length : 1;
        if (output) {
            memcpy(output + written, expansion ? &tjs_unicode_expansion_pool[expansion->start] : &input.data[i],
                   length * sizeof *output);
        }
        written += length;
    }
    return written;
}

static void order_marks(TJSCodePoints text) {
    for (size_t i = 1; i < text.length; i++) {
        uint32_t mark = text.data[i];
        unsigned rank = combining_rank(mark);
        size_t place = i;
        for (; rank > 0 && place > 0 && combining_rank(text.data[place - 1]) > rank; place--) {
            text.data[place] = text.data[place - 1];
        }
        text.data[place] = mark;
    }
}

/* The primary composite of a pair, or 0. */
static uint32_t compose_pair(uint32_t first, uint32_t second) {
    uint32_t lead = first - HANGUL_FIRST_LEAD;
    uint32_t vowel = second - HANGUL_FIRST_VOWEL;
    if (lead < HANGUL_LEADS && vowel < HANGUL_VOWELS) {
        return HANGUL_FIRST_SYLLABLE + (lead * HANGUL_VOWELS + vowel) * HANGUL_TRAILS;
    }
    uint32_t syllable = first - HANGUL_FIRST_SYLLABLE;
    uint32_t trail = second - HANGUL_NO_TRAIL;
    if (syllable < HANGUL_LEADS * HANGUL_VOWELS * HANGUL_TRAILS && syllable % HANGUL_TRAILS == 0 && trail > 0 &&
        trail < HANGUL_TRAILS) {
        return first + trail;
    }
    const TJSUnicodeComposition key = {first, second, 0};
    const TJSUnicodeComposition *found =
        bsearch(&key, tjs_unicode_compositions, tjs_unicode_compositions_count, sizeof key, compare_compositions);
    return found ? found->composite : 0;
}

static void compose(TJSCodePoints *text) {
    uint32_t *starter = NULL;
    unsigned last_rank = 0;
    size_t written = 0;
    for (size_t i = 0; i < text->length; i++) {
        uint32_t code_point = text->data[i];
        unsigned rank = combining_rank(code_point);
        bool is_blocked = !starter || (last_rank > 0 && last_rank >= rank);
        uint32_t composite = is_blocked ? 0 : compose_pair(*starter, code_point);
        if (composite) {
            *starter = composite;
            continue;
        }
        if (rank == 0) {
            starter = &text->data[written];
        }
        last_rank = rank;
        text->data[written++] = code_point;
    }
    text->length = written;
}

bool tjs_unicode_map(TJSCodePoints *output, TJSCodePoints input) {
    output->data = calloc(expand(NULL, input) + 1, sizeof *output->data);
    if (!output->data) {
        return false;
    }
    output->length = expand(output->data, input);
    order_marks(*output);
    compose(output);
    return true;
}
