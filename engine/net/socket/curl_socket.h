/*
 * A stream of bytes that libcurl connects (CONNECT_ONLY), so that the TLS options, proxies and permission checks of
 * fetch() apply. A failure's code is a CURLcode, or libuv's when it is negative.
 */
#ifndef TJS_NET_SOCKET_CURL_SOCKET_H
#define TJS_NET_SOCKET_CURL_SOCKET_H

#include "net/connection/curl/options.h"
#include "net/connection/curl/pool.h"
#include "net/session/attachment.h"
#include "net/socket/socket.h"
#include "url/url.h"

/* What the caller's headers have become: checked, with the defaults and the URL's credentials added. */
typedef struct TJSDialHead {
    const TJSUrl *url;
    const char *target; /* the URL as the host saw it */
    const TJSHttpHeader *headers;
    size_t header_count;
} TJSDialHead;

typedef struct TJSDialRequest {
    const char *url;    /* https: for TLS, else http: */
    const char *scheme; /* replaces the URL's for the permission check, such as "wss"; NULL for a raw stream */
    const TJSHttpHeader *headers;
    size_t header_count;
    TJSHttpRoute route;
    TJSDetour detour;
    uint32_t timeout_ms; /* Default: the host's for connecting. It stays the deadline until the owner sets another. */
    const TJSSocketType *type; /* Default: tjs_dial_type. Another one's struct starts with a TJSDial. */

    /* May be NULL. Runs once all is allowed, to set more options or to queue a greeting. False without memory. */
    bool (*prepare)(TJSSocket *socket, TJSCurlSetter *setter, const TJSDialHead *head, void *user);
    void *user;
} TJSDialRequest;

/*
 * NULL only when memory runs out: any other failure is the socket's. A raw stream is checked as "tcp://HOST:PORT",
 * offers no protocol in its TLS handshake, and has no deadline once it is open.
 */
TJSSocket *tjs_socket_dial(TJSRuntime *runtime, const TJSDialRequest *request);

/* ---- For types that build on it ---- */

typedef struct TJSDialPool TJSDialPool;

typedef struct TJSDial {
    TJSSocket socket;
    const TJSCurl *curl;
    TJSDialPool *pool;
    TJSLink link; /* in the pool */
    TJSCurlJob job;
    TJSVisit *visit;            /* NULL without a session */
    struct curl_slist *headers; /* for free() */
    uint32_t timeout_ms;
    bool is_raw;
    bool is_connected;
    bool has_tls;    /* to the peer or to a proxy */
    uint8_t *record; /* TLS must be offered the same memory again after it would have blocked */
    size_t record_size;
    char error_text[CURL_ERROR_SIZE];
} TJSDial;

extern const TJSSocketType tjs_dial_type;

void tjs_dial_open(TJSSocket *socket);
ptrdiff_t tjs_dial_receive(TJSSocket *socket, uint8_t *buffer, size_t capacity);
void tjs_dial_release(TJSSocket *socket);

/* For a result other than CURLE_OK: waits for `event`, or fails the socket. */
ptrdiff_t tjs_dial_handle_error(TJSDial *dial, CURLcode result, int event);

#endif
