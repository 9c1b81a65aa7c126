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

/* For a URL that was parsed before, and so must be valid. */
static bool keep_valid(TJSCall *call, TJSUrl *url, TJSUrlStatus status) {
    if (!keep(call, url, status)) {
        TJS_Fail(call, "TypeError", "ERR_INVALID_URL", "not a valid URL");
        return false;
    }
    return true;
}

static bool parse(TJSCall *call, TJSUrl *url, TJSString input, tjs_url_OptionalString base) {
    TJSUrl base_url;
    if (base.has_value && !keep(call, &base_url, tjs_url_parse(&base_url, base.value.data, base.value.length, NULL))) {
        return false;
    }
    return keep(call, url, tjs_url_parse(url, input.data, input.length, base.has_value ? &base_url : NULL));
}

static tjs_url_ParsedUrl with_bounds(TJSCall *call, const TJSUrl *url) {
    uint32_t *bounds = TJS_Alloc(call, TJS_URL_HASH, 2 * sizeof *bounds);
    size_t count = 0;
    for (TJSUrlPart part = TJS_URL_PROTOCOL; bounds && part <= TJS_URL_HASH; part++) {
        TJSUrlText text = tjs_url_get(url, part);
        bounds[count++] = (uint32_t)(text.data - url->href);
        bounds[count++] = (uint32_t)(text.data + text.length - url->href);
    }
    return (tjs_url_ParsedUrl){part_of(url, TJS_URL_HREF), {bounds, count}};
}

static TJSString origin_of(TJSCall *call, const TJSUrl *url) {
    char *origin = tjs_url_origin(url);
    if (!origin || !TJS_Defer(call, free, origin)) {
        TJS_FailOutOfMemory(call);
        return (TJSString){0};
    }
    return TJS_String(origin);
}

static tjs_url_UrlParts parts_of(TJSCall *call, const TJSUrl *url) {
    return (tjs_url_UrlParts){
        .href = part_of(url, TJS_URL_HREF),
        .origin = origin_of(call, url),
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
    TJSUrl url;
    return parse(call, &url, input, base) ? (tjs_url_NullableString){true, part_of(&url, TJS_URL_HREF)}
                                          : (tjs_url_NullableString){0};
}

tjs_url_NullableParsedUrl tjs_url_parse_url_with_bounds(TJSCall *call, TJSString input, tjs_url_OptionalString base) {
    TJSUrl url;
    return parse(call, &url, input, base) ? (tjs_url_NullableParsedUrl){true, with_bounds(call, &url)}
                                          : (tjs_url_NullableParsedUrl){0};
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
    TJSUrlStatus status = tjs_url_parse(&url, href.data, href.length, NULL);
    return keep_valid(call, &url, status) ? parts_of(call, &url) : (tjs_url_UrlParts){0};
}

TJSString tjs_url_origin_of(TJSCall *call, TJSString href) {
    TJSUrl url;
    TJSUrlStatus status = tjs_url_parse(&url, href.data, href.length, NULL);
    return keep_valid(call, &url, status) ? origin_of(call, &url) : (TJSString){0};
}

tjs_url_ParsedUrl tjs_url_set_url_part(TJSCall *call, TJSString href, tjs_url_UrlPart part, TJSString value) {
    TJSUrl url;
    TJSUrlStatus status = tjs_url_parse(&url, href.data, href.length, NULL);
    if (status == TJS_URL_OK) {
        status = tjs_url_set(&url, (TJSUrlPart)part, value.data, value.length);
    }
    return keep_valid(call, &url, status) ? with_bounds(call, &url) : (tjs_url_ParsedUrl){0};
}

/* ---- application/x-www-form-urlencoded ---- */

static char *find_or_end(char *start, char *end, char character) {
    char *found = memchr(start, character, (size_t)(end - start));
    return found ? found : end;
}

/* Decodes in place. */
static TJSString decode_form_text(TJSCall *call, char *start, char *end) {
    bool is_plain = true;
    for (char *at = start; at < end; at++) {
        if (*at == '+') {
            *at = ' ';
        } else if (*at == '%' || (unsigned char)*at > 0x7f) {
            is_plain = false;
        }
    }
    size_t length = (size_t)(end - start);
    return is_plain ? (TJSString){start, length}
                    : tjs_repair_utf8(call, (const uint8_t *)start, tjs_url_percent_decode(start, start, length));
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
