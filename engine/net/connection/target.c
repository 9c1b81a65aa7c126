#include "net/connection/target.h"

#include "base/base64.h"

#include <stdlib.h>
#include <string.h>

static char *basic_authorization(const uint8_t *credentials, size_t size) {
    static const char scheme[] = "Basic ";
    char *value = malloc(strlen(scheme) + TJS_BASE64_SIZE(size));
    if (value) {
        tjs_base64_encode(stpcpy(value, scheme), credentials, size);
    }
    return value;
}

static char *authorization_of(const TJSUrl *url) {
    TJSUrlText username = tjs_url_get(url, TJS_URL_USERNAME);
    TJSUrlText password = tjs_url_get(url, TJS_URL_PASSWORD);
    char *credentials = malloc(username.length + 1 + password.length);
    if (!credentials) {
        return NULL;
    }
    size_t size = tjs_url_percent_decode(credentials, username.data, username.length);
    credentials[size++] = ':';
    size += tjs_url_percent_decode(credentials + size, password.data, password.length);
    char *value = basic_authorization((const uint8_t *)credentials, size);
    free(credentials);
    return value;
}

static bool strip(TJSTarget *target) {
    const TJSUrl *url = &target->parsed;
    size_t prefix_length = url->scheme_end + strlen("://");
    bool has_credentials = tjs_url_has_credentials(url);
    target->url = url->href;
    if (!has_credentials && url->fragment_start == url->length) {
        return true;
    }
    size_t rest_length = url->fragment_start - url->host_start;
    target->stripped_url = calloc(prefix_length + rest_length + 1, 1);
    if (!target->stripped_url) {
        return false;
    }
    memcpy(target->stripped_url, url->href, prefix_length);
    memcpy(target->stripped_url + prefix_length, url->href + url->host_start, rest_length);
    target->url = target->stripped_url;
    return !has_credentials || (target->authorization = authorization_of(url));
}

bool tjs_target_parse(TJSTarget *target, const char *url, const TJSTarget *previous, TJSNetError *error) {
    TJSUrl *parsed = &target->parsed;
    const char *subject = previous ? "the redirect's Location" : "the URL";
    TJSUrlStatus status = tjs_url_parse(parsed, url, strlen(url), previous ? &previous->parsed : NULL);
    if (status == TJS_URL_INVALID) {
        return tjs_net_fail(error, TJS_NET_BAD_URL, "%s is not valid: %.200s", subject, url);
    }
    if (status == TJS_URL_OK && !tjs_url_is_http(parsed)) {
        return tjs_net_fail(error, TJS_NET_UNSUPPORTED_PROTOCOL,
                            "%s has the scheme %.*s:, not http: or https:", subject, (int)parsed->scheme_end,
                            parsed->href);
    }
    return (status == TJS_URL_OK && strip(target)) || tjs_net_fail_for_memory(error);
}

bool tjs_target_copy(TJSTarget *target, const TJSUrl *url, TJSNetError *error) {
    target->parsed = *url;
    target->parsed.href = strdup(url->href);
    return (target->parsed.href && strip(target)) || tjs_net_fail_for_memory(error);
}

void tjs_target_free(TJSTarget *target) {
    tjs_url_free(&target->parsed);
    free(target->stripped_url);
    free(target->authorization);
    *target = (TJSTarget){0};
}
