#include "net/session/attachment.h"

#include "base/system_error.h"
#include "net/http/transfer_state.h"
#include "net/session/session.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* ---- Verbose output ---- */

static int on_debug(CURL *easy, curl_infotype type, char *text, size_t size, void *session) {
    (void)easy;
    if (type == CURLINFO_TEXT || type == CURLINFO_HEADER_IN || type == CURLINFO_HEADER_OUT) {
        tjs_session_trace(session, type == CURLINFO_TEXT ? "* " : (type == CURLINFO_HEADER_IN ? "< " : "> "), text,
                          size);
    }
    return 0;
}

/* ---- The tunnel ---- */

static curl_socket_t on_socket_wanted(void *user, curlsocktype purpose, struct curl_sockaddr *address) {
    (void)purpose;
    TJSVisit *visit = user;
    TJSPair pair;
    int status = tjs_pair_open(&pair, visit->curl, address);
    if (status == 0 && !tjs_pipe_new(visit->session, &visit->destination, pair, visit->transfer != NULL)) {
        close(pair.far_end);
        status = UV_ENOMEM;
    }
    visit->job->socket = status < 0 ? CURL_SOCKET_BAD : pair.far_end;
    visit->failure.code = 0;
    if (status < 0) {
        char message[160];
        snprintf(message, sizeof message, "cannot open a socket for the tunnel: %s", TJS_SYSTEM_ERROR_TEXT(status));
        tjs_visit_fail(visit, status == UV_ENOMEM ? TJS_NET_OUT_OF_MEMORY : CURLE_COULDNT_CONNECT, false, message);
    }
    return visit->job->socket;
}

static int on_socket_made(void *visit, curl_socket_t socket, curlsocktype purpose) {
    (void)socket;
    (void)purpose;
    return tjs_pair_state(((TJSVisit *)visit)->curl);
}

static bool set_destination(TJSVisit *visit, TJSTransfer *transfer, const TJSUrl *url) {
    TJSUrlText host = tjs_url_get(url, TJS_URL_HOSTNAME);
    if (host.length >= sizeof visit->destination.host) {
        return tjs_transfer_fail(transfer, TJS_NET_BAD_URL, "the host's name is longer than %zu bytes",
                                 sizeof visit->destination.host - 1);
    }
    memcpy(visit->destination.host, host.data, host.length);
    visit->destination.port = (uint16_t)tjs_url_effective_port(url);
    return true;
}

/* A request's own proxy is reached through the tunnel. Its URL has been checked, and has a port. */
static bool find_destination(TJSVisit *visit, TJSTransfer *transfer) {
    const char *proxy = transfer->route.proxy;
    if (transfer->route.unix_socket) {
        return tjs_transfer_fail(transfer, TJS_NET_BAD_ARGUMENT, "a Unix socket cannot be reached through a tunnel");
    }
    if (!proxy || !*proxy) {
        return set_destination(visit, transfer, &transfer->target.parsed);
    }
    if (strncmp(proxy, "socks4:", strlen("socks4:")) == 0 || strncmp(proxy, "socks5:", strlen("socks5:")) == 0) {
        return tjs_transfer_fail(transfer, TJS_NET_BAD_ARGUMENT,
                                 "a proxy behind a tunnel must resolve names itself: use socks5h or socks4a");
    }
    TJSUrl url;
    if (tjs_url_parse(&url, proxy, strlen(proxy), NULL) != TJS_URL_OK) {
        return tjs_transfer_fail_for_memory(transfer);
    }
    bool is_set = set_destination(visit, transfer, &url);
    tjs_url_free(&url);
    return is_set;
}

static void set_tunnel(TJSVisit *visit, TJSCurlSetter *setter) {
    /* libcurl insists on an address. This one stands for any name, so none is looked up; nothing connects to it. */
    snprintf(visit->resolved_text, sizeof visit->resolved_text, "*:%u:0.0.0.0", visit->destination.port);
    visit->resolved.data = visit->resolved_text;
    TJS_CURL_SET(setter, CURLOPT_RESOLVE, &visit->resolved);
    TJS_CURL_SET(setter, CURLOPT_OPENSOCKETFUNCTION, on_socket_wanted);
    TJS_CURL_SET(setter, CURLOPT_OPENSOCKETDATA, visit);
    TJS_CURL_SET(setter, CURLOPT_SOCKOPTFUNCTION, on_socket_made);
    TJS_CURL_SET(setter, CURLOPT_SOCKOPTDATA, visit);
    TJS_CURL_SET(setter, CURLOPT_TCP_KEEPALIVE, 0L);
    TJS_CURL_SET(setter, CURLOPT_TCP_NODELAY, 0L);
}

void tjs_visit_fail(TJSVisit *visit, int code, bool is_denied, const char *message) {
    if (!tjs_visit_failure(visit)) {
        visit->failed_socket = visit->job->socket;
        visit->failure.code = code;
        visit->failure.is_denied = is_denied;
        snprintf(visit->failure.message, sizeof visit->failure.message, "%s", message);
    }
}

const TJSSocketError *tjs_visit_failure(const TJSVisit *visit) {
    return visit && visit->failure.code != 0 && visit->failed_socket == visit->job->socket ? &visit->failure : NULL;
}

static bool ends_with_connection(const TJSTransfer *transfer) {
    const TJSTransferResponse *response = &transfer->download.response;
    return response->status != 204 && response->status != 304 && strcmp(transfer->method, "HEAD") != 0 &&
           !tjs_http_find_header(response->headers, response->header_count, "content-length") &&
           !tjs_http_find_header(response->headers, response->header_count, "transfer-encoding");
}

void tjs_visit_explain(const TJSVisit *visit, TJSTransfer *transfer, CURLcode result) {
    const TJSSocketError *failure = tjs_visit_failure(visit);
    bool was_intact = !transfer->error.message;
    if (failure && (result != CURLE_OK || ends_with_connection(transfer))) {
        tjs_transfer_end_exchange(transfer, failure->code, failure->message);
        if (was_intact && transfer->error.message && failure->is_denied) {
            transfer->error.denied_access = TJS_ALLOW_NET;
        }
    }
}

/* ---- Life ---- */

static bool set_cookies(TJSTransfer *transfer, TJSCurlSetter *setter) {
    if (!tjs_session_keeps_cookies(&transfer->detour)) {
        TJS_CURL_SET(setter, CURLOPT_SHARE, (CURLSH *)NULL); /* a handle that is reset keeps its share */
        return true;
    }
    /* Given this way, the script's cookies go in one header with the jar's. */
    TJS_CURL_SET(setter, CURLOPT_COOKIE, tjs_http_find_header(transfer->headers, transfer->header_count, "cookie"));
    return tjs_cookie_jar_attach(transfer->detour.session->jar, setter) ||
           tjs_transfer_fail(transfer, TJS_NET_OUT_OF_MEMORY, "out of memory: the cookie jar passes the memory limit");
}

TJSVisit *tjs_visit_new(TJSTransfer *transfer, TJSCurlJob *job, TJSCurlSetter *setter, bool is_pooled) {
    TJSSession *session = transfer->detour.session;
    bool is_tunnelled = tjs_session_is_tunnelled(session);
    TJSVisit *visit = calloc(1, sizeof *visit);
    if (!visit) {
        tjs_transfer_fail_for_memory(transfer);
        return NULL;
    }
    if ((is_tunnelled && !find_destination(visit, transfer)) || (is_pooled && !set_cookies(transfer, setter))) {
        free(visit);
        return NULL;
    }
    tjs_session_retain(session);
    tjs_list_append(&session->visits, &visit->link);
    visit->session = session;
    visit->curl = setter->curl;
    visit->job = job;
    visit->transfer = is_pooled ? transfer : NULL;
    job->socket = CURL_SOCKET_BAD;
    if (is_tunnelled) {
        set_tunnel(visit, setter);
    }
    if (transfer->detour.is_verbose) {
        TJS_CURL_SET(setter, CURLOPT_DEBUGFUNCTION, on_debug);
        TJS_CURL_SET(setter, CURLOPT_DEBUGDATA, session);
        TJS_CURL_SET(setter, CURLOPT_VERBOSE, 1L);
    }
    return visit;
}

void tjs_visit_free(TJSVisit *visit) {
    if (!visit) {
        return;
    }
    TJSSession *session = visit->session;
    if (session->jar && visit->transfer) {
        size_t budget = session->network->options.max_header_size;
        size_t left = visit->transfer->download.head_budget;
        tjs_cookie_jar_count(session->jar, budget > left ? budget - left : 0); /* a failure is the next request's */
    }
    tjs_list_remove(&visit->link);
    free(visit);
    tjs_session_release(session);
}
