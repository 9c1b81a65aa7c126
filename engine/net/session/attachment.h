/* A session's part in one libcurl job: a hop of a transfer, or a socket that libcurl connects. */
#ifndef TJS_NET_SESSION_ATTACHMENT_H
#define TJS_NET_SESSION_ATTACHMENT_H

#include "net/connection/curl/options.h"
#include "net/http/transfer.h"
#include "net/session/pipe.h"

/* It is freed when the job is finished. */
typedef struct TJSAttachment {
    TJSJobHooks hooks;
    TJSSession *session; /* holds a reference to it */
    TJSLink link;        /* in the session */
    TJSCurlJob *job;
    const TJSTransfer *transfer; /* NULL for a socket */
    TJSDestination destination;  /* of the tunnel: the server, or the request's proxy */
    struct curl_slist resolved;  /* CURLOPT_RESOLVE's one line, which is the next field */
    char resolved_text[sizeof "*:65535:0.0.0.0"];
    TJSSocketError failure;      /* of the tunnel; its code is 0 for none */
    curl_socket_t failed_socket; /* libcurl may have moved on to another */
} TJSAttachment;

/* The `attach` hooks of TJSSessionHooks and of TJSHttpSessionHooks. */
bool tjs_attach_to_socket(const TJSRoute *route, const TJSUrl *url, TJSCurlJob *job, TJSCurlSetter *setter,
                          TJSNetError *error);
bool tjs_attach_to_exchange(const TJSTransfer *transfer, TJSCurlJob *job, TJSCurlSetter *setter, TJSNetError *error);

/* The first failure on the job's socket stands. */
void tjs_attachment_fail(TJSAttachment *attachment, int code, bool is_denied, const char *message);

#endif
