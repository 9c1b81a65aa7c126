/*
 * A pool is a set of connections: one of libcurl's multi handles, driven by libuv. libcurl says which sockets and which
 * time-out it waits for, the pool watches them, and each event becomes one call of curl_multi_socket_action(). When
 * that has returned, the jobs that it ended are told.
 *
 * A job (job.h) is prepared, given its options, started, perhaps done, and always finished. libcurl may not be
 * re-entered, so none of its callbacks may start or finish a job, or free the pool. No handle here keeps the loop
 * alive: the owner of a job knows whether anybody waits for it.
 */
#ifndef TJS_NET_CONNECTION_CURL_POOL_H
#define TJS_NET_CONNECTION_CURL_POOL_H

#include "net/connection/curl/job.h"
#include "net/connection/network.h"
#include "net/connection/pool_limits.h"

typedef struct TJSCurlPool TJSCurlPool;

/* NULL when memory or descriptors run out. */
TJSCurlPool *tjs_curl_pool_new(TJSNetwork *network, const TJSCurl *curl);

/* Lets an owner deal with all that an event did to its jobs in one go, outside libcurl. */
typedef struct TJSPoolObserver {
    void (*before_event)(void *user);
    void (*after_event)(void *user); /* may finish jobs, and free the pool */
    void *user;
} TJSPoolObserver;

void tjs_curl_pool_observe(TJSCurlPool *pool, const TJSPoolObserver *observer);

/* For connections that stay open, which would otherwise keep later ones to their host waiting for ever. */
void tjs_curl_pool_lift_host_limit(TJSCurlPool *pool);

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

/* Stops a prepared job, started or not, takes its handle back, and detaches its session. */
void tjs_curl_pool_finish(TJSCurlPool *pool, TJSCurlJob *job);

#endif
