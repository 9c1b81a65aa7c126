#include "native/http_arguments.h"

#include "base/utf8.h"
#include "generated/http.h"

/* Never called: each instance is of a subclass in another module, which has its own. */
void tjs_http_Gateway_finalize(TJSCall *call, tjs_http_Gateway *self) {
    (void)call;
    (void)self;
}

bool tjs_is_ascii(TJSString text) {
    uint8_t bits = 0;
    for (size_t i = 0; i < text.length; i++) {
        bits |= (uint8_t)text.data[i];
    }
    return bits < 0x80;
}

TJSString tjs_latin1_to_utf8(char *utf8, TJSString bytes) {
    return (TJSString){utf8, tjs_utf8_from_latin1(utf8, (const uint8_t *)bytes.data, bytes.length)};
}

const char *tjs_to_header_bytes(TJSCall *call, TJSString text) {
    if (tjs_is_ascii(text)) {
        return text.data;
    }
    uint8_t *bytes = TJS_Alloc(call, text.length + 1, 1);
    if (bytes) {
        tjs_utf8_to_latin1(bytes, text.data, text.length);
    }
    return (const char *)bytes;
}

TJSString tjs_from_header_bytes(TJSCall *call, const char *bytes) {
    TJSString text = TJS_String(bytes);
    char *utf8 = tjs_is_ascii(text) ? NULL : TJS_Alloc(call, text.length, 2);
    return utf8 ? tjs_latin1_to_utf8(utf8, text) : text;
}

const TJSHttpHeader *tjs_to_http_headers(TJSCall *call, const TJSString *flat, size_t length) {
    size_t count = length / 2;
    TJSHttpHeader *headers = count > 0 ? TJS_Alloc(call, count, sizeof *headers) : NULL;
    for (size_t i = 0; headers && i < count; i++) {
        headers[i] = (TJSHttpHeader){flat[2 * i].data, tjs_to_header_bytes(call, flat[2 * i + 1])};
    }
    return headers;
}
