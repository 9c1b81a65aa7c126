/*
 * What tjs:curl adds to a request or a socket: connections of its own, a cookie jar, a tunnel, and libcurl's verbose
 * output. The layers beneath know a session only by its hooks, which their TJSSessionOptions point to. Through them it
 * attaches itself to each of their libcurl jobs (attachment.h). Nothing here throws or runs a script.
 */
#ifndef TJS_NET_SESSION_SESSION_H
#define TJS_NET_SESSION_SESSION_H

#include "net/http/session_hooks.h"
#include "net/session/cookies.h"
#include "net/session/pipe.h"

/* The first two are called in a task. */
typedef struct TJSSessionOwner {
    /* Verbose output, in whole lines. */
    void (*on_trace)(void *user, const uint8_t *text, size_t size);
    /* Takes over a connection that is to be tunnelled. NULL for a session that connects directly. */
    void (*on_pipe)(void *user, TJSPipe *pipe);
    void (*on_free)(void *user);
    void *user;
    uint32_t group; /* the sessions that are aborted together */
} TJSSessionOwner;

struct TJSSession {
    TJSHttpSessionHooks hooks;
    TJSNetwork *network;
    size_t reference_count; /* its owner, the routes that name it, its attachments and its queued task */
    TJSSessionOwner owner;
    TJSCookieJar *jar;   /* or NULL */
    TJSLink attachments; /* one for each job that uses it */
    TJSLink pipes;       /* that the owner has */
    TJSLink new_pipes;   /* that it is about to get */
    TJSBuffer trace;     /* verbose output that the owner is about to get */
    TJSTask task;        /* tells the owner of both */
    bool is_task_queued;
};

/* With one reference. NULL when memory runs out, and `on_free` is then not called. `jar` may be NULL. */
TJSSession *tjs_session_new(TJSRuntime *runtime, const TJSSessionOwner *owner, TJSCookieJar *jar);

/* Fails the running transfers of a group's sessions. Their connections close with the last reference. */
void tjs_session_abort_group(TJSRuntime *runtime, uint32_t group);

void tjs_session_retain(TJSSession *session);

/* The last release closes connections, so it must not come inside libcurl. */
void tjs_session_release(TJSSession *session);

/* The session that a route names, or NULL. */
static inline TJSSession *tjs_route_session(const TJSRoute *route) {
    return route->session.hooks ? TJS_CONTAINER_OF(route->session.hooks, TJSSession, hooks.connection) : NULL;
}

/* Has the owner told of the new pipes and the trace. Safe inside libcurl. */
void tjs_session_announce(TJSSession *session);

/* Adds each line of `text` to the trace, after `prefix`. What does not fit in memory is lost. */
void tjs_session_trace(TJSSession *session, const char *prefix, const char *text, size_t size);

#endif
