/* The WebSocket class. */
#include "native/http_arguments.h"
#include "native/records.h"
#include "native/sockets_shared.h"

enum {
    ON_MESSAGE,
    ON_NEWS
};

struct tjs_sockets_WebSocket {
    TJSWatched watched;
    TJSWebSocket *websocket; /* NULL once stopped */
    bool is_tunnel;
};

static void stop(TJSWatched *watched) {
    tjs_sockets_WebSocket *self = (tjs_sockets_WebSocket *)watched;
    tjs_websocket_free(self->websocket);
    self->websocket = NULL;
}

static bool tell_message(const TJSWatched *watched, const TJSWebSocketEvent *event) {
    tjs_sockets_Message message = {.tag = TJS_SOCKETS_MESSAGE_STRING};
    if (event->kind == TJS_WEBSOCKET_TEXT) {
        message.as.string = (TJSString){(const char *)event->data, event->size};
    } else {
        message.tag = TJS_SOCKETS_MESSAGE_ARRAY_BUFFER;
        message.as.array_buffer = (TJSBytes){.data = (uint8_t *)event->data, .length = event->size};
    }
    return tjs_sockets_MessageListener_call(watched->listeners[ON_MESSAGE], message);
}

static void tell_news(TJSWatched *watched, const TJSWebSocketEvent *event) {
    static const tjs_sockets_WebSocketNewsKind kinds[] = {
        [TJS_WEBSOCKET_OPEN] = TJS_SOCKETS_WEB_SOCKET_NEWS_KIND_OPEN,
        [TJS_WEBSOCKET_DRAINED] = TJS_SOCKETS_WEB_SOCKET_NEWS_KIND_DRAINED,
        [TJS_WEBSOCKET_CLOSING] = TJS_SOCKETS_WEB_SOCKET_NEWS_KIND_CLOSING,
        [TJS_WEBSOCKET_CLOSED] = TJS_SOCKETS_WEB_SOCKET_NEWS_KIND_CLOSED,
    };
    tjs_sockets_WebSocketNews news = {
        .kind = kinds[event->kind],
        .text = {event->data ? (const char *)event->data : "", event->size},
        .close_code = event->close_code,
        .failure = tjs_describe_failure(event->error),
    };
    tjs_sockets_WebSocketListener *listener = TJS_RetainCallback(watched->listeners[ON_NEWS]);
    if (event->kind == TJS_WEBSOCKET_CLOSED) {
        tjs_watched_listen(watched, NULL, NULL, NULL);
    }
    tjs_sockets_WebSocketListener_call(listener, news);
    TJS_ReleaseCallback(listener);
}

static void on_news(void *user) {
    tjs_sockets_WebSocket *self = user;
    if (!self->watched.listeners[ON_NEWS]) {
        return;
    }
    TJSWebSocketEvent event = tjs_websocket_step(self->websocket);
    if (event.kind == TJS_WEBSOCKET_TEXT || event.kind == TJS_WEBSOCKET_BINARY) {
        bool is_tunnel = self->is_tunnel;
        if (!tell_message(&self->watched, &event) && is_tunnel && self->websocket) {
            tjs_websocket_abort(self->websocket); /* or a stream would go on with a gap in it */
        }
    } else if (event.kind != TJS_WEBSOCKET_NOTHING) {
        tell_news(&self->watched, &event);
    }
}

static TJSWebSocketLimits to_limits(tjs_sockets_WebSocketLimits limits) {
    return (TJSWebSocketLimits){limits.max_message_size, limits.close_timeout};
}

static tjs_sockets_WebSocket *keep_if_made(TJSCall *call, tjs_sockets_WebSocket *self) {
    if (!self->websocket) {
        tjs_watched_free(&self->watched);
        TJS_FailOutOfMemory(call);
        return NULL;
    }
    return self;
}

tjs_sockets_WebSocket *tjs_sockets_WebSocket_new(TJSCall *call, tjs_sockets_WebSocketRequest request) {
    static const TJSFrameChoice choices[] = {
        [TJS_SOCKETS_FRAME_CHOICE_AUTO] = TJS_FRAMES_BEST,
        [TJS_SOCKETS_FRAME_CHOICE_CURL] = TJS_FRAMES_CURL,
        [TJS_SOCKETS_FRAME_CHOICE_BUILTIN] = TJS_FRAMES_BUILTIN,
    };
    TJSWebSocketRequest converted = {
        .url = request.url.data,
        .protocols = request.protocols.data,
        .connect_timeout_ms = request.connect_timeout,
        .frames = choices[request.frames],
        .limits = to_limits(request.limits),
    };
    converted.headers = tjs_record_wire_headers(call, request.headers, &converted.header_count);
    if (strncmp(converted.url, "ws:", strlen("ws:")) != 0 && strncmp(converted.url, "wss:", strlen("wss:")) != 0) {
        TJS_Fail(call, "TypeError", NULL, "the URL is not ws: or wss:");
    }
    if (request.route.has_value) {
        converted.route = TJS_TO_HTTP_ROUTE(request.route.value);
        converted.session = TJS_TO_SESSION_OPTIONS(request.route.value);
    }
    tjs_sockets_WebSocket *self = tjs_watched_new(call, sizeof *self, stop);
    if (!self) {
        return NULL;
    }
    self->websocket = tjs_websocket_connect(TJS_GetCallRuntime(call), &converted, on_news, self);
    return keep_if_made(call, self);
}

tjs_sockets_WebSocket *tjs_serve_websocket(TJSCall *call, TJSSocket *socket, tjs_sockets_WebSocketLimits limits) {
    tjs_sockets_WebSocket *self = tjs_watched_new(call, sizeof *self, stop);
    if (!self) {
        tjs_socket_close(socket);
        return NULL;
    }
    TJSWebSocketLimits converted = to_limits(limits);
    self->websocket = tjs_websocket_serve(socket, &converted, on_news, self);
    return keep_if_made(call, self);
}

void tjs_sockets_WebSocket_finalize(TJSCall *call, tjs_sockets_WebSocket *self) {
    (void)call;
    tjs_watched_free(&self->watched);
}

void tjs_sockets_WebSocket_watch(TJSCall *call, tjs_sockets_WebSocket *self, tjs_sockets_MessageListener *on_message,
                                 tjs_sockets_WebSocketListener *on_news) {
    (void)call;
    tjs_watched_listen(&self->watched, on_message, on_news, NULL);
}

void tjs_sockets_WebSocket_send_text(TJSCall *call, tjs_sockets_WebSocket *self, TJSString text) {
    if (self->websocket && !tjs_websocket_send(self->websocket, true, (const uint8_t *)text.data, text.length)) {
        TJS_FailOutOfMemory(call);
    }
}

void tjs_sockets_WebSocket_send_binary(TJSCall *call, tjs_sockets_WebSocket *self, TJSBytes bytes) {
    if (self->websocket && !tjs_websocket_send(self->websocket, false, bytes.data, bytes.length)) {
        TJS_FailOutOfMemory(call);
    }
}

double tjs_sockets_WebSocket_get_buffered_amount(TJSCall *call, tjs_sockets_WebSocket *self) {
    (void)call;
    return self->websocket ? (double)tjs_websocket_buffered_size(self->websocket) : 0;
}

void tjs_sockets_WebSocket_await_drain(TJSCall *call, tjs_sockets_WebSocket *self) {
    (void)call;
    if (self->websocket) {
        tjs_websocket_await_drain(self->websocket);
    }
}

void tjs_sockets_WebSocket_set_paused(TJSCall *call, tjs_sockets_WebSocket *self, bool is_paused) {
    (void)call;
    if (self->websocket) {
        tjs_websocket_set_paused(self->websocket, is_paused);
    }
}

void tjs_sockets_WebSocket_become_tunnel(TJSCall *call, tjs_sockets_WebSocket *self, bool is_in_background) {
    (void)call;
    self->is_tunnel = true;
    tjs_watched_disown(&self->watched);
    if (self->websocket && is_in_background) {
        tjs_websocket_move_to_background(self->websocket);
    }
}

void tjs_sockets_WebSocket_close(TJSCall *call, tjs_sockets_WebSocket *self, uint16_t code, TJSString reason) {
    (void)call;
    if (self->websocket) {
        tjs_websocket_close(self->websocket, code, reason.data, reason.length);
    }
}

void tjs_sockets_WebSocket_abort(TJSCall *call, tjs_sockets_WebSocket *self) {
    (void)call;
    if (self->websocket) {
        tjs_websocket_abort(self->websocket);
    }
}
