/* What a tjs:curl session adds to an HTTP request, besides what it adds to any connection. */
#ifndef TJS_NET_HTTP_SESSION_HOOKS_H
#define TJS_NET_HTTP_SESSION_HOOKS_H

#include "net/connection/pool_limits.h"
#include "net/connection/route.h"
#include "net/http/curl_client.h"

typedef struct TJSHttpSessionHooks {
    TJSSessionHooks connection; /* what a route points to: every session has both sets */
    /* Takes the place of `connection.attach` for an exchange's job, and adds the cookies. */
    bool (*attach)(const TJSTransfer *transfer, TJSCurlJob *job, TJSCurlSetter *setter, TJSNetError *error);
    TJSCurlClient *client; /* the session's own connections; made on first use, and the session's to free */
    TJSPoolLimits limits;  /* on those */
    bool has_cookie_jar;
} TJSHttpSessionHooks;

/* NULL for a route without a session. */
static inline TJSHttpSessionHooks *tjs_http_session_hooks(const TJSRoute *route) {
    return route->session.hooks ? TJS_CONTAINER_OF(route->session.hooks, TJSHttpSessionHooks, connection) : NULL;
}

/* Whether libcurl sends and stores the cookies of a request on that route. */
static inline bool tjs_http_uses_cookie_jar(const TJSRoute *route) {
    return route->session.hooks && tjs_http_session_hooks(route)->has_cookie_jar && !route->session.omits_cookies;
}

#endif
