#include "generated/url.h"

#include "native/utf8.h"
#include "url/url.h"

#include <stdlib.h>

_Static_assert((int)TJS_URL_URL_PART_HASH == (int)TJS_URL_HASH, "UrlPart and TJSUrlPart must list the same parts");

/* On success the call owns the URL's text. */
static bool keep(TJSCall *call, TJSUrl *url, TJSUrlStatus status) {
    if (status == TJS_URL_OK) {
        return TJS_Defer(call, free, url->href);
    }
    if (status == TJS_URL_NO_MEMORY) {
        TJS_FailOutOfMemory(call);
    }
    tjs_url_free(url);
    return false;
}

static TJSString part_of(const TJSUrl *url, TJSUrlPart part) {
    TJSUrlText text = tjs_url_get(url, part);
    return (TJSString){text.data, text.length};
}

static tjs_url_UrlParts parts_of(TJSCall *call, TJSUrl *url, TJSUrlStatus status) {
    if (!keep(call, url, status)) {
        TJS_Fail(call, "TypeError", "ERR_INVALID_URL", "not a valid URL");
        return (tjs_url_UrlParts){0};
    }
    char *origin = tjs_url_origin(url);
    if (!origin || !TJS_Defer(call, free, origin)) {
        TJS_FailOutOfMemory(call);
        return (tjs_url_UrlParts){0};
    }
    return (tjs_url_UrlParts){
        .href = part_of(url, TJS_URL_HREF),
        .origin = TJS_String(origin),
        .protocol = part_of(url, TJS_URL_PROTOCOL),
        .username = part_of(url, TJS_URL_USERNAME),
        .password = part_of(url, TJS_URL_PASSWORD),
        .host = part_of(url, TJS_URL_HOST),
        .hostname = part_of(url, TJS_URL_HOSTNAME),
        .port = part_of(url, TJS_URL_PORT),
        .pathname = part_of(url, TJS_URL_PATHNAME),
        .search = part_of(url, TJS_URL_SEARCH),
        .hash = part_of(url, TJS_URL_HASH),
    };
}

tjs_url_NullableString tjs_url_parse_url(TJSCall *call, TJSString input, tjs_url_OptionalString base) {
    TJSUrl base_url;
    TJSUrl url;
    if ((base.has_value &&
         !keep(call, &base_url, tjs_url_parse(&base_url, base.value.data, base.value.length, NULL))) ||
        !keep(call, &url, tjs_url_parse(&url, input.data, input.length, base.has_value ? &base_url : NULL))) {
        return (tjs_url_NullableString){0};
    }
    return (tjs_url_NullableString){true, part_of(&url, TJS_URL_HREF)};
}

tjs_url_NullableString tjs_url_parse_url_without_credentials(TJSCall *call, TJSString input) {
    TJSUrl url;
    if (!keep(call, &url, tjs_url_parse(&url, input.data, input.length, NULL)) || tjs_url_has_credentials(&url)) {
        return (tjs_url_NullableString){0};
    }
    return (tjs_url_NullableString){true, part_of(&url, TJS_URL_HREF)};
}

tjs_url_UrlParts tjs_url_split_url(TJSCall *call, TJSString href) {
    TJSUrl url;
    return parts_of(call, &url, tjs_url_parse(&url, href.data, href.length, NULL));
}

tjs_url_UrlParts tjs_url_set_url_part(TJSCall *call, TJSString href, tjs_url_UrlPart part, TJSString value) {
    TJSUrl url;
    TJSUrlStatus status = tjs_url_parse(&url, href.data, href.length, NULL);
    if (status == TJS_URL_OK) {
        status = tjs_url_set(&url, (TJSUrlPart)part, value.data, value.length);
    }
    return parts_of(call, &url, status);
}

/* ---- application/x-www-form-urlencoded ---- */

static char *find_or_end(char *start, char *end, char character) {
    char *found = memchr(start, character, (size_t)(end - start));
    return found ? found : end;
}

/* Decodes in place. */
static TJSString decode_form_text(TJSCall *call, char *start, char *end) {
    for (char *plus = start; (plus = find_or_end(plus, end, '+')) < end;) {
        *plus = ' ';
    }
    return tjs_repair_utf8(call, (const uint8_t *)start, tjs_url_percent_decode(start, start, (size_t)(end - start)));
}

tjs_url_FormPairArray tjs_url_parse_form(TJSCall *call, tjs_url_FormInput input) {
    TJSString text = input.tag == TJS_URL_FORM_INPUT_STRING
                         ? input.as.string
                         : (TJSString){(const char *)input.as.uint8_array.data, input.as.uint8_array.length};
    size_t count = 0;
    for (size_t i = 0; i < text.length; i++) {
        count += text.data[i] != '&' && (i == 0 || text.data[i - 1] == '&');
    }
    tjs_url_FormPair *pairs = TJS_Alloc(call, count + 1, sizeof *pairs);
    char *position = TJS_Alloc(call, text.length + 1, 1);
    if (!pairs || !position) {
        return (tjs_url_FormPairArray){0};
    }
    char *end = (char *)memcpy(position, text.data, text.length) + text.length;
    for (tjs_url_FormPair *pair = pairs; position < end; position++) {
        char *pair_end = find_or_end(position, end, '&');
        char *equals = find_or_end(position, pair_end, '=');
        if (pair_end > position) {
            pair->name = decode_form_text(call, position, equals);
            pair->value = decode_form_text(call, equals + (equals < pair_end), pair_end);
            pair++;
        }
        position = pair_end;
    }
    return (tjs_url_FormPairArray){pairs, count};
}

/* Returns the length, which includes a final '&', and writes unless `output` is NULL. */
static size_t write_form(char *output, tjs_url_FormPairArray pairs) {
    size_t length = 0;
    for (size_t i = 0; i < 2 * pairs.length; i++) {
        TJSString text = i % 2 ? pairs.items[i / 2].value : pairs.items[i / 2].name;
        length += tjs_url_percent_encode(output ? output + length : NULL, text.data, text.length, TJS_URL_ENCODE_FORM);
        if (output) {
            output[length] = i % 2 ? '&' : '=';
        }
        length++;
    }
    return length;
}

TJSString tjs_url_serialize_form(TJSCall *call, tjs_url_FormPairArray pairs) {
    char *text = pairs.length ? TJS_Alloc(call, write_form(NULL, pairs), 1) : NULL;
    return text ? (TJSString){text, write_form(text, pairs) - 1} : TJS_String("");
}
