/* Networking: its limits, and HTTP through the host's own stack. Part of <txiki.h>, whose rules apply. */
#ifndef TXIKI_TRANSPORT_H
#define TXIKI_TRANSPORT_H

#include <txiki.h>

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Limits and defaults ---- */

#define TJS_NETWORK_OPTIONS_VERSION 1

/* For a time-out: there is none. */
#define TJS_NO_TIMEOUT UINT32_MAX

typedef struct TJSNetworkOptions {
    int version;
    uint32_t connect_timeout_ms;   /* For the name lookup, the connection and TLS. Default: 30 s. */
    uint32_t stall_timeout_ms;     /* For a peer that is being waited for and moves no byte. Default: 300 s. */
    uint32_t max_host_connections; /* More requests than this to one host wait their turn. Default: 256. */
    size_t max_header_size;        /* Bytes in all the headers and trailers of a response. Default: 256 KiB. */
    size_t max_body_size;          /* Bytes in a body that is read whole, not streamed. Default: 1 GiB. */
    size_t max_inflated_size;      /* Bytes that decompression may add to such a body. Default: 256 MiB. */
    const char *user_agent;        /* Default: "libtxiki/" and the version. */
    const char *proxy;             /* A URL, or "" for none. Default: the environment's. Needs no permission. */
    const char *ca_file;           /* A PEM bundle. Default: SSL_CERT_FILE, or the system's. Needs no permission. */
} TJSNetworkOptions;

/* Replaces all the options, for the requests that start afterwards. The strings are copied. 0 or -1. */
TJS_EXTERN int TJS_SetNetworkOptions(TJSRuntime *runtime, const TJSNetworkOptions *options);

/* ---- Replacing the HTTP transport ---- */

/* Both are bytes as on the wire, and hold no CR or LF. */
typedef struct TJSHttpHeader {
    const char *name;
    const char *value;
} TJSHttpHeader;

typedef enum TJSHttpVersion {
    TJS_HTTP_ANY, /* HTTP/2 where TLS negotiates it, else HTTP/1.1 */
    TJS_HTTP_1_1,
    TJS_HTTP_2, /* without TLS too, by prior knowledge */
} TJSHttpVersion;

/* How a script asks to connect. A string is NULL unless asked for. All of it has passed the permission check. */
typedef struct TJSHttpRoute {
    const char *proxy;       /* a URL, or "" for a direct connection */
    const char *unix_socket; /* a path */
    const char *ca;          /* PEM text, trusted in place of the default authorities */
    const char *ca_file;
    const char *cert; /* PEM text of the client's certificate */
    const char *cert_file;
    const char *key; /* PEM text of its private key */
    const char *key_file;
    const char *passphrase; /* of the key */
    TJSHttpVersion http_version;
    bool is_insecure; /* do not verify the server's certificate */
} TJSHttpRoute;

#define TJS_HTTP_NO_BODY (-1)
#define TJS_HTTP_UNKNOWN_LENGTH (-2)

/* Only the library allocates one. */
typedef struct TJSHttpRequest {
    const char *method;
    const char *url;              /* http: or https:, with no credentials and no fragment */
    const TJSHttpHeader *headers; /* no Content-Length or Transfer-Encoding: framing is the transport's */
    size_t header_count;
    int64_t body_length; /* bytes, TJS_HTTP_NO_BODY or TJS_HTTP_UNKNOWN_LENGTH */
    const TJSHttpRoute *route;
} TJSHttpRequest;

/* One request and its response. The library follows redirects itself, with a new exchange for each. */
typedef struct TJSHttpExchange TJSHttpExchange;

#define TJS_HTTP_TRANSPORT_VERSION 1

/* The callbacks run on the runtime's thread, and must not run scripts or the loop. Only `start` is required. */
typedef struct TJSHttpTransport {
    int version;
    int reserved; /* 0 */

    /*
     * Return true to take the exchange, which you must then end, at once or later, with one call of TJS_HttpFinish()
     * or TJS_HttpFail(). Return false to leave it to libcurl. `request` is borrowed until the callback returns.
     */
    bool (*start)(TJSHttpExchange *exchange, const TJSHttpRequest *request, void *user);

    /* Go on, after TJS_HttpRead() gave TJS_HTTP_AGAIN or TJS_HttpWrite() gave false. */
    void (*resume)(TJSHttpExchange *exchange, void *user);

    /* Nobody wants the response any more. Still end the exchange; until then, calls on it are harmless. */
    void (*cancel)(TJSHttpExchange *exchange, void *user);

    /* The runtime is being freed, or this transport was replaced and its last exchange is over. */
    void (*release)(void *user);
} TJSHttpTransport;

/* Sends fetch(), XMLHttpRequest, EventSource and imports through `transport` (copied). NULL restores libcurl. 0 or -1.
 */
TJS_EXTERN int TJS_SetHttpTransport(TJSRuntime *runtime, const TJSHttpTransport *transport, void *user);

/* ---- On an exchange, from any thread, until you end it; also after its runtime has been freed ---- */

/* A pointer of the transport's own. */
TJS_EXTERN void TJS_HttpSetData(TJSHttpExchange *exchange, void *data);
TJS_EXTERN void *TJS_HttpGetData(TJSHttpExchange *exchange);

#define TJS_HTTP_AGAIN (-1)
#define TJS_HTTP_CANCELLED (-2)

/*
 * Takes up to `capacity` bytes of the request's body and returns their number: 0 at its end, TJS_HTTP_AGAIN until
 * `resume`, or TJS_HTTP_CANCELLED. A body that is no stream is all there from the start.
 */
TJS_EXTERN ptrdiff_t TJS_HttpRead(TJSHttpExchange *exchange, void *buffer, size_t capacity);

/* Gives the final status (200 to 999) and the headers, which are copied. `status_text` may be NULL. Once. */
TJS_EXTERN void TJS_HttpRespond(TJSHttpExchange *exchange, int status, const char *status_text,
                                const TJSHttpHeader *headers, size_t header_count);

/* Gives more of the response's body, already decompressed. It is always copied whole; false asks to wait for `resume`.
 */
TJS_EXTERN bool TJS_HttpWrite(TJSHttpExchange *exchange, const void *bytes, size_t size);

/*
 * Ends the exchange: the response is complete. No callback sees the exchange afterwards. To promise that, this waits
 * for one that is running on another thread, so hold no lock that your callbacks take.
 */
TJS_EXTERN void TJS_HttpFinish(TJSHttpExchange *exchange);

/* The same, with an error. Scripts see both in the error's `cause`; use libcurl's codes where one fits. */
TJS_EXTERN void TJS_HttpFail(TJSHttpExchange *exchange, int code, const char *message);

#ifdef __cplusplus
}
#endif

#endif
