/*
 * What tjs:curl adds to a request: connections of its own, a cookie jar, a tunnel, and libcurl's verbose output. A
 * request names its session in a TJSDetour. Nothing here throws or runs a script.
 */
#ifndef TJS_NET_SESSION_SESSION_H
#define TJS_NET_SESSION_SESSION_H

#include "net/connection/curl/pool.h"
#include "net/http/curl_client.h"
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
    TJSNetwork *network;
    size_t reference_count; /* its owner, its running transfers, its visits and its queued task */
    TJSSessionOwner owner;
    TJSCookieJar *jar;     /* or NULL */
    TJSCurlClient *client; /* made on first use */
    TJSPoolLimits limits;
    TJSLink visits;
    TJSLink pipes;     /* that the owner has */
    TJSLink new_pipes; /* that it is about to get */
    TJSBuffer trace;
    TJSTask task;
    bool is_task_queued;
};

/* With one reference. NULL when memory runs out, and `on_free` is then not called. `jar` may be NULL. */
TJSSession *tjs_session_new(TJSRuntime *runtime, const TJSSessionOwner *owner, TJSCookieJar *jar);

/* Fails the running transfers of a group's sessions. Their connections close with the last reference. */
void tjs_session_abort_group(TJSNetwork *network, uint32_t group);

static inline bool tjs_session_keeps_cookies(const TJSDetour *detour) {
    return detour->session && detour->session->jar && !detour->omits_cookies;
}

/* Has the owner told of the new pipes and the trace. Safe inside libcurl. */
void tjs_session_announce(TJSSession *session);

/* Adds each line of `text` to the trace, after `prefix`. What does not fit in memory is lost. */
void tjs_session_trace(TJSSession *session, const char *prefix, const char *text, size_t size);

#endif
