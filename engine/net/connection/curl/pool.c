#include "net/connection/curl/pool.h"

#include "base/pointer_map.h"
#include "net/connection/curl/capabilities.h"
#include "net/connection/curl/containment.h"

#include <assert.h>
#include <stdlib.h>
#include <unistd.h>

#define MAX_SPARE_HANDLES 64
#define RECEIVE_BUFFER_SIZE (112 * 1024L)
#define MAX_IDLE_CONNECTIONS 256L

struct TJSCurlPool {
    TJSNetwork *network;
    const TJSCurl *curl;
    CURLM *multi; /* NULL until a job needs it */
    TJSCurlContainment containment;
    TJSPoolObserver observer; /* zeroed for none */
    bool is_inside_libcurl;
    bool is_damaged; /* see recover() */

    uv_timer_t timer; /* for libcurl's time-out */
    uv_idle_t idle;   /* for time-outs of 0: libuv 1.44 would repeat such a timer without a look at anything else */
    int open_handle_count;       /* of those two; the pool's memory lasts until both have closed */
    TJSLink watchers;            /* one for each socket */
    TJSPointerMap idle_watchers; /* by socket */

    TJSLink jobs; /* that were started */
    size_t job_count;
    CURL *spare_handles[MAX_SPARE_HANDLES]; /* of finished jobs, for the next ones */
    size_t spare_count;

    uint32_t max_host_connections; /* the host's limit, as `multi` last got it */
    const TJSPoolLimits *limits;   /* a session's, or NULL */
    bool is_unlimited;             /* the host's limit does not apply */
};

typedef struct Watcher {
    uv_poll_t poll;
    TJSLink link;
    TJSCurlPool *pool;
    curl_socket_t socket;
    int events;
    /* A kept connection's watcher waits for the next request, which saves several system calls for each. */
    bool is_idle;
    TJSPointerEntry idle_entry;
} Watcher;

static void *key_of(curl_socket_t socket) {
    return (void *)(uintptr_t)socket;
}

static Watcher *take_idle_watcher(TJSCurlPool *pool, curl_socket_t socket) {
    TJSPointerEntry *entry = tjs_pointer_map_find(&pool->idle_watchers, key_of(socket), NULL);
    if (!entry) {
        return NULL;
    }
    Watcher *watcher = TJS_CONTAINER_OF(entry, Watcher, idle_entry);
    tjs_pointer_map_remove(&pool->idle_watchers, entry);
    watcher->is_idle = false;
    return watcher;
}

static void on_watcher_closed(uv_handle_t *poll) {
    free(TJS_CONTAINER_OF(poll, Watcher, poll));
}

static void close_watcher(Watcher *watcher) {
    if (watcher->is_idle) {
        take_idle_watcher(watcher->pool, watcher->socket);
    }
    tjs_list_remove(&watcher->link);
    uv_close((uv_handle_t *)&watcher->poll, on_watcher_closed);
}

static int on_socket_close(void *pool, curl_socket_t socket) {
    Watcher *watcher = take_idle_watcher(pool, socket);
    if (watcher) {
        close_watcher(watcher);
    }
    return close(socket);
}

static TJSCurlJob *job_of(const TJSCurlPool *pool, CURL *easy) {
    char *job = NULL;
    pool->curl->curl_easy_getinfo(easy, CURLINFO_PRIVATE, &job);
    return (void *)job;
}

static void recover(TJSCurlPool *pool, CURLcode result);

static void act(TJSCurlPool *pool, curl_socket_t socket, int events) {
    const TJSCurl *curl = pool->curl;
    if (!pool->multi || pool->is_damaged) {
        return; /* a timer of a handle that was given up */
    }
    int count;
    assert(!pool->is_inside_libcurl);
    if (pool->observer.before_event) {
        pool->observer.before_event(pool->observer.user);
    }
    pool->is_inside_libcurl = true;
    CURLMcode status = curl->curl_multi_socket_action(pool->multi, socket, events, &count);
    pool->is_inside_libcurl = false;
    tjs_curl_contain_end_call(&pool->containment);
    for (CURLMsg *message; (message = curl->curl_multi_info_read(pool->multi, &count));) {
        TJSCurlJob *job = job_of(pool, message->easy_handle);
        if (message->msg == CURLMSG_DONE && job) {
            job->is_done = true;
            job->on_done(job, message->data.result);
        }
    }
    if (status != CURLM_OK) {
        recover(pool, status == CURLM_OUT_OF_MEMORY ? CURLE_OUT_OF_MEMORY : CURLE_FAILED_INIT);
    }
    if (pool->observer.after_event) {
        pool->observer.after_event(pool->observer.user);
    }
}

static void on_timer(uv_timer_t *timer) {
    act(TJS_CONTAINER_OF(timer, TJSCurlPool, timer), CURL_SOCKET_TIMEOUT, 0);
}

static void on_idle(uv_idle_t *idle) {
    uv_idle_stop(idle);
    act(TJS_CONTAINER_OF(idle, TJSCurlPool, idle), CURL_SOCKET_TIMEOUT, 0);
}

static int on_timer_change(CURLM *multi, long timeout_ms, void *user) {
    (void)multi;
    TJSCurlPool *pool = user;
    if (timeout_ms < 0) {
        uv_timer_stop(&pool->timer);
        uv_idle_stop(&pool->idle);
    } else if (timeout_ms == 0) {
        uv_idle_start(&pool->idle, on_idle);
    } else {
        uv_timer_start(&pool->timer, on_timer, (uint64_t)timeout_ms, 0);
    }
    return 0;
}

static void on_socket_ready(uv_poll_t *poll, int status, int events) {
    Watcher *watcher = TJS_CONTAINER_OF(poll, Watcher, poll);
    if (watcher->is_idle) {
        close_watcher(watcher);
        return;
    }
    if (status < 0) {
        /* libuv has stopped watching, but a response may still be there to read before a call fails. */
        events = watcher->events;
        uv_poll_start(poll, events, on_socket_ready);
    }
    int flags = (events & UV_READABLE ? CURL_CSELECT_IN : 0) | (events & UV_WRITABLE ? CURL_CSELECT_OUT : 0);
    act(watcher->pool, watcher->socket, flags);
}

static Watcher *new_watcher(TJSCurlPool *pool, curl_socket_t socket) {
    Watcher *watcher = calloc(1, sizeof *watcher);
    if (!watcher || uv_poll_init_socket(pool->timer.loop, &watcher->poll, socket) != 0) {
        free(watcher);
        return NULL;
    }
    uv_unref((uv_handle_t *)&watcher->poll);
    watcher->pool = pool;
    watcher->socket = socket;
    tjs_list_append(&pool->watchers, &watcher->link);
    return watcher;
}

static Watcher *assign_watcher(TJSCurlPool *pool, curl_socket_t socket) {
    Watcher *watcher = take_idle_watcher(pool, socket);
    watcher = watcher ? watcher : new_watcher(pool, socket);
    pool->curl->curl_multi_assign(pool->multi, socket, watcher);
    return watcher;
}

static int on_socket_change(CURL *easy, curl_socket_t socket, int what, void *user, void *socket_user) {
    Watcher *watcher = socket_user;
    tjs_curl_contain_socket(&((TJSCurlPool *)user)->containment, socket);
    TJSCurlJob *job = job_of(user, easy);
    if (job) {
        job->socket = socket;
    }
    if (job && job->on_reading_change) {
        job->on_reading_change(job, what == CURL_POLL_IN || what == CURL_POLL_INOUT);
    }
    if (what == CURL_POLL_REMOVE) {
        if (watcher && job && job->is_established && watcher->events == UV_READABLE) {
            watcher->is_idle = true;
            tjs_pointer_map_add(&watcher->pool->idle_watchers, &watcher->idle_entry, key_of(socket));
        } else if (watcher) {
            close_watcher(watcher);
        }
        return 0;
    }
    /* Returning -1 would fail every transfer of the pool for good. An unwatched one meets its time-out instead. */
    watcher = watcher ? watcher : assign_watcher(user, socket);
    int events = (what & CURL_POLL_IN ? UV_READABLE : 0) | (what & CURL_POLL_OUT ? UV_WRITABLE : 0);
    if (watcher && watcher->events != events) {
        watcher->events = events;
        uv_poll_start(&watcher->poll, watcher->events, on_socket_ready);
    }
    return 0;
}

static bool open_multi(TJSCurlPool *pool) {
    const TJSCurl *curl = pool->curl;
    CURLM *multi = pool->multi = tjs_curl_contain_new_multi(&pool->containment, curl);
    if (!multi) {
        return false;
    }
    pool->max_host_connections = 0;
    curl->curl_multi_setopt(multi, CURLMOPT_SOCKETFUNCTION, on_socket_change);
    curl->curl_multi_setopt(multi, CURLMOPT_SOCKETDATA, pool);
    curl->curl_multi_setopt(multi, CURLMOPT_TIMERFUNCTION, on_timer_change);
    curl->curl_multi_setopt(multi, CURLMOPT_TIMERDATA, pool);
    curl->curl_multi_setopt(multi, CURLMOPT_MAXCONNECTS, MAX_IDLE_CONNECTIONS);
    curl->curl_multi_setopt(multi, TJS_CURLMOPT_QUICK_EXIT, 1L); /* lets go of name lookups */
    return true;
}

static void close_multi(TJSCurlPool *pool) {
    /* The watchers go before their sockets do. */
    pool->curl->curl_multi_setopt(pool->multi, CURLMOPT_SOCKETFUNCTION, (curl_socket_callback)NULL);
    while (!tjs_list_is_empty(&pool->watchers)) {
        close_watcher(TJS_CONTAINER_OF(pool->watchers.next, Watcher, link));
    }
    pool->curl->curl_multi_cleanup(pool->multi);
    pool->multi = NULL;
}

/*
 * After an error of the multi handle, libcurl allows none of its transfers to go on, and 7.88 crashes when it next
 * meets the socket's number. So the handle is given up, or kept only for the open WebSockets that need it.
 */
static void recover(TJSCurlPool *pool, CURLcode result) {
    bool is_needed = false;
    for (TJSLink *link = pool->jobs.next, *next; link != &pool->jobs; link = next) {
        next = link->next;
        TJSCurlJob *job = TJS_CONTAINER_OF(link, TJSCurlJob, link);
        if (job->is_done && pool->is_unlimited) {
            is_needed = true;
            continue;
        }
        pool->curl->curl_multi_remove_handle(pool->multi, job->easy);
        if (!job->is_done) {
            job->is_done = true;
            job->on_done(job, result);
        }
    }
    pool->is_damaged = is_needed;
    if (!is_needed) {
        close_multi(pool);
    }
}

TJSCurlPool *tjs_curl_pool_new(TJSNetwork *network, const TJSCurl *curl) {
    TJSCurlPool *pool = calloc(1, sizeof *pool);
    if (!pool) {
        return NULL;
    }
    pool->network = network;
    pool->curl = curl;
    tjs_list_init(&pool->jobs);
    tjs_list_init(&pool->watchers);
    uv_timer_init(tjs_loop(network->runtime), &pool->timer);
    uv_idle_init(pool->timer.loop, &pool->idle);
    uv_unref((uv_handle_t *)&pool->timer);
    uv_unref((uv_handle_t *)&pool->idle);
    pool->timer.data = pool;
    pool->idle.data = pool;
    pool->open_handle_count = 2;
    return pool;
}

void tjs_curl_pool_observe(TJSCurlPool *pool, const TJSPoolObserver *observer) {
    pool->observer = *observer;
}

void tjs_curl_pool_lift_host_limit(TJSCurlPool *pool) {
    pool->is_unlimited = true;
}

void tjs_curl_pool_follow_limits(TJSCurlPool *pool, const TJSPoolLimits *limits) {
    pool->limits = limits;
}

static void apply_limits(const TJSCurlPool *pool) {
    const TJSPoolLimits *limits = pool->limits;
    uint32_t per_host = pool->max_host_connections;
    per_host = limits->per_host > 0 && limits->per_host < per_host ? limits->per_host : per_host;
    long idle = limits->idle > 0 ? (long)limits->idle : MAX_IDLE_CONNECTIONS;
    pool->curl->curl_multi_setopt(pool->multi, CURLMOPT_MAX_TOTAL_CONNECTIONS, (long)limits->total);
    pool->curl->curl_multi_setopt(pool->multi, CURLMOPT_MAXCONNECTS, idle);
    pool->curl->curl_multi_setopt(pool->multi, CURLMOPT_MAX_HOST_CONNECTIONS, (long)per_host);
}

bool tjs_curl_pool_is_damaged(const TJSCurlPool *pool) {
    return pool->is_damaged;
}

static void on_handle_closed(uv_handle_t *handle) {
    TJSCurlPool *pool = handle->data;
    if (--pool->open_handle_count == 0) {
        free(pool);
    }
}

void tjs_curl_pool_free(TJSCurlPool *pool) {
    if (!pool) {
        return;
    }
    assert(!pool->is_inside_libcurl && pool->job_count == 0 && tjs_list_is_empty(&pool->jobs));
    while (pool->spare_count > 0) {
        pool->curl->curl_easy_cleanup(pool->spare_handles[--pool->spare_count]);
    }
    if (pool->multi) {
        close_multi(pool);
    }
    tjs_pointer_map_free(&pool->idle_watchers);
    uv_close((uv_handle_t *)&pool->timer, on_handle_closed);
    uv_close((uv_handle_t *)&pool->idle, on_handle_closed);
}

static CURL *take_handle(TJSCurlPool *pool) {
    const TJSCurl *curl = pool->curl;
    for (;;) {
        bool is_spare = pool->spare_count > 0;
        CURL *easy = is_spare ? pool->spare_handles[--pool->spare_count] : curl->curl_easy_init();
        /* A handle that an old libcurl left with a buffer refuses this, and would be slow. */
        if (!easy || curl->curl_easy_setopt(easy, CURLOPT_BUFFERSIZE, RECEIVE_BUFFER_SIZE) == CURLE_OK || !is_spare) {
            return easy;
        }
        curl->curl_easy_cleanup(easy);
    }
}

bool tjs_curl_pool_prepare(TJSCurlPool *pool, TJSCurlJob *job) {
    assert(!job->easy && !job->hooks);
    tjs_list_init(&job->link);
    job->easy = take_handle(pool);
    if (job->easy) {
        tjs_curl_contain_easy(&pool->containment, pool->curl, job->easy);
    }
    return job->easy;
}

void tjs_curl_pool_own_sockets(TJSCurlPool *pool, TJSCurlJob *job) {
    pool->curl->curl_easy_setopt(job->easy, CURLOPT_CLOSESOCKETFUNCTION, on_socket_close);
    pool->curl->curl_easy_setopt(job->easy, CURLOPT_CLOSESOCKETDATA, pool);
}

bool tjs_curl_pool_is_crowded(const TJSCurlPool *pool) {
    return pool->job_count >= pool->network->options.max_host_connections;
}

CURLMcode tjs_curl_pool_start(TJSCurlPool *pool, TJSCurlJob *job) {
    const TJSCurl *curl = pool->curl;
    assert(!pool->is_inside_libcurl && !pool->is_damaged);
    assert(job->easy && job->on_done && tjs_list_is_empty(&job->link));
    if (!pool->multi && !open_multi(pool)) {
        return CURLM_OUT_OF_MEMORY;
    }
    if (!pool->is_unlimited && pool->max_host_connections != pool->network->options.max_host_connections) {
        pool->max_host_connections = pool->network->options.max_host_connections;
        curl->curl_multi_setopt(pool->multi, CURLMOPT_MAX_HOST_CONNECTIONS, (long)pool->max_host_connections);
    }
    if (pool->limits) {
        apply_limits(pool);
    }
    tjs_loop(pool->network->runtime);
    curl->curl_easy_setopt(job->easy, CURLOPT_PRIVATE, job);
    tjs_list_append(&pool->jobs, &job->link);
    pool->job_count++;
    return curl->curl_multi_add_handle(pool->multi, job->easy);
}

void tjs_curl_pool_finish(TJSCurlPool *pool, TJSCurlJob *job) {
    const TJSCurl *curl = pool->curl;
    assert(!pool->is_inside_libcurl && job->easy);
    tjs_loop(pool->network->runtime);
    pool->job_count -= !tjs_list_is_empty(&job->link);
    tjs_list_remove(&job->link);
    if (pool->multi) {
        curl->curl_multi_remove_handle(pool->multi, job->easy);
    }
    if (tjs_curl_has(TJS_CURL_REUSES_HANDLES) && pool->spare_count < MAX_SPARE_HANDLES) {
        curl->curl_easy_reset(job->easy);
        pool->spare_handles[pool->spare_count++] = job->easy;
    } else {
        curl->curl_easy_cleanup(job->easy);
    }
    job->easy = NULL;
    curl->curl_url_cleanup(job->url);
    job->url = NULL;
    tjs_certificate_files_release(&job->certificate_files);
    TJSJobHooks *hooks = job->hooks;
    job->hooks = NULL;
    if (hooks) {
        hooks->on_finish(hooks);
    }
}
