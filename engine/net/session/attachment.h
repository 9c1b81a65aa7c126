/* One libcurl handle's use of a session: a hop of a transfer, or a dialled socket. */
#ifndef TJS_NET_SESSION_ATTACHMENT_H
#define TJS_NET_SESSION_ATTACHMENT_H

#include "net/connection/curl/options.h"
#include "net/connection/curl/pool.h"
#include "net/session/pipe.h"

typedef struct TJSVisit {
    TJSSession *session;
    TJSLink link; /* in the session */
    const TJSCurl *curl;
    TJSCurlJob *job;
    const TJSTransfer *transfer; /* NULL for a dialled socket */
    TJSDestination destination;  /* of the tunnel: the server, or the request's proxy */
    struct curl_slist resolved;
    char resolved_text[sizeof "*:65535:0.0.0.0"];
    TJSSocketError failure;      /* its code is 0 for none */
    curl_socket_t failed_socket; /* libcurl may have moved on to another */
} TJSVisit;

/*
 * Applies the transfer's detour to a job whose route is set. NULL after failing the transfer. Without `is_pooled`, the
 * transfer is only borrowed.
 */
TJSVisit *tjs_visit_new(TJSTransfer *transfer, TJSCurlJob *job, TJSCurlSetter *setter, bool is_pooled);

/* After its job has finished. Accepts NULL. */
void tjs_visit_free(TJSVisit *visit);

/* The first failure on the job's socket stands. */
void tjs_visit_fail(TJSVisit *visit, int code, bool is_denied, const char *message);

/* Why the tunnel ended the job's connection, which libcurl cannot know; or NULL. Accepts NULL. */
const TJSSocketError *tjs_visit_failure(const TJSVisit *visit);

/* Fails a hop that libcurl has ended with `result`, if the tunnel is to blame or has cut the body short. */
void tjs_visit_explain(const TJSVisit *visit, TJSTransfer *transfer, CURLcode result);

#endif
