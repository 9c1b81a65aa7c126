/* RFC 3492. */
#include "url/unicode.h"

enum {
    BASE = 36,
    T_MIN = 1,
    T_MAX = 26,
    SKEW = 38,
    DAMP = 700,
    INITIAL_BIAS = 72,
    FIRST_NON_ASCII = 0x80
};

static uint64_t adapt_bias(uint64_t delta, size_t count, bool is_first) {
    delta /= is_first ? DAMP : 2;
    delta += delta / count;
    uint64_t bias = 0;
    for (; delta > (BASE - T_MIN) * T_MAX / 2; bias += BASE) {
        delta /= BASE - T_MIN;
    }
    return bias + (BASE - T_MIN + 1) * delta / (delta + SKEW);
}

static uint64_t threshold(uint64_t position, uint64_t bias) {
    if (position <= bias) {
        return T_MIN;
    }
    return position >= bias + T_MAX ? T_MAX : position - bias;
}

/* Reads one variable-length number at `*index`. -1 if it is cut short, malformed or too large. */
static int64_t read_delta(TJSCodePoints input, size_t *index, uint64_t bias) {
    uint64_t delta = 0;
    uint64_t weight = 1;
    for (uint64_t position = BASE; *index < input.length; position += BASE) {
        uint32_t character = input.data[(*index)++];
        bool is_letter = character >= 'a' && character <= 'z';
        if (!is_letter && (character < '0' || character > '9')) {
            return -1;
        }
        uint64_t digit = is_letter ? character - 'a' : character - '0' + 26;
        delta += digit * weight;
        if (delta > INT32_MAX) {
            return -1;
        }
        if (digit < threshold(position, bias)) {
            return (int64_t)delta;
        }
        weight *= BASE - threshold(position, bias);
    }
    return -1;
}

bool tjs_punycode_decode(TJSCodePoints *output, TJSCodePoints input) {
    output->length = 0;
    for (size_t i = 0; i < input.length; i++) {
        if (input.data[i] == '-') {
            output->length = i;
        }
    }
    memcpy(output->data, input.data, output->length * sizeof *input.data);

    uint64_t code_point = FIRST_NON_ASCII;
    uint64_t bias = INITIAL_BIAS;
    uint64_t place = 0;
    for (size_t index = output->length ? output->length + 1 : 0; index < input.length; place++) {
        int64_t delta = read_delta(input, &index, bias);
        if (delta < 0) {
            return false;
        }
        size_t count = ++output->length;
        bias = adapt_bias((uint64_t)delta, count, place == 0);
        place += (uint64_t)delta;
        code_point += place / count;
        place %= count;
        if (code_point > 0x10ffff) {
            return false;
        }
        memmove(output->data + place + 1, output->data + place, (count - 1 - place) * sizeof *output->data);
        output->data[place] = (uint32_t)code_point;
    }
    return true;
}

static void write_delta(TJSText *output, uint64_t delta, uint64_t bias) {
    static const char digits[] = "abcdefghijklmnopqrstuvwxyz0123456789";
    for (uint64_t position = BASE; delta >= threshold(position, bias); position += BASE) {
        uint64_t least = threshold(position, bias);
        tjs_text_push(output, digits[least + (delta - least) % (BASE - least)]);
        delta = (delta - least) / (BASE - least);
    }
    tjs_text_push(output, digits[delta]);
}

void tjs_punycode_encode(TJSText *output, TJSCodePoints input) {
    size_t ascii_count = 0;
    for (size_t i = 0; i < input.length; i++) {
        if (input.data[i] < FIRST_NON_ASCII) {
            tjs_text_push(output, (char)input.data[i]);
            ascii_count++;
        }
    }
    if (ascii_count > 0) {
        tjs_text_push(output, '-');
    }

    uint64_t bias = INITIAL_BIAS;
    uint64_t delta = 0;
    uint32_t current = FIRST_NON_ASCII;
    for (size_t done = ascii_count; done < input.length; delta++, current++) {
        uint32_t next = UINT32_MAX;
        for (size_t i = 0; i < input.length; i++) {
            if (input.data[i] >= current && input.data[i] < next) {
                next = input.data[i];
            }
        }
        delta += (uint64_t)(next - current) * (done + 1);
        current = next;
        for (size_t i = 0; i < input.length; i++) {
            delta += input.data[i] < current;
            if (input.data[i] == current) {
                write_delta(output, delta, bias);
                bias = adapt_bias(delta, done + 1, done == ascii_count);
                delta = 0;
                done++;
            }
        }
    }
}
