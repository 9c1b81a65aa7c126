/* UTS 46, non-transitional, with the checks that the URL Standard turns on: joiners and bidi. */
#include "base/utf8.h"
#include "url/unicode.h"

#include <stdlib.h>

enum {
    ZERO_WIDTH_NON_JOINER = 0x200c,
    ZERO_WIDTH_JOINER = 0x200d,
    ACE_PREFIX_LENGTH = 4
};

/* The bidi rule binds every label once any label is right-to-left, so it is judged at the end. */
typedef struct BidiVerdict {
    bool is_bidi_domain;
    bool is_rule_broken;
} BidiVerdict;

/* `output->data` has room for `text.length` code points. */
static bool decode_utf8(TJSCodePoints *output, TJSUrlText text) {
    const uint8_t *next = (const uint8_t *)text.data;
    for (const uint8_t *end = next + text.length; next < end;) {
        int32_t code_point = tjs_utf8_decode(&next, end);
        if (code_point == TJS_UTF8_INVALID) {
            return false;
        }
        output->data[output->length++] = (uint32_t)code_point;
    }
    return true;
}

static bool is_ascii(TJSCodePoints label) {
    for (size_t i = 0; i < label.length; i++) {
        if (label.data[i] > 0x7f) {
            return false;
        }
    }
    return true;
}

static bool has_ace_prefix(TJSCodePoints label) {
    static const uint32_t prefix[ACE_PREFIX_LENGTH] = {'x', 'n', '-', '-'};
    return label.length >= ACE_PREFIX_LENGTH && memcmp(label.data, prefix, sizeof prefix) == 0;
}

/* The flags of the nearest code point beside `index` that has none of `skipped`, or 0. */
static unsigned neighbour_flags(TJSCodePoints label, size_t index, int step, unsigned skipped) {
    for (index += (size_t)step; index < label.length; index += (size_t)step) {
        unsigned flags = tjs_unicode_flags(label.data[index]);
        if (!(flags & skipped)) {
            return flags;
        }
    }
    return 0;
}

/* RFC 5892, appendix A. */
static bool is_joiner_allowed(TJSCodePoints label, size_t index) {
    if (neighbour_flags(label, index, -1, 0) & TJS_UNICODE_VIRAMA) {
        return true;
    }
    return label.data[index] == ZERO_WIDTH_NON_JOINER &&
           (neighbour_flags(label, index, -1, TJS_UNICODE_TRANSPARENT) & TJS_UNICODE_JOINS_LEFT) &&
           (neighbour_flags(label, index, 1, TJS_UNICODE_TRANSPARENT) & TJS_UNICODE_JOINS_RIGHT);
}

/* RFC 5893, section 2. */
static void check_bidi(TJSCodePoints label, BidiVerdict *verdict) {
    unsigned first = tjs_unicode_flags(label.data[0]);
    unsigned direction = first & (TJS_UNICODE_BIDI_L | TJS_UNICODE_BIDI_R);
    unsigned digits = TJS_UNICODE_BIDI_EN | (direction == TJS_UNICODE_BIDI_R ? TJS_UNICODE_BIDI_AN : 0);
    unsigned seen = 0;
    for (size_t i = 0; i < label.length; i++) {
        unsigned flags = tjs_unicode_flags(label.data[i]);
        verdict->is_rule_broken |= !(flags & (direction | digits | TJS_UNICODE_BIDI_NEUTRAL | TJS_UNICODE_BIDI_NSM));
        seen |= flags;
    }
    bool ends_well = neighbour_flags(label, label.length, -1, TJS_UNICODE_BIDI_NSM) & (direction | digits);
    bool mixes_digits = (seen & TJS_UNICODE_BIDI_EN) && (seen & TJS_UNICODE_BIDI_AN);
    verdict->is_rule_broken |= !direction || !ends_well || mixes_digits;
    verdict->is_bidi_domain |= (seen & (TJS_UNICODE_BIDI_R | TJS_UNICODE_BIDI_AN)) != 0;
}

static bool is_valid_label(TJSCodePoints label, BidiVerdict *verdict) {
    if (label.length == 0) {
        return true;
    }
    if (has_ace_prefix(label) || (tjs_unicode_flags(label.data[0]) & TJS_UNICODE_MARK)) {
        return false;
    }
    for (size_t i = 0; i < label.length; i++) {
        bool is_joiner = label.data[i] == ZERO_WIDTH_NON_JOINER || label.data[i] == ZERO_WIDTH_JOINER;
        if (!(tjs_unicode_flags(label.data[i]) & TJS_UNICODE_VALID) || (is_joiner && !is_joiner_allowed(label, i))) {
            return false;
        }
    }
    check_bidi(label, verdict);
    return true;
}

/* Checks a label that is already in Punycode. */
static TJSUrlStatus check_ace_label(TJSCodePoints label, BidiVerdict *verdict) {
    TJSCodePoints decoded = {malloc(label.length * sizeof *label.data), 0};
    TJSCodePoints normal = {0};
    if (!decoded.data) {
        return TJS_URL_NO_MEMORY;
    }
    TJSCodePoints encoded = {label.data + ACE_PREFIX_LENGTH, label.length - ACE_PREFIX_LENGTH};
    TJSUrlStatus status = TJS_URL_INVALID;
    if (is_ascii(label) && tjs_punycode_decode(&decoded, encoded) && !is_ascii(decoded) &&
        is_valid_label(decoded, verdict)) {
        if (!tjs_unicode_map(&normal, decoded)) {
            status = TJS_URL_NO_MEMORY;
        } else if (normal.length == decoded.length &&
                   memcmp(normal.data, decoded.data, normal.length * sizeof *normal.data) == 0) {
            status = TJS_URL_OK;
        }
    }
    free(normal.data);
    free(decoded.data);
    return status;
}

static TJSUrlStatus convert_label(TJSText *output, TJSCodePoints label, BidiVerdict *verdict) {
    if (is_ascii(label)) {
        for (size_t i = 0; i < label.length; i++) {
            tjs_text_push(output, (char)label.data[i]);
        }
    } else {
        tjs_url_buffer_append(output, (TJSUrlText){"xn--", ACE_PREFIX_LENGTH});
        tjs_punycode_encode(output, label);
    }
    if (has_ace_prefix(label)) {
        return check_ace_label(label, verdict);
    }
    return is_valid_label(label, verdict) ? TJS_URL_OK : TJS_URL_INVALID;
}

static TJSUrlStatus convert_labels(TJSText *output, TJSCodePoints domain) {
    BidiVerdict verdict = {0};
    for (size_t start = 0, end = 0; end <= domain.length; end++) {
        if (end < domain.length && domain.data[end] != '.') {
            continue;
        }
        if (start > 0) {
            tjs_text_push(output, '.');
        }
        TJSUrlStatus status = convert_label(output, (TJSCodePoints){domain.data + start, end - start}, &verdict);
        if (status != TJS_URL_OK) {
            return status;
        }
        start = end + 1;
    }
    return verdict.is_bidi_domain && verdict.is_rule_broken ? TJS_URL_INVALID : TJS_URL_OK;
}

TJSUrlStatus tjs_url_idna_to_ascii(TJSText *output, TJSUrlText domain) {
    if (domain.length > TJS_URL_MAX_IDNA_HOST) {
        return TJS_URL_INVALID;
    }
    TJSCodePoints decoded = {malloc((domain.length + 1) * sizeof *decoded.data), 0};
    TJSCodePoints mapped = {0};
    TJSUrlStatus status = TJS_URL_NO_MEMORY;
    if (decoded.data && !decode_utf8(&decoded, domain)) {
        status = TJS_URL_INVALID;
    } else if (decoded.data && tjs_unicode_map(&mapped, decoded)) {
        status = convert_labels(output, mapped);
    }
    free(mapped.data);
    free(decoded.data);
    return status;
}
