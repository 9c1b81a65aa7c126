/* A set of connections: one of libcurl's multi handles, driven by libuv. No handle here keeps the loop alive. */
#ifndef TJS_NET_CONNECTION_CURL_POOL_H
#define TJS_NET_CONNECTION_CURL_POOL_H

#include "net/connection/curl/certificate_files.h"
#include "net/connection/curl/library.h"
#include "net/connection/network.h"

typedef struct TJSCurlPool TJSCurlPool;
typedef struct TJSCurlJob TJSCurlJob;

/* An easy handle's place in a pool. */
struct TJSCurlJob {
    CURL *easy;
    TJSLink link; /* the pool's */
    /* Called outside libcurl, just before the pump runs. */
    void (*on_done)(TJSCurlJob *job, CURLcode result);
    /* Called inside libcurl, when it starts or stops watching the job's socket for input. May be NULL. */
    void (*on_reading_change)(TJSCurlJob *job, bool is_reading);
    curl_socket_t socket;                  /* the last that libcurl watched for it */
    TJSCertificateFiles certificate_files; /* released when the job is finished */
    bool is_done;
    /* The owner sets it once a response has come, after tjs_curl_pool_own_sockets(): the socket then stays watched. */
    bool is_established;
};

/* NULL when memory or descriptors run out. */
TJSCurlPool *tjs_curl_pool_new(TJSNetwork *network, const TJSCurl *curl);

/* For connections that stay open, which would otherwise keep later ones to their host waiting for ever. */
void tjs_curl_pool_lift_host_limit(TJSCurlPool *pool);

/* Numbers of connections; 0 for no limit. The host's limit for one host holds as well. */
typedef struct TJSPoolLimits {
    uint32_t total;
    uint32_t idle;
    uint32_t per_host;
} TJSPoolLimits;

/* They are read again at the start of each job, so they must outlast the pool. */
void tjs_curl_pool_follow_limits(TJSCurlPool *pool, const TJSPoolLimits *limits);

/* Whether such a pool has had an error, after which it serves the connections that it has and takes no new job. */
bool tjs_curl_pool_is_damaged(const TJSCurlPool *pool);

/* It must have no jobs. */
void tjs_curl_pool_free(TJSCurlPool *pool);

/* Sets `job->easy` to a handle with a large buffer and otherwise default options, or returns false. */
bool tjs_curl_pool_prepare(TJSCurlPool *pool, TJSCurlJob *job);

/* Has the pool close the sockets that the job opens, which it must do for all of its jobs that may share them. */
void tjs_curl_pool_own_sockets(TJSCurlPool *pool, TJSCurlJob *job);

/* Whether a further job might have to wait inside libcurl for a connection. */
bool tjs_curl_pool_is_crowded(const TJSCurlPool *pool);

CURLMcode tjs_curl_pool_start(TJSCurlPool *pool, TJSCurlJob *job);

/* Stops a prepared job, started or not, and takes its handle back. */
void tjs_curl_pool_finish(TJSCurlPool *pool, TJSCurlJob *job);

#endif
