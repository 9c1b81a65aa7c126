/* Hosts and ports. */
#include "url/record.h"

static bool is_forbidden_in_host(unsigned char byte) {
    switch (byte) {
    case '\0':
    case '\t':
    case '\n':
    case '\r':
    case ' ':
    case '#':
    case '/':
    case ':':
    case '<':
    case '>':
    case '?':
    case '@':
    case '[':
    case '\\':
    case ']':
    case '^':
    case '|':
        return true;
    default:
        return false;
    }
}

static bool is_forbidden_in_domain(unsigned char byte) {
    return byte < ' ' || byte == '%' || byte == 0x7f || is_forbidden_in_host(byte);
}

static bool is_beyond_ascii(unsigned char byte) {
    return byte > 0x7f;
}

static bool has_any(TJSUrlText text, bool (*matches)(unsigned char)) {
    for (size_t i = 0; i < text.length; i++) {
        if (matches((unsigned char)text.data[i])) {
            return true;
        }
    }
    return false;
}

static TJSUrlStatus domain_to_ascii(TJSText *output, TJSUrlText text) {
    TJSText decoded = {0};
    char *bytes = tjs_text_extend(&decoded, text.length);
    if (!bytes) {
        return TJS_URL_NO_MEMORY;
    }
    TJSUrlText domain = {bytes, tjs_url_percent_decode(bytes, text.data, text.length)};
    TJSUrlStatus status = TJS_URL_OK;
    if (has_any(domain, is_beyond_ascii)) {
        status = tjs_url_idna_to_ascii(output, domain);
    } else {
        tjs_url_buffer_append_lowercase(output, domain);
    }
    tjs_text_free(&decoded);
    return output->has_failed ? TJS_URL_NO_MEMORY : status;
}

static TJSUrlStatus parse_domain(TJSText *output, TJSUrlText text) {
    TJSUrlStatus status = domain_to_ascii(output, text);
    if (status != TJS_URL_OK) {
        return status;
    }
    TJSUrlText domain = tjs_url_buffer_text(output);
    if (domain.length == 0 || has_any(domain, is_forbidden_in_domain)) {
        return TJS_URL_INVALID;
    }
    if (tjs_url_ends_in_number(domain)) {
        TJSText address = {0};
        status = tjs_url_parse_ipv4(&address, domain) ? TJS_URL_OK : TJS_URL_INVALID;
        tjs_text_free(output);
        *output = address;
    }
    return status;
}

static TJSUrlStatus parse_any_host(TJSText *output, TJSUrlText text, TJSUrlScheme scheme) {
    if (text.length == 0) {
        return scheme == TJS_URL_SCHEME_OTHER || scheme == TJS_URL_SCHEME_FILE ? TJS_URL_OK : TJS_URL_INVALID;
    }
    if (text.data[0] == '[') {
        bool is_closed = text.data[text.length - 1] == ']';
        return is_closed && tjs_url_parse_ipv6(output, tjs_url_slice(text, 1, text.length - 1)) ? TJS_URL_OK
                                                                                                : TJS_URL_INVALID;
    }
    if (scheme != TJS_URL_SCHEME_OTHER) {
        return parse_domain(output, text);
    }
    if (has_any(text, is_forbidden_in_host)) {
        return TJS_URL_INVALID;
    }
    tjs_url_buffer_encode(output, text, TJS_URL_ENCODE_C0);
    return output->has_failed ? TJS_URL_NO_MEMORY : TJS_URL_OK;
}

TJSUrlStatus tjs_url_parse_host(TJSUrlRecord *record, TJSUrlText text) {
    TJSText host = {0};
    TJSUrlStatus status = parse_any_host(&host, text, record->scheme);
    if (status != TJS_URL_OK) {
        tjs_text_free(&host);
        return status;
    }
    if (record->scheme == TJS_URL_SCHEME_FILE && tjs_url_equals(tjs_url_buffer_text(&host), "localhost")) {
        host.length = 0;
    }
    tjs_text_free(&record->host);
    record->host = host;
    record->has_host = true;
    return TJS_URL_OK;
}

size_t tjs_url_find_port(TJSUrlText text) {
    bool is_in_brackets = false;
    for (size_t i = 0; i < text.length; i++) {
        if (text.data[i] == ':' && !is_in_brackets) {
            return i;
        }
        is_in_brackets = text.data[i] == '[' || (is_in_brackets && text.data[i] != ']');
    }
    return text.length;
}

TJSUrlStatus tjs_url_parse_port(TJSUrlRecord *record, TJSUrlText digits) {
    int port = 0;
    for (size_t i = 0; i < digits.length; i++) {
        port = port * 10 + (digits.data[i] - '0');
        if (!tjs_url_is_digit(digits.data[i]) || port > 0xffff) {
            return TJS_URL_INVALID;
        }
    }
    record->port = port == tjs_url_default_port(record->scheme) ? -1 : port;
    return TJS_URL_OK;
}
