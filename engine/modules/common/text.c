#include "modules/common/text.h"

#include "base/utf8.h"

enum {
    INVALID = TJS_UTF8_INVALID
};

typedef enum Encoding {
    UTF_8,
    UTF_16_LE,
    UTF_16_BE,
} Encoding;

typedef struct Reader {
    const uint8_t *next;
    const uint8_t *end;
    Encoding encoding;
} Reader;

static int32_t peek_utf16_unit(const Reader *reader) {
    if (reader->end - reader->next < 2) {
        return INVALID;
    }
    const uint8_t *bytes = reader->next;
    return reader->encoding == UTF_16_LE ? bytes[1] << 8 | bytes[0] : bytes[0] << 8 | bytes[1];
}

static int32_t read_utf16(Reader *reader) {
    int32_t unit = peek_utf16_unit(reader);
    reader->next += unit == INVALID ? 1 : 2;
    if (unit < 0xd800 || unit > 0xdfff) {
        return unit;
    }
    int32_t low = peek_utf16_unit(reader);
    if (unit > 0xdbff || low < 0xdc00 || low > 0xdfff) {
        return INVALID;
    }
    reader->next += 2;
    return 0x10000 + ((unit - 0xd800) << 10) + (low - 0xdc00);
}

static bool is_clean_utf8(Reader reader) {
    size_t size = (size_t)(reader.end - reader.next);
    return !memchr(reader.next, '\r', size) && tjs_utf8_is_valid(reader.next, size);
}

/* Sets `size` to that of the result, which it writes unless `out` is NULL. */
static int transcode(JSContext *ctx, Reader reader, bool is_lenient, char *out, size_t *size) {
    size_t line = 1;
    size_t column = 1;
    int32_t previous = 0;
    bool ends_lines_with_cr = !memchr(reader.next, '\n', (size_t)(reader.end - reader.next));
    *size = 0;
    while (reader.next < reader.end) {
        uint8_t first_byte = *reader.next;
        int32_t code_point = reader.encoding == UTF_8 ? tjs_utf8_decode(&reader.next, reader.end) : read_utf16(&reader);
        if (code_point == INVALID && !is_lenient) {
            if (reader.encoding != UTF_8) {
                return tjs_fail(ctx, "it is not valid UTF-16 (half a character at line %zu, column %zu)", line, column);
            }
            return tjs_fail(ctx, "it is not valid UTF-8 (byte 0x%02X at line %zu, column %zu); save it as UTF-8",
                            first_byte, line, column);
        }
        column++;
        code_point = code_point == '\r' && ends_lines_with_cr ? '\n' : code_point;
        if (code_point == '\n') {
            line++;
            column = 1;
            *size -= previous == '\r' ? 1 : 0;
        }
        char measured[4];
        *size += tjs_utf8_encode(out ? out + *size : measured,
                                 code_point == INVALID ? TJS_REPLACEMENT_CHARACTER : (uint32_t)code_point);
        previous = code_point;
    }
    return 0;
}

static bool has_prefix(const Reader *reader, const char *prefix, size_t length) {
    return (size_t)(reader->end - reader->next) >= length && memcmp(reader->next, prefix, length) == 0;
}

/* Such files would pass for UTF-8 or UTF-16 that is full of NULs. */
static const char *find_unsupported_encoding(const Reader *reader) {
    if (has_prefix(reader, "\xff\xfe\0\0", 4) || has_prefix(reader, "\0\0\xfe\xff", 4)) {
        return "UTF-32";
    }
    const uint8_t *bytes = reader->next;
    if (reader->end - bytes >= 4 && !bytes[0] != !bytes[1] && !bytes[0] == !bytes[2] && !bytes[1] == !bytes[3]) {
        return "UTF-16 without a byte-order mark";
    }
    return NULL;
}

int tjs_decode_module_text(JSContext *ctx, const TJSContent *bytes, bool is_lenient, TJSContent *text) {
    Reader reader = {(const uint8_t *)bytes->data, (const uint8_t *)bytes->data + bytes->size, UTF_8};
    const char *unsupported = is_lenient ? NULL : find_unsupported_encoding(&reader);
    if (unsupported) {
        return tjs_fail(ctx, "it looks like %s; save it as UTF-8", unsupported);
    }
    if (has_prefix(&reader, "\xff\xfe", 2) || has_prefix(&reader, "\xfe\xff", 2)) {
        reader.encoding = *reader.next == 0xff ? UTF_16_LE : UTF_16_BE;
        reader.next += 2;
    } else if (has_prefix(&reader, "\xef\xbb\xbf", 3)) {
        reader.next += 3;
    } else if (is_clean_utf8(reader)) {
        *text = *bytes;
        return 0;
    }
    size_t size;
    if (transcode(ctx, reader, is_lenient, NULL, &size) < 0) {
        return -1;
    }
    text->data = js_malloc(ctx, size + 1);
    if (!text->data) {
        return -1;
    }
    transcode(ctx, reader, is_lenient, text->data, &text->size);
    text->data[text->size] = '\0';
    return 0;
}

void tjs_free_module_text(JSContext *ctx, const TJSContent *bytes, TJSContent *text) {
    if (text->data != bytes->data) {
        js_free(ctx, text->data);
    }
    *text = (TJSContent){0};
}
