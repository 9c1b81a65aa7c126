/* Makes a request's URL of its Host header and its target (RFC 9112, section 3.3). */
#include "base/text.h"
#include "net/server/state.h"
#include "net/socket/system.h"

#include <stdlib.h>
#include <string.h>

/* Nothing in it may end the URL's authority, or start its credentials. */
static bool is_plain_host(TJSHttpText host) {
    for (size_t i = 0; i < host.length; i++) {
        char c = host.data[i];
        if ((uint8_t)c <= ' ' || c == '/' || c == '\\' || c == '?' || c == '#' || c == '@') {
            return false;
        }
    }
    return true;
}

/* The URL parser would also find a host in "http:a" and "http:///a", where a proxy in front of us sees none. */
static bool has_authority(TJSHttpText target) {
    const char *colon = memchr(target.data, ':', target.length);
    return colon && target.data + target.length - colon > 3 && memcmp(colon, "://", 3) == 0 && colon[3] != '/' &&
           colon[3] != '\\';
}

/* Some clients leave the zone in "[fe80::1%eth0]", which means something only to them, and which no URL can hold. */
static void append_host(TJSText *text, TJSHttpText host) {
    const char *end = host.data + host.length;
    const char *zone = *host.data == '[' ? memchr(host.data, '%', host.length) : NULL;
    const char *bracket = zone ? memchr(zone, ']', (size_t)(end - zone)) : NULL;
    tjs_text_append(text, host.data, (size_t)((bracket ? zone : end) - host.data));
    if (bracket) {
        tjs_text_append(text, bracket, (size_t)(end - bracket));
    }
}

static void append_authority(const TJSHttpConnection *connection, TJSText *text, TJSHttpText host) {
    TJSAddress local;
    tjs_text_append_string(text, "http://");
    if (host.length > 0) {
        append_host(text, host);
    } else if (tjs_socket_local_address(connection->socket, &local)) {
        char address[TJS_HOST_SIZE];
        tjs_address_format(&local, address);
        tjs_text_printf(text, strchr(address, ':') ? "[%s]:%u" : "%s:%u", address, tjs_address_port(&local));
    }
}

/* False for a tab, which the URL parser would drop. */
static bool append_target(TJSText *text, TJSHttpText target) {
    tjs_http_append_url_bytes(text, target);
    return !memchr(target.data, '\t', target.length);
}

bool tjs_request_make_url(TJSHttpConnection *connection, const char *method, TJSHttpText host, TJSHttpText target) {
    if (!is_plain_host(host)) {
        return tjs_request_refuse(connection, 400, "the Host header is not valid");
    }
    TJSText text = {0};
    bool is_asterisk = tjs_http_text_is(target, "*") && strcmp(method, "OPTIONS") == 0;
    bool is_relative = is_asterisk || *target.data == '/';
    if (is_relative) {
        append_authority(connection, &text, host);
        tjs_text_append(&text, "/", is_asterisk ? 1 : 0);
    }
    bool is_valid = (is_relative || has_authority(target)) && append_target(&text, target);
    TJSUrl *url = &connection->url;
    TJSUrlStatus status = text.has_failed ? TJS_URL_NO_MEMORY : TJS_URL_OK;
    if (is_valid && status == TJS_URL_OK) {
        status = tjs_url_parse(url, tjs_text_bytes(&text), text.length, NULL);
    }
    tjs_text_free(&text);
    if (status == TJS_URL_NO_MEMORY) {
        return tjs_request_refuse(connection, 503, "out of memory");
    }
    return (is_valid && status == TJS_URL_OK && tjs_url_is_http(url) && !tjs_url_has_credentials(url)) ||
           tjs_request_refuse(connection, 400, "the Host header and the target make no valid URL");
}
