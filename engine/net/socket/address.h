/* IP addresses and host names. */
#ifndef TJS_NET_SOCKET_ADDRESS_H
#define TJS_NET_SOCKET_ADDRESS_H

#include <stdbool.h>
#include <stdint.h>
#include <uv.h>

/* Holds any host name, or an address with its zone. */
#define TJS_HOST_SIZE 256

typedef union TJSAddress {
    struct sockaddr any;
    struct sockaddr_in v4;
    struct sockaddr_in6 v6;
} TJSAddress;

/* False unless `text` is an IPv4 or IPv6 address. */
bool tjs_address_parse(TJSAddress *address, const char *text, uint16_t port);

/* An IPv4 address that is mapped into IPv6 is written as IPv4. */
void tjs_address_format(const TJSAddress *address, char text[TJS_HOST_SIZE]);

uint16_t tjs_address_port(const TJSAddress *address);
void tjs_address_set_port(TJSAddress *address, uint16_t port);
socklen_t tjs_address_size(const TJSAddress *address);

/* The one spelling of a name or an address, as in a URL but without brackets. False for anything else. */
bool tjs_host_normalize(const char *host, char normal[TJS_HOST_SIZE]);

#endif
