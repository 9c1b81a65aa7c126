/*
 * All that a connection knows of a tjs:curl session. The session embeds these hooks and fills them in, so that nothing
 * beneath session/ includes it, and a build can leave it out. HTTP has further ones, in http/session_hooks.h.
 */
#ifndef TJS_NET_CONNECTION_SESSION_HOOKS_H
#define TJS_NET_CONNECTION_SESSION_HOOKS_H

#include "net/connection/error.h"
#include "url/url.h"

typedef struct TJSCurlJob TJSCurlJob;
typedef struct TJSCurlSetter TJSCurlSetter;
typedef struct TJSRoute TJSRoute;
typedef struct TJSSessionHooks TJSSessionHooks;

struct TJSSessionHooks {
    void (*retain)(TJSSessionHooks *self);
    /* The last release closes connections, so it must not come inside libcurl. */
    void (*release)(TJSSessionHooks *self);
    /* Adds the tunnel and the verbose output to a job whose route to `url` is set, and gives the job its `hooks`. */
    bool (*attach)(const TJSRoute *route, const TJSUrl *url, TJSCurlJob *job, TJSCurlSetter *setter,
                   TJSNetError *error);
    bool is_tunnelled; /* the session carries the bytes itself, so libcurl connects to nothing */
};

/* How a request or a socket uses a session. */
typedef struct TJSSessionOptions {
    TJSSessionHooks *hooks; /* NULL for no session, and then the rest is ignored */
    bool is_verbose;
    bool omits_cookies;
} TJSSessionOptions;

#endif
