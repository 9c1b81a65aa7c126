/* A job is one easy handle's stay in a pool: a hop of an HTTP transfer, or a socket that libcurl connects. */
#ifndef TJS_NET_CONNECTION_CURL_JOB_H
#define TJS_NET_CONNECTION_CURL_JOB_H

#include "base/list.h"
#include "net/connection/curl/certificate_files.h"
#include "net/connection/curl/library.h"
#include "net/connection/session_hooks.h"

/* What a session that has attached itself to a job does for it. The session embeds them in its own record. */
typedef struct TJSJobHooks TJSJobHooks;

struct TJSJobHooks {
    /* As tjs_curl_job_tunnel_error(). */
    TJSNetError (*find_tunnel_error)(const TJSJobHooks *self);
    /* The pool has taken the handle back. This is the last call. */
    void (*on_finish)(TJSJobHooks *self);
};

/* Starts zeroed, inside its owner. */
struct TJSCurlJob {
    /* Set by the owner. */
    void (*on_done)(TJSCurlJob *job, CURLcode result); /* called outside libcurl */
    /* Called inside libcurl, when it starts or stops watching the job's socket for input. May be NULL. */
    void (*on_reading_change)(TJSCurlJob *job, bool is_reading);
    /* A response has come, after tjs_curl_pool_own_sockets(): the socket then stays watched for the next request. */
    bool is_established;

    /* Set by the pool. */
    bool is_done;         /* `on_done` has been called */
    CURL *easy;           /* NULL until it is prepared, and once it is finished */
    TJSLink link;         /* among the pool's jobs, once it is started */
    curl_socket_t socket; /* the last that libcurl watched for it */

    /* Filled while its options are set, and released when it is finished. */
    TJSJobHooks *hooks; /* NULL without a session */
    CURLU *url;         /* or NULL */
    TJSCertificateFiles certificate_files;
    char error_text[CURL_ERROR_SIZE]; /* libcurl's CURLOPT_ERRORBUFFER */
};

/* Why a session's tunnel ended the job's connection, which libcurl cannot know. Zeroed if it did not. Borrowed. */
static inline TJSNetError tjs_curl_job_tunnel_error(const TJSCurlJob *job) {
    return job->hooks ? job->hooks->find_tunnel_error(job->hooks) : (TJSNetError){0};
}

#define TJS_CURL_MESSAGE_SIZE (2 * CURL_ERROR_SIZE)

/* libcurl's own account of a failure: its summary of `result`, and the job's details. */
void tjs_curl_job_describe_error(TJSCurlJob *job, const TJSCurl *curl, CURLcode result,
                                 char message[TJS_CURL_MESSAGE_SIZE]);

#endif
