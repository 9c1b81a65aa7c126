#include "net/session/attachment.h"

#include "base/system_error.h"
#include "net/http/transfer_state.h"
#include "net/session/session.h"

#include <assert.h>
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
    TJSAttachment *attachment = user;
    TJSPair pair;
    int status = tjs_pair_open(&pair, address);
    if (status == 0 &&
        !tjs_pipe_new(attachment->session, &attachment->destination, pair, attachment->transfer != NULL)) {
        close(pair.far_end);
        status = UV_ENOMEM;
    }
    attachment->job->socket = status < 0 ? CURL_SOCKET_BAD : pair.far_end;
    attachment->failure.code = 0;
    if (status < 0) {
        char message[160];
        snprintf(message, sizeof message, "cannot open a socket for the tunnel: %s", TJS_SYSTEM_ERROR_TEXT(status));
        tjs_attachment_fail(attachment, status == UV_ENOMEM ? TJS_NET_OUT_OF_MEMORY : CURLE_COULDNT_CONNECT, false,
                            message);
    }
    return attachment->job->socket;
}

static int on_socket_made(void *user, curl_socket_t socket, curlsocktype purpose) {
    (void)user;
    (void)socket;
    (void)purpose;
    return tjs_pair_state();
}

static bool set_destination(TJSAttachment *attachment, const TJSUrl *url, TJSNetError *error) {
    TJSUrlText host = tjs_url_get(url, TJS_URL_HOSTNAME);
    if (host.length >= sizeof attachment->destination.host) {
        return tjs_net_fail(error, TJS_NET_BAD_URL, "the host's name is longer than %zu bytes",
                            sizeof attachment->destination.host - 1);
    }
    memcpy(attachment->destination.host, host.data, host.length);
    attachment->destination.port = (uint16_t)tjs_url_effective_port(url);
    return true;
}

/* A request's own proxy is reached through the tunnel. Its URL has been checked, and has a port. */
static bool find_destination(TJSAttachment *attachment, const TJSRoute *route, const TJSUrl *server,
                             TJSNetError *error) {
    const char *proxy = route->options.proxy;
    if (route->options.unix_socket) {
        return tjs_net_fail(error, TJS_NET_BAD_ARGUMENT, "a Unix socket cannot be reached through a tunnel");
    }
    if (!proxy || !*proxy) {
        return set_destination(attachment, server, error);
    }
    if (tjs_starts_with(proxy, "socks4:") || tjs_starts_with(proxy, "socks5:")) {
        return tjs_net_fail(error, TJS_NET_BAD_ARGUMENT,
                            "a proxy behind a tunnel must resolve names itself: use socks5h or socks4a");
    }
    TJSUrl url;
    if (tjs_url_parse(&url, proxy, strlen(proxy), NULL) != TJS_URL_OK) {
        return tjs_net_fail_for_memory(error);
    }
    bool is_set = set_destination(attachment, &url, error);
    tjs_url_free(&url);
    return is_set;
}

static void set_tunnel(TJSAttachment *attachment, TJSCurlSetter *setter) {
    /* libcurl insists on an address. This one stands for any name, so none is looked up; nothing connects to it. */
    snprintf(attachment->resolved_text, sizeof attachment->resolved_text, "*:%u:0.0.0.0", attachment->destination.port);
    attachment->resolved.data = attachment->resolved_text;
    TJS_CURL_SET(setter, CURLOPT_RESOLVE, &attachment->resolved);
    TJS_CURL_SET(setter, CURLOPT_OPENSOCKETFUNCTION, on_socket_wanted);
    TJS_CURL_SET(setter, CURLOPT_OPENSOCKETDATA, attachment);
    TJS_CURL_SET(setter, CURLOPT_SOCKOPTFUNCTION, on_socket_made);
    TJS_CURL_SET(setter, CURLOPT_TCP_KEEPALIVE, 0L);
    TJS_CURL_SET(setter, CURLOPT_TCP_NODELAY, 0L);
}

static bool has_failed(const TJSAttachment *attachment) {
    return attachment->failure.code != 0 && attachment->failed_socket == attachment->job->socket;
}

void tjs_attachment_fail(TJSAttachment *attachment, int code, bool is_denied, const char *message) {
    if (!has_failed(attachment)) {
        attachment->failed_socket = attachment->job->socket;
        attachment->failure.code = code;
        attachment->failure.is_denied = is_denied;
        snprintf(attachment->failure.message, sizeof attachment->failure.message, "%s", message);
    }
}

static TJSNetError find_tunnel_error(const TJSJobHooks *hooks) {
    const TJSAttachment *attachment = TJS_CONTAINER_OF(hooks, TJSAttachment, hooks);
    const TJSSocketError *failure = &attachment->failure;
    if (!has_failed(attachment)) {
        return (TJSNetError){0};
    }
    return (TJSNetError){
        .code = failure->code, .denied_access = failure->is_denied ? TJS_ALLOW_NET : 0, .message = failure->message};
}

/* ---- Life ---- */

static void on_finish(TJSJobHooks *hooks) {
    TJSAttachment *attachment = TJS_CONTAINER_OF(hooks, TJSAttachment, hooks);
    TJSSession *session = attachment->session;
    if (session->jar && attachment->transfer) {
        size_t budget = session->network->options.max_header_size;
        size_t left = attachment->transfer->incoming.head_budget;
        tjs_cookie_jar_count(session->jar, budget > left ? budget - left : 0); /* a failure is the next request's */
    }
    tjs_list_remove(&attachment->link);
    free(attachment);
    tjs_session_release(session);
}

static TJSAttachment *attach(const TJSRoute *route, const TJSUrl *url, TJSCurlJob *job, TJSCurlSetter *setter,
                             TJSNetError *error) {
    TJSSession *session = tjs_route_session(route);
    assert(session && route->is_checked && !job->hooks);
    TJSAttachment *attachment = calloc(1, sizeof *attachment);
    if (!attachment) {
        tjs_net_fail_for_memory(error);
        return NULL;
    }
    if (tjs_route_is_tunnelled(route) && !find_destination(attachment, route, url, error)) {
        free(attachment);
        return NULL;
    }
    tjs_session_retain(session);
    tjs_list_append(&session->attachments, &attachment->link);
    attachment->hooks = (TJSJobHooks){.find_tunnel_error = find_tunnel_error, .on_finish = on_finish};
    attachment->session = session;
    attachment->job = job;
    job->hooks = &attachment->hooks;
    job->socket = CURL_SOCKET_BAD;
    if (tjs_route_is_tunnelled(route)) {
        set_tunnel(attachment, setter);
    }
    if (route->session.is_verbose) {
        TJS_CURL_SET(setter, CURLOPT_DEBUGFUNCTION, on_debug);
        TJS_CURL_SET(setter, CURLOPT_DEBUGDATA, session);
        TJS_CURL_SET(setter, CURLOPT_VERBOSE, 1L);
    }
    return attachment;
}

bool tjs_attach_to_socket(const TJSRoute *route, const TJSUrl *url, TJSCurlJob *job, TJSCurlSetter *setter,
                          TJSNetError *error) {
    return attach(route, url, job, setter, error);
}

static bool set_cookies(const TJSTransfer *transfer, TJSCookieJar *jar, TJSCurlSetter *setter, TJSNetError *error) {
    if (!tjs_http_uses_cookie_jar(&transfer->route)) {
        TJS_CURL_SET(setter, CURLOPT_SHARE, (CURLSH *)NULL); /* a handle that is reset keeps its share */
        return true;
    }
    /* Given this way, the script's cookies go in one header with the jar's. */
    TJS_CURL_SET(setter, CURLOPT_COOKIE, tjs_request_headers_find(&transfer->outgoing.headers, "cookie"));
    return tjs_cookie_jar_attach(jar, setter) ||
           tjs_net_fail(error, TJS_NET_OUT_OF_MEMORY, "out of memory: the cookie jar passes the memory limit");
}

bool tjs_attach_to_exchange(const TJSTransfer *transfer, TJSCurlJob *job, TJSCurlSetter *setter, TJSNetError *error) {
    TJSAttachment *attachment = attach(&transfer->route, &transfer->target.parsed, job, setter, error);
    if (!attachment) {
        return false;
    }
    attachment->transfer = transfer;
    return set_cookies(transfer, attachment->session->jar, setter, error);
}
