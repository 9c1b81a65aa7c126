/*
 * How a connection reaches its server: the proxy or the Unix socket, the TLS settings and the session. HTTP requests
 * and sockets both set up a connection in these steps, each of which puts what it touches to the permission check:
 *
 *     tjs_route_check()          once: the proxy, socket and files that the script named
 *     tjs_route_allow_server()   for each server, and so again after a redirect
 *     tjs_route_find_defaults()  for each server: what the host's options and the environment add
 *     tjs_curl_set_route()       gives the result to libcurl (curl/options.h)
 *
 * A check replaces each name with the form that was checked, such as a path with its links resolved, so that libcurl
 * cannot read it another way than the host did.
 */
#ifndef TJS_NET_CONNECTION_ROUTE_H
#define TJS_NET_CONNECTION_ROUTE_H

#include "net/connection/network.h"
#include "net/connection/session_hooks.h"

struct TJSRoute {
    TJSNetwork *network;
    TJSHttpRoute options;      /* as the script gave them; the strings are borrowed */
    char *checked_names[5];    /* what the proxy, the socket and the three files in `options` point to once checked */
    TJSSessionOptions session; /* holds a reference to it */
    bool is_checked;
};

/* What the host's options and the environment add to a script's route, for one server. Each may be NULL. */
typedef struct TJSRouteDefaults {
    char *proxy;
    char *ca_file;
    char *ca_folder;
} TJSRouteDefaults;

void tjs_route_init(TJSRoute *route, TJSNetwork *network, const TJSHttpRoute *options,
                    const TJSSessionOptions *session);

/* For a route that outlives its connections. Not inside libcurl. */
void tjs_route_release_session(TJSRoute *route);

/* Also releases the session. */
void tjs_route_free(TJSRoute *route);

bool tjs_route_check(TJSRoute *route, TJSNetError *error);

/* `target` is what the host is asked about, such as a URL or "tcp://HOST:PORT". */
bool tjs_route_allow_server(const TJSRoute *route, const char *target, TJSNetError *error);

/* Free the result even when this fails. */
bool tjs_route_find_defaults(const TJSRoute *route, const TJSUrl *url, TJSRouteDefaults *defaults, TJSNetError *error);
void tjs_route_free_defaults(TJSRouteDefaults *defaults);

/* The proxy's URL; NULL or empty for a direct connection. */
static inline const char *tjs_route_proxy(const TJSRoute *route, const TJSRouteDefaults *defaults) {
    return route->options.proxy ? route->options.proxy : defaults->proxy;
}

static inline bool tjs_route_is_tunnelled(const TJSRoute *route) {
    return route->session.hooks && route->session.hooks->is_tunnelled;
}

/* Whether the proxy itself is reached over TLS. */
bool tjs_route_has_tls_proxy(const TJSRoute *route, const TJSRouteDefaults *defaults);

#endif
