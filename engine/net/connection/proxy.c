#include "net/connection/proxy.h"

#include "base/ascii.h"
#include "base/format.h"
#include "base/list.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <uv.h>

#define SOCKS_PORT 1080
#define MAX_ENTRY_SIZE 272 /* the longest domain, and a port */

static bool has_proxy_scheme(const TJSUrl *url) {
    static const char *const schemes[] = {"http", "https", "socks4", "socks4a", "socks5", "socks5h"};
    for (size_t i = 0; i < TJS_COUNT_OF(schemes); i++) {
        if (url->scheme_end == strlen(schemes[i]) && tjs_starts_with(url->href, schemes[i])) {
            return true;
        }
    }
    return false;
}

/* The scheme, then all from `start` to the end of the host, then the port. */
static char *format_proxy(const TJSUrl *url, size_t start) {
    int port = tjs_url_effective_port(url);
    return tjs_format("%.*s://%.*s:%d/", (int)url->scheme_end, url->href, (int)(url->host_end - start),
                      url->href + start, port < 0 ? SOCKS_PORT : port);
}

static TJSUrlStatus parse_with_default_scheme(TJSUrl *url, const char *text) {
    char *full = tjs_format("%s%s", strstr(text, "://") ? "" : "http://", text);
    if (!full) {
        return TJS_URL_NO_MEMORY;
    }
    TJSUrlStatus status = tjs_url_parse(url, full, strlen(full), NULL);
    free(full);
    return status;
}

TJSUrlStatus tjs_proxy_parse(TJSProxy *proxy, const char *text) {
    TJSUrl url;
    TJSUrlStatus status = parse_with_default_scheme(&url, text);
    if (status != TJS_URL_OK) {
        return status;
    }
    /* libcurl would decode an escape in the host, and so reach another one than was checked. */
    size_t host_length = url.host_end - url.host_start;
    if (!has_proxy_scheme(&url) || host_length == 0 || memchr(url.href + url.host_start, '%', host_length)) {
        tjs_url_free(&url);
        return TJS_URL_INVALID;
    }
    proxy->url = format_proxy(&url, url.scheme_end + strlen("://"));
    proxy->public_url = format_proxy(&url, url.host_start);
    tjs_url_free(&url);
    if (!proxy->url || !proxy->public_url) {
        free(proxy->url);
        free(proxy->public_url);
        return TJS_URL_NO_MEMORY;
    }
    return TJS_URL_OK;
}

typedef struct Address {
    int bit_count; /* 0 for a name */
    uint8_t bytes[16];
} Address;

static Address parse_address(const char *text) {
    Address address = {0};
    if (uv_inet_pton(AF_INET, text, address.bytes) == 0) {
        address.bit_count = 32;
    } else if (uv_inet_pton(AF_INET6, text, address.bytes) == 0) {
        address.bit_count = 128;
    }
    return address;
}

static bool is_in_range(const Address *address, const Address *range, int64_t prefix_length) {
    if (address->bit_count != range->bit_count || prefix_length < 0 || prefix_length > range->bit_count) {
        return false;
    }
    for (int bit = 0; bit < prefix_length; bit++) {
        if ((address->bytes[bit / 8] ^ range->bytes[bit / 8]) & (0x80 >> bit % 8)) {
            return false;
        }
    }
    return true;
}

static bool is_in_domain(const char *host, const char *domain) {
    domain += strspn(domain, "*.");
    size_t host_length = strlen(host);
    size_t length = strlen(domain);
    if (length == 0 || length > host_length || (length < host_length && host[host_length - length - 1] != '.')) {
        return false;
    }
    return tjs_equals_any_case(host + host_length - length, domain);
}

/* Ends `text` at `separator`, and returns what follows or NULL. */
static char *cut_at(char *text, char separator) {
    char *found = strchr(text, separator);
    if (!found) {
        return NULL;
    }
    *found = '\0';
    return found + 1;
}

/* Leaves a name without its final dot or an address without its brackets in `*host`. Returns the port or NULL. */
static const char *split_host(char **host) {
    char *rest = *host;
    if (**host == '[') {
        rest = cut_at(++*host, ']');
    }
    bool has_port = rest && strchr(rest, ':') == strrchr(rest, ':');
    const char *port = has_port ? cut_at(rest, ':') : NULL;
    size_t length = strlen(*host);
    if (length > 0 && (*host)[length - 1] == '.') {
        (*host)[length - 1] = '\0';
    }
    return port;
}

static bool entry_matches(char *entry, const char *host, int port) {
    const char *prefix_length = cut_at(entry, '/');
    const char *entry_port = split_host(&entry);
    if (entry_port && tjs_parse_decimal(entry_port) != port) {
        return false;
    }
    Address address = parse_address(host);
    if (address.bit_count == 0) {
        return is_in_domain(host, entry);
    }
    Address range = parse_address(entry);
    return is_in_range(&address, &range, prefix_length ? tjs_parse_decimal(prefix_length) : range.bit_count);
}

bool tjs_proxy_is_excepted(const char *list, const TJSUrl *url) {
    char host_text[MAX_ENTRY_SIZE];
    char *host = host_text;
    snprintf(host_text, sizeof host_text, "%.*s", (int)(url->host_end - url->host_start), url->href + url->host_start);
    split_host(&host);
    for (list += strspn(list, ", \t"); *list; list += strspn(list, ", \t")) {
        size_t length = strcspn(list, ", \t");
        char entry[MAX_ENTRY_SIZE];
        snprintf(entry, sizeof entry, "%.*s", (int)length, list);
        if (strcmp(entry, "*") == 0 || entry_matches(entry, host, tjs_url_effective_port(url))) {
            return true;
        }
        list += length;
    }
    return false;
}
