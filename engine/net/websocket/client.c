/* Connects a client, and sends its handshake. */
#include "base/base64.h"
#include "base/text.h"
#include "net/socket/curl_socket.h"
#include "net/websocket/state.h"

#include <stdlib.h>
#include <string.h>

#define NONCE_SIZE 16

/* libcurl's CURLWS_NOAUTOPONG, which older headers lack. */
#define LEAVE_PINGS_TO_US (1L << 1)

static size_t on_header(char *line, size_t one, size_t length, void *user) {
    (void)one;
    TJSWebSocket *websocket = user;
    bool is_ok = tjs_handshake_read_line(&websocket->handshake, websocket->socket, line, length);
    return is_ok ? length : CURL_WRITEFUNC_ERROR;
}

static bool prepare_curl_request(TJSSocket *socket, TJSCurlSetter *setter, const TJSDialHead *head, void *user) {
    TJSDial *dial = (TJSDial *)socket;
    TJSHttpRequest request = {
        .headers = head->headers, .header_count = head->header_count, .body_length = TJS_HTTP_NO_BODY};
    dial->headers = tjs_curl_new_header_list(&request, /* has_jar */ false, /* may_use_proxy */ true);
    TJS_CURL_SET(setter, CURLOPT_URL, head->target);
    TJS_CURL_SET(setter, CURLOPT_CONNECT_ONLY, 2L);
    TJS_CURL_SET(setter, CURLOPT_WS_OPTIONS, LEAVE_PINGS_TO_US);
    TJS_CURL_SET(setter, CURLOPT_HTTPHEADER, dial->headers);
    TJS_CURL_SET(setter, CURLOPT_HEADERFUNCTION, on_header);
    TJS_CURL_SET(setter, CURLOPT_HEADERDATA, user);
    return dial->headers;
}

static bool queue_request(TJSSocket *socket, TJSCurlSetter *setter, const TJSDialHead *head, void *user) {
    (void)setter;
    (void)user;
    const TJSUrl *url = head->url;
    TJSText text = {0};
    tjs_text_append_string(&text, "GET ");
    tjs_text_append(&text, url->href + url->path_start, url->fragment_start - url->path_start);
    tjs_text_append_string(&text, " HTTP/1.1\r\n");
    if (!tjs_http_find_header(head->headers, head->header_count, "host")) {
        TJSUrlText host = tjs_url_get(url, TJS_URL_HOST);
        tjs_text_printf(&text, "Host: %.*s\r\n", (int)host.length, host.data);
    }
    for (size_t i = 0; i < head->header_count; i++) {
        tjs_text_printf(&text, "%s: %s\r\n", head->headers[i].name, head->headers[i].value);
    }
    tjs_text_append_string(&text, "Upgrade: websocket\r\nConnection: Upgrade\r\nSec-WebSocket-Version: 13\r\n\r\n");
    bool is_queued = !text.has_failed && tjs_socket_queue(socket, tjs_text_bytes(&text), text.length);
    tjs_text_free(&text);
    return is_queued;
}

static bool is_secure(const TJSWebSocketRequest *request) {
    return strncmp(request->url, "wss:", strlen("wss:")) == 0;
}

static TJSSocket *dial(TJSRuntime *runtime, TJSWebSocket *websocket, const TJSWebSocketRequest *request,
                       bool is_curls) {
    uint8_t nonce[NONCE_SIZE];
    char key[TJS_BASE64_SIZE(NONCE_SIZE)];
    TJSText text = {0};
    tjs_text_append_string(&text, "http");
    tjs_text_append_string(&text, request->url + strlen("ws"));
    char *url = tjs_text_finish(&text);
    TJSHttpHeader *headers = calloc(request->header_count + 2, sizeof *headers);
    TJSSocket *socket = NULL;
    if (url && headers && uv_random(NULL, NULL, nonce, sizeof nonce, 0, NULL) == 0) {
        size_t count = 0;
        for (; count < request->header_count; count++) {
            headers[count] = request->headers[count];
        }
        tjs_base64_encode(key, nonce, sizeof nonce);
        tjs_websocket_accept_key(key, websocket->handshake.accept);
        headers[count++] = (TJSHttpHeader){"Sec-WebSocket-Key", key};
        if (*request->protocols) {
            headers[count++] = (TJSHttpHeader){"Sec-WebSocket-Protocol", request->protocols};
        }
        TJSDialRequest dial_request = {
            .url = url,
            .scheme = is_secure(request) ? "wss" : "ws",
            .headers = headers,
            .header_count = count,
            .route = request->route,
            .detour = request->detour,
            .timeout_ms = request->connect_timeout_ms,
            .type = is_curls ? &tjs_curl_frames_type : &tjs_dial_type,
            .prepare = is_curls ? prepare_curl_request : queue_request,
            .user = websocket,
        };
        socket = tjs_socket_dial(runtime, &dial_request);
    }
    free(url);
    free(headers);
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
        websocket->socket = tjs_socket_new(runtime, &tjs_dial_type);
        if (websocket->socket) {
            tjs_socket_fail(websocket->socket, TJS_NET_NOT_BUILT_IN, "libcurl is older than 8.16 or lacks WebSockets");
        }
    } else {
        websocket->socket = dial(runtime, websocket, request, is_curls);
    }
    if (!websocket->socket || !websocket->handshake.offered_protocols) {
        tjs_websocket_free(websocket);
        return NULL;
    }
    tjs_socket_set_owner(websocket->socket, on_news, user);
    return websocket;
}
