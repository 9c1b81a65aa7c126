/* Proxy settings as people write them. */
#ifndef TJS_NET_CONNECTION_PROXY_H
#define TJS_NET_CONNECTION_PROXY_H

#include "url/url.h"

/* Both have a scheme, a host and a port, and no path, which libcurl would take for a socket file. For free(). */
typedef struct TJSProxy {
    char *url;
    char *public_url; /* without the credentials */
} TJSProxy;

/* Text with no scheme is an HTTP proxy. Fills `proxy` only on success. */
TJSUrlStatus tjs_proxy_parse(TJSProxy *proxy, const char *text);

/* Whether a no_proxy list covers `url`: "*", domains, addresses and CIDR ranges, all but the last with optional ports.
 */
bool tjs_proxy_is_excepted(const char *list, const TJSUrl *url);

#endif
