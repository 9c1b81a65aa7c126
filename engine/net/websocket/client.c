/* Connects a client, and sends its handshake. */
#include "base/base64.h"
#include "base/text.h"
#include "net/connection/curl/capabilities.h"
#include "net/http/curl/header_list.h"
#include "net/http/request_headers.h"
#include "net/socket/curl_socket.h"
#include "net/websocket/state.h"

#include <stdlib.h>
#include <string.h>

#define NONCE_SIZE 16

/* Sec-WebSocket-Key and Sec-WebSocket-Protocol. */
#define HANDSHAKE_HEADER_COUNT 2

/* The handshake's request, while the socket is being set up. */
typedef struct Greeting {
    TJSWebSocket *websocket;
    const TJSNetwork *network;
    TJSRequestHeaders headers; /* checked */
} Greeting;

static TJSRequestHeaders complete_headers(Greeting *greeting, const TJSTarget *target) {
    tjs_request_headers_add_defaults(&greeting->headers, greeting->network->options.user_agent);
    return tjs_request_headers_authorize(greeting->headers, target->authorization);
}

static size_t on_header(char *line, size_t one, size_t length, void *user) {
    (void)one;
    TJSWebSocket *websocket = user;
    bool is_ok = tjs_handshake_read_line(&websocket->handshake, websocket->socket, line, length);
    return is_ok ? length : CURL_WRITEFUNC_ERROR;
}

static bool prepare_curl_request(TJSSocket *socket, TJSCurlSetter *setter, const TJSTarget *target,
                                 const char *allowed_url, void *user) {
    Greeting *greeting = user;
    TJSRequestHeaders headers = complete_headers(greeting, target);
    TJSHttpRequest request = {.headers = headers.items, .header_count = headers.count, .body_length = TJS_HTTP_NO_BODY};
    struct curl_slist *lines = tjs_curl_new_header_list(&request, /* has_jar */ false, /* may_use_proxy */ true);
    ((TJSCurlSocket *)socket)->headers = lines;
    TJS_CURL_SET(setter, CURLOPT_URL, allowed_url);
    TJS_CURL_SET(setter, CURLOPT_CONNECT_ONLY, 2L);
    TJS_CURL_SET(setter, CURLOPT_WS_OPTIONS, TJS_CURLWS_NOAUTOPONG);
    TJS_CURL_SET(setter, CURLOPT_HTTPHEADER, lines);
    TJS_CURL_SET(setter, CURLOPT_HEADERFUNCTION, on_header);
    TJS_CURL_SET(setter, CURLOPT_HEADERDATA, greeting->websocket);
    return lines;
}

static bool queue_request(TJSSocket *socket, TJSCurlSetter *setter, const TJSTarget *target, const char *allowed_url,
                          void *user) {
    (void)setter;
    (void)allowed_url;
    TJSRequestHeaders headers = complete_headers(user, target);
    const TJSUrl *url = &target->parsed;
    TJSText text = {0};
    tjs_text_append_string(&text, "GET ");
    tjs_text_append(&text, url->href + url->path_start, url->fragment_start - url->path_start);
    tjs_text_append_string(&text, " HTTP/1.1\r\n");
    if (!tjs_request_headers_find(&headers, "host")) {
        TJSUrlText host = tjs_url_get(url, TJS_URL_HOST);
        tjs_text_printf(&text, "Host: %.*s\r\n", (int)host.length, host.data);
    }
    for (size_t i = 0; i < headers.count; i++) {
        tjs_text_printf(&text, "%s: %s\r\n", headers.items[i].name, headers.items[i].value);
    }
    tjs_text_append_string(&text, "Upgrade: websocket\r\nConnection: Upgrade\r\nSec-WebSocket-Version: 13\r\n\r\n");
    bool is_queued = !text.has_failed && tjs_socket_queue(socket, tjs_text_bytes(&text), text.length);
    tjs_text_free(&text);
    return is_queued;
}

static bool is_secure(const TJSWebSocketRequest *request) {
    return strncmp(request->url, "wss:", strlen("wss:")) == 0;
}

/* A socket that has failed before it could try to connect. Frees `error`. */
static TJSSocket *new_failed_socket(TJSRuntime *runtime, TJSNetError *error) {
    TJSSocket *socket = tjs_socket_new(runtime, &tjs_curl_socket_type);
    if (socket) {
        tjs_socket_fail_with(socket, error);
    }
    tjs_net_error_free(error);
    return socket;
}

static TJSSocket *connect_socket(Greeting *greeting, const TJSWebSocketRequest *request, bool is_curls) {
    TJSRuntime *runtime = greeting->network->runtime;
    TJSNetError error = {0};
    int64_t body_size = 0;
    if (!tjs_request_headers_check(&greeting->headers, &body_size, &error)) {
        return new_failed_socket(runtime, &error);
    }
    char *url = tjs_format("http%s", request->url + strlen("ws"));
    TJSCurlSocketRequest socket_request = {
        .url = url,
        .scheme = is_secure(request) ? "wss" : "ws",
        .route = request->route,
        .session = request->session,
        .timeout_ms = request->connect_timeout_ms,
        .type = is_curls ? &tjs_curl_frames_type : &tjs_curl_socket_type,
        .prepare = is_curls ? prepare_curl_request : queue_request,
        .user = greeting,
    };
    TJSSocket *socket = url ? tjs_curl_socket_connect(runtime, &socket_request) : NULL;
    free(url);
    return socket;
}

static TJSSocket *start_handshake(TJSWebSocket *websocket, const TJSNetwork *network,
                                  const TJSWebSocketRequest *request, bool is_curls) {
    uint8_t nonce[NONCE_SIZE];
    if (uv_random(NULL, NULL, nonce, sizeof nonce, 0, NULL) != 0) {
        return NULL;
    }
    char key[TJS_BASE64_SIZE(NONCE_SIZE)];
    tjs_base64_encode(key, nonce, sizeof nonce);
    tjs_websocket_accept_key(key, websocket->handshake.accept);

    TJSHttpHeader *items =
        calloc(request->header_count + HANDSHAKE_HEADER_COUNT + TJS_ADDED_HEADER_COUNT, sizeof *items);
    if (!items) {
        return NULL;
    }
    size_t count = 0;
    for (; count < request->header_count; count++) {
        items[count] = request->headers[count];
    }
    items[count++] = (TJSHttpHeader){"Sec-WebSocket-Key", key};
    if (*request->protocols) {
        items[count++] = (TJSHttpHeader){"Sec-WebSocket-Protocol", request->protocols};
    }
    TJSSocket *socket = connect_socket(&(Greeting){websocket, network, {items, count}}, request, is_curls);
    free(items);
    return socket;
}

TJSWebSocket *tjs_websocket_connect(TJSRuntime *runtime, const TJSWebSocketRequest *request, TJSSocketCallback *on_news,
                                    void *user) {
    const TJSNetwork *network = tjs_network(runtime);
    TJSWebSocket *websocket = network ? tjs_websocket_new(runtime, &request->limits) : NULL;
    if (!websocket) {
        return NULL;
    }
    /*
     * Without TLS, curl_ws_recv() goes on reading into its own buffer for as long as a fast server keeps the socket
     * full (seen in 8.21), which is outside every limit of ours. With TLS it stops at the end of a record.
     */
    bool wants_curls = request->frames == TJS_FRAMES_CURL || (request->frames == TJS_FRAMES_BEST && is_secure(request));
    bool is_curls = wants_curls && tjs_curl_has_frames();
    websocket->is_client = true;
    websocket->frames.receive = is_curls ? tjs_curl_frames_receive : tjs_codec_receive;
    websocket->frames.adds_mask = !is_curls;
    websocket->handshake.max_size = network->options.max_header_size;
    websocket->handshake.offered_protocols = strdup(request->protocols);
    if (request->frames == TJS_FRAMES_CURL && !is_curls) {
        TJSNetError error = {.code = TJS_NET_NOT_BUILT_IN, .message = TJS_CURL_NO_WEBSOCKETS_MESSAGE};
        websocket->socket = new_failed_socket(runtime, &error);
    } else {
        websocket->socket = start_handshake(websocket, network, request, is_curls);
    }
    if (!websocket->socket || !websocket->handshake.offered_protocols) {
        tjs_websocket_free(websocket);
        return NULL;
    }
    tjs_socket_set_owner(websocket->socket, on_news, user);
    return websocket;
}
