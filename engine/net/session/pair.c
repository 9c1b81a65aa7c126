/*
 * The pair is a socketpair(), given TJS_CURL_TAKES_CONNECTED_SOCKETS. A libcurl without that calls connect() even on a
 * socket that it is told is connected, and never reuses a connection whose peer has no name. So it gets TCP on
 * loopback, where Linux answers a second connect() with the outcome of a first that did not wait.
 */
#include "net/session/pair.h"

#include "net/connection/curl/capabilities.h"
#include "net/socket/address.h"
#include "platform/inheritance.h"

#include <errno.h>
#include <fcntl.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

/* Only a firewall that drops loopback makes it wait at all. */
#define ACCEPT_TIMEOUT_MS 1000

/* TCP's own would grow to megabytes, which no limit of ours counts. */
#define BUFFER_SIZE (128 * 1024)

static bool needs_tcp(void) {
    return !tjs_curl_has(TJS_CURL_TAKES_CONNECTED_SOCKETS);
}

static int configure(int descriptor) {
    int size = BUFFER_SIZE;
    int is_on = 1;
    if (descriptor >= 0) {
        fcntl(descriptor, F_SETFL, O_NONBLOCK);
        setsockopt(descriptor, SOL_SOCKET, SO_SNDBUF, &size, sizeof size);
        setsockopt(descriptor, SOL_SOCKET, SO_RCVBUF, &size, sizeof size);
        setsockopt(descriptor, IPPROTO_TCP, TCP_NODELAY, &is_on, sizeof is_on);
    }
    return descriptor;
}

static bool find_own_address(int descriptor, TJSAddress *address) {
    socklen_t size = sizeof *address;
    return getsockname(descriptor, &address->any, &size) == 0;
}

/* Another process could have connected first. -1 with errno set. */
static int accept_own(int listener, int far_end) {
    TJSAddress own = {.v4 = {0}};
    TJSAddress peer = {.v4 = {0}};
    socklen_t size = sizeof peer;
    int status;
    do {
        status = poll(&(struct pollfd){.fd = listener, .events = POLLIN}, 1, ACCEPT_TIMEOUT_MS);
    } while (status < 0 && errno == EINTR);
    int accepted = find_own_address(far_end, &own) ? configure(tjs_accept_socket(listener, &peer.any, &size)) : -1;
    if (accepted >= 0 && (peer.v4.sin_port != own.v4.sin_port || peer.v4.sin_addr.s_addr != own.v4.sin_addr.s_addr)) {
        close(accepted);
        errno = ECONNABORTED;
        return -1;
    }
    return accepted;
}

static int open_on_loopback(TJSPair *pair, struct curl_sockaddr *address) {
    TJSAddress name = {.v4 = {.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}}};
    int listener = configure(tjs_open_socket(AF_INET, SOCK_STREAM, 0));
    pair->far_end = listener < 0 ? -1 : configure(tjs_open_socket(AF_INET, SOCK_STREAM, 0));
    bool is_connecting = pair->far_end >= 0 && bind(listener, &name.any, sizeof name.v4) == 0 &&
                         find_own_address(listener, &name) && listen(listener, 1) == 0 &&
                         (connect(pair->far_end, &name.any, sizeof name.v4) == 0 || errno == EINPROGRESS);
    pair->near_end = is_connecting ? accept_own(listener, pair->far_end) : -1;
    int status = pair->near_end < 0 ? uv_translate_sys_error(errno) : 0;
    if (listener >= 0) {
        close(listener);
    }
    if (status < 0 && pair->far_end >= 0) {
        close(pair->far_end);
    }
    address->family = AF_INET;
    address->addrlen = sizeof name.v4;
    memcpy(&address->addr, &name.v4, sizeof name.v4);
    return status;
}

int tjs_pair_open(TJSPair *pair, struct curl_sockaddr *address) {
    if (needs_tcp()) {
        return open_on_loopback(pair, address);
    }
    uv_os_sock_t ends[2] = {-1, -1};
    int status = uv_socketpair(SOCK_STREAM, 0, ends, UV_NONBLOCK_PIPE, UV_NONBLOCK_PIPE);
    if (status == 0) {
        status = tjs_move_pair_above_standard_streams(ends);
    }
    *pair = (TJSPair){ends[0], ends[1]};
    return status;
}

int tjs_pair_state(void) {
    return needs_tcp() ? CURL_SOCKOPT_OK : CURL_SOCKOPT_ALREADY_CONNECTED;
}
