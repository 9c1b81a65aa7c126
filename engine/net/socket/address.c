#include "net/socket/address.h"

#include "url/url.h"

#include <stdio.h>
#include <string.h>

#define MAPPED_IPV4_OFFSET 12

bool tjs_address_parse(TJSAddress *address, const char *text, uint16_t port) {
    return uv_ip4_addr(text, port, &address->v4) == 0 || uv_ip6_addr(text, port, &address->v6) == 0;
}

void tjs_address_format(const TJSAddress *address, char text[TJS_HOST_SIZE]) {
    *text = '\0';
    if (address->any.sa_family == AF_INET) {
        uv_ip4_name(&address->v4, text, TJS_HOST_SIZE);
    } else if (IN6_IS_ADDR_V4MAPPED(&address->v6.sin6_addr)) {
        uv_inet_ntop(AF_INET, address->v6.sin6_addr.s6_addr + MAPPED_IPV4_OFFSET, text, TJS_HOST_SIZE);
    } else if (uv_ip6_name(&address->v6, text, TJS_HOST_SIZE) == 0 && address->v6.sin6_scope_id != 0) {
        size_t length = strlen(text);
        size_t room = TJS_HOST_SIZE - length - 1;
        if (uv_if_indextoiid(address->v6.sin6_scope_id, text + length + 1, &room) == 0) {
            text[length] = '%';
        }
    }
}

uint16_t tjs_address_port(const TJSAddress *address) {
    return ntohs(address->any.sa_family == AF_INET ? address->v4.sin_port : address->v6.sin6_port);
}

void tjs_address_set_port(TJSAddress *address, uint16_t port) {
    *(address->any.sa_family == AF_INET ? &address->v4.sin_port : &address->v6.sin6_port) = htons(port);
}

socklen_t tjs_address_size(const TJSAddress *address) {
    return address->any.sa_family == AF_INET ? sizeof address->v4 : sizeof address->v6;
}

bool tjs_host_normalize(const char *host, char normal[TJS_HOST_SIZE]) {
    TJSAddress address;
    if (tjs_address_parse(&address, host, 0)) {
        tjs_address_format(&address, normal);
        return true;
    }
    char text[4 * TJS_HOST_SIZE];
    int length = snprintf(text, sizeof text, "http://%s/", host);
    bool is_bracketed = *host == '[' && host[strlen(host) - 1] == ']';
    TJSUrl url;
    if ((size_t)length >= sizeof text || strpbrk(host, is_bracketed ? "/\\?#@\t\r\n" : "/\\?#@\t\r\n:") ||
        tjs_url_parse(&url, text, (size_t)length, NULL) != TJS_URL_OK) {
        return false;
    }
    TJSUrlText name = tjs_url_get(&url, TJS_URL_HOSTNAME);
    int margin = is_bracketed ? 1 : 0;
    length = snprintf(normal, TJS_HOST_SIZE, "%.*s", (int)name.length - 2 * margin, name.data + margin);
    tjs_url_free(&url);
    if (length < TJS_HOST_SIZE && tjs_address_parse(&address, normal, 0)) {
        tjs_address_format(&address, normal);
    }
    return length < TJS_HOST_SIZE;
}
