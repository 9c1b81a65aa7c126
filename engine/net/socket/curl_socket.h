/*
 * A stream of bytes that libcurl connects (CONNECT_ONLY), so that the TLS options, proxies and permission checks of
 * fetch() apply. A failure's code is a CURLcode, or libuv's when it is negative.
 */
#ifndef TJS_NET_SOCKET_CURL_SOCKET_H
#define TJS_NET_SOCKET_CURL_SOCKET_H

#include "net/connection/curl/options.h"
#include "net/connection/target.h"
#include "net/socket/socket.h"

typedef struct TJSCurlSocketRequest {
    const char *url;    /* https: for TLS, else http: */
    const char *scheme; /* replaces the URL's for the permission check, such as "wss"; NULL for a raw stream */
    TJSHttpRoute route; /* its HTTP version is ignored */
    TJSSessionOptions session;
    uint32_t timeout_ms; /* Default: the host's for connecting. It stays the deadline until the owner sets another. */
    const TJSSocketType *type; /* Default: tjs_curl_socket_type. Another one's struct starts with a TJSCurlSocket. */

    /*
     * May be NULL. Runs once all is allowed, to set more options or to queue a greeting. `allowed_url` is what the host
     * was asked about. False when memory runs out.
     */
    bool (*prepare)(TJSSocket *socket, TJSCurlSetter *setter, const TJSTarget *target, const char *allowed_url,
                    void *user);
    void *user;
} TJSCurlSocketRequest;

/*
 * NULL only when memory runs out: any other failure is the socket's. A raw stream is checked as "tcp://HOST:PORT",
 * offers no protocol in its TLS handshake, and has no deadline once it is open.
 */
TJSSocket *tjs_curl_socket_connect(TJSRuntime *runtime, const TJSCurlSocketRequest *request);

/* ---- For types that build on it ---- */

typedef struct TJSCurlSocketPool TJSCurlSocketPool;

typedef struct TJSCurlSocket {
    TJSSocket socket;
    const TJSCurl *curl;
    TJSCurlSocketPool *pool;    /* NULL until the checks have passed, and once it is released */
    TJSLink link;               /* in the pool */
    TJSCurlJob job;             /* stays in the pool after connecting, since libcurl owns the connection */
    struct curl_slist *headers; /* that `prepare` gave libcurl, for free(); or NULL */
    uint32_t timeout_ms;        /* for connecting */
    bool is_raw;                /* the request named no scheme */
    bool is_connected;          /* libcurl is done, so the next task opens the socket */
    bool has_tls;               /* to the peer or to a proxy */
    uint8_t *record;            /* TLS must be offered the same memory again after it would have blocked */
    size_t record_size;         /* 0 unless it has */
} TJSCurlSocket;

extern const TJSSocketType tjs_curl_socket_type;

void tjs_curl_socket_open(TJSSocket *socket);
ptrdiff_t tjs_curl_socket_receive(TJSSocket *socket, uint8_t *buffer, size_t capacity);
void tjs_curl_socket_release(TJSSocket *socket);

/* For a result other than CURLE_OK: waits for `event`, or fails the socket. */
ptrdiff_t tjs_curl_socket_handle_error(TJSCurlSocket *self, CURLcode result, int event);

#endif
