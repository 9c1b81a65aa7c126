/* IPv4 and IPv6 hosts. inet_pton() accepts other forms than the standard does, and inet_ntop() writes others. */
#include "base/ascii.h"
#include "url/record.h"

#include <stdint.h>

enum {
    IPV4_PARTS = 4,
    IPV6_PIECES = 8
};

static TJSUrlText without_final_dot(TJSUrlText text) {
    text.length -= text.length && text.data[text.length - 1] == '.';
    return text;
}

/* Decimal, octal or hexadecimal. -1 for no number; one that is too large stays too large. */
static int64_t parse_ipv4_number(TJSUrlText text) {
    if (text.length == 0) {
        return -1;
    }
    int radix = 10;
    if (text.length > 1 && text.data[0] == '0') {
        radix = (text.data[1] | 0x20) == 'x' ? 16 : 8;
    }
    int64_t number = 0;
    for (size_t i = radix == 16 ? 2 : 0; i < text.length; i++) {
        int digit = tjs_hex_value(text.data[i]);
        if (digit < 0 || digit >= radix) {
            return -1;
        }
        if (number <= UINT32_MAX) {
            number = number * radix + digit;
        }
    }
    return number;
}

bool tjs_url_ends_in_number(TJSUrlText domain) {
    domain = without_final_dot(domain);
    size_t start = domain.length;
    bool is_all_digits = true;
    for (; start > 0 && domain.data[start - 1] != '.'; start--) {
        is_all_digits = is_all_digits && tjs_url_is_digit(domain.data[start - 1]);
    }
    return start < domain.length && (is_all_digits || parse_ipv4_number(tjs_url_after(domain, start)) >= 0);
}

bool tjs_url_parse_ipv4(TJSText *output, TJSUrlText text) {
    text = without_final_dot(text);
    uint32_t address = 0;
    for (int parts_left = IPV4_PARTS;; parts_left--) {
        size_t dot = tjs_url_find(text, '.');
        int64_t number = parse_ipv4_number(tjs_url_slice(text, 0, dot));
        bool is_last = dot == text.length;
        /* The last number fills all the bytes that are left. */
        int bits = is_last ? 8 * parts_left : 8;
        if (number < 0 || number >> bits != 0 || (!is_last && parts_left == 1)) {
            return false;
        }
        address |= (uint32_t)number << (8 * parts_left - bits);
        if (is_last) {
            break;
        }
        text = tjs_url_after(text, dot + 1);
    }
    for (int shift = 24; shift >= 0; shift -= 8) {
        tjs_url_buffer_append_number(output, address >> shift & 0xff, 10);
        if (shift > 0) {
            tjs_text_push(output, '.');
        }
    }
    return true;
}

/* The dotted end of an IPv6 address, which must be four decimal numbers in their shortest form. */
static bool parse_embedded_ipv4(TJSUrlText text, uint16_t pieces[2]) {
    for (int part = 0; part < IPV4_PARTS; part++) {
        size_t dot = tjs_url_find(text, '.');
        int64_t number = parse_ipv4_number(tjs_url_slice(text, 0, dot));
        if (number < 0 || number > 0xff || (dot > 1 && text.data[0] == '0') ||
            (dot == text.length) != (part == IPV4_PARTS - 1)) {
            return false;
        }
        pieces[part / 2] = (uint16_t)(pieces[part / 2] << 8 | number);
        text = tjs_url_after(text, dot + (dot < text.length));
    }
    return true;
}

/* Reads pieces that single colons separate, and returns how many, or -1. */
static int parse_pieces(TJSUrlText text, uint16_t pieces[IPV6_PIECES], bool may_end_in_ipv4) {
    if (text.length == 0) {
        return 0;
    }
    for (int count = 0; count < IPV6_PIECES; count++) {
        size_t colon = tjs_url_find(text, ':');
        bool is_last = colon == text.length;
        if (is_last && may_end_in_ipv4 && tjs_url_find(text, '.') < text.length) {
            return count + 2 <= IPV6_PIECES && parse_embedded_ipv4(text, pieces + count) ? count + 2 : -1;
        }
        if (colon == 0 || colon > 4) {
            return -1;
        }
        for (size_t i = 0; i < colon; i++) {
            int digit = tjs_hex_value(text.data[i]);
            if (digit < 0) {
                return -1;
            }
            pieces[count] = (uint16_t)(pieces[count] << 4 | digit);
        }
        if (is_last) {
            return count + 1;
        }
        text = tjs_url_after(text, colon + 1);
    }
    return -1;
}

static void serialize_ipv6(TJSText *output, const uint16_t pieces[IPV6_PIECES]) {
    int gap_start = -1;
    int gap_length = 1;
    for (int i = 0, zeros = 0; i < IPV6_PIECES; i++) {
        zeros = pieces[i] == 0 ? zeros + 1 : 0;
        if (zeros > gap_length) {
            gap_start = i + 1 - zeros;
            gap_length = zeros;
        }
    }
    tjs_text_push(output, '[');
    for (int i = 0; i < IPV6_PIECES; i++) {
        if (i == gap_start) {
            tjs_url_buffer_append(output, (TJSUrlText){"::", i == 0 ? 2 : 1});
            i += gap_length - 1;
            continue;
        }
        tjs_url_buffer_append_number(output, pieces[i], 16);
        if (i < IPV6_PIECES - 1) {
            tjs_text_push(output, ':');
        }
    }
    tjs_text_push(output, ']');
}

bool tjs_url_parse_ipv6(TJSText *output, TJSUrlText text) {
    size_t gap = 0;
    while (gap + 1 < text.length && !(text.data[gap] == ':' && text.data[gap + 1] == ':')) {
        gap++;
    }
    uint16_t pieces[IPV6_PIECES] = {0};
    if (gap + 1 < text.length) {
        uint16_t tail[IPV6_PIECES] = {0};
        int head_count = parse_pieces(tjs_url_slice(text, 0, gap), pieces, false);
        int tail_count = parse_pieces(tjs_url_after(text, gap + 2), tail, true);
        if (head_count < 0 || tail_count < 0 || head_count + tail_count >= IPV6_PIECES) {
            return false;
        }
        memcpy(pieces + IPV6_PIECES - tail_count, tail, (size_t)tail_count * sizeof *tail);
    } else if (parse_pieces(text, pieces, true) != IPV6_PIECES) {
        return false;
    }
    serialize_ipv6(output, pieces);
    return true;
}
