/* The HttpConnection class. */
#include "native/records.h"
#include "native/sockets_shared.h"
#include "net/server/connection.h"

#define KEY_LENGTH 24

enum {
    ON_REQUEST,
    ON_BODY,
    ON_NEWS
};

struct tjs_sockets_HttpConnection {
    TJSWatched watched;
    TJSRuntime *runtime;
    TJSHttpConnection *connection; /* NULL once it has closed or been upgraded */
};

static void stop(TJSWatched *watched) {
    tjs_sockets_HttpConnection *self = (tjs_sockets_HttpConnection *)watched;
    tjs_http_connection_free(self->connection);
    self->connection = NULL;
}

/* A handler that a limit has ended cannot answer for itself. */
static void tell_request(tjs_sockets_HttpConnection *self, const TJSHttpEvent *event) {
    tjs_sockets_RequestListener *listener = TJS_RetainCallback(self->watched.listeners[ON_REQUEST]);
    tjs_records_RequestHead *head = tjs_request_head_new(self->runtime, event->method, event->url, event->text);
    bool has_run = head && tjs_sockets_RequestListener_call(listener, head, event->has_more);
    if (!has_run && self->connection) {
        tjs_http_connection_finish(self->connection);
        tjs_http_respond(self->connection, &(TJSHttpResponse){.status = 500, .status_text = ""});
    }
    TJS_ReleaseCallback(listener);
}

static void tell_body(tjs_sockets_HttpConnection *self, const TJSHttpEvent *event) {
    tjs_sockets_BodyListener *listener = TJS_RetainCallback(self->watched.listeners[ON_BODY]);
    TJSBytes bytes = {.data = (uint8_t *)event->text.data, .length = event->text.length};
    /* A body with a piece missing must not pass for whole. */
    if (!tjs_sockets_BodyListener_call(listener, bytes, event->has_more) && self->connection) {
        tjs_http_connection_abort(self->connection);
    }
    TJS_ReleaseCallback(listener);
}

static void tell_news(tjs_sockets_HttpConnection *self, const TJSHttpEvent *event) {
    static const tjs_sockets_ConnectionNews kinds[] = {
        [TJS_HTTP_EVENT_DRAINED] = TJS_SOCKETS_CONNECTION_NEWS_DRAINED,
        [TJS_HTTP_EVENT_HANG_UP] = TJS_SOCKETS_CONNECTION_NEWS_HANG_UP,
        [TJS_HTTP_EVENT_CLOSED] = TJS_SOCKETS_CONNECTION_NEWS_CLOSED,
    };
    tjs_sockets_ConnectionListener *listener = TJS_RetainCallback(self->watched.listeners[ON_NEWS]);
    if (event->kind == TJS_HTTP_EVENT_CLOSED) {
        tjs_watched_close(&self->watched); /* its reason is static text */
    }
    tjs_sockets_ConnectionListener_call(listener, kinds[event->kind], TJS_String(event->text.data));
    TJS_ReleaseCallback(listener);
}

static void on_news(void *user) {
    tjs_sockets_HttpConnection *self = user;
    if (!self->watched.listeners[ON_NEWS]) {
        return;
    }
    TJSHttpEvent event = tjs_http_connection_step(self->connection);
    if (event.kind == TJS_HTTP_EVENT_REQUEST) {
        tell_request(self, &event);
    } else if (event.kind == TJS_HTTP_EVENT_BODY) {
        tell_body(self, &event);
    } else if (event.kind != TJS_HTTP_EVENT_NOTHING) {
        tell_news(self, &event);
    }
}

tjs_sockets_HttpConnection *tjs_sockets_HttpConnection_new(TJSCall *call, tjs_sockets_Socket *socket,
                                                           uint32_t max_header_size, uint32_t idle_timeout) {
    tjs_sockets_HttpConnection *self = tjs_watched_new(call, sizeof *self, stop);
    TJSSocket *taken = self ? tjs_take_socket(socket) : NULL;
    if (taken) {
        self->runtime = TJS_GetCallRuntime(call);
        self->connection =
            tjs_http_connection_new(taken, &(TJSHttpLimits){max_header_size, idle_timeout}, on_news, self);
    }
    if (self && !self->connection) {
        tjs_watched_free(&self->watched);
        TJS_FailOutOfMemory(call);
        return NULL;
    }
    return self;
}

void tjs_sockets_HttpConnection_finalize(TJSCall *call, tjs_sockets_HttpConnection *self) {
    (void)call;
    tjs_watched_free(&self->watched);
}

void tjs_sockets_HttpConnection_watch(TJSCall *call, tjs_sockets_HttpConnection *self,
                                      tjs_sockets_RequestListener *on_request, tjs_sockets_BodyListener *on_body,
                                      tjs_sockets_ConnectionListener *on_news) {
    (void)call;
    tjs_watched_listen(&self->watched, on_request, on_body, on_news);
}

void tjs_sockets_HttpConnection_ask_for_body(TJSCall *call, tjs_sockets_HttpConnection *self) {
    (void)call;
    if (self->connection) {
        tjs_http_ask_for_body(self->connection);
    }
}

void tjs_sockets_HttpConnection_set_paused(TJSCall *call, tjs_sockets_HttpConnection *self, bool is_paused) {
    (void)call;
    if (self->connection) {
        tjs_http_set_paused(self->connection, is_paused);
    }
}

void tjs_sockets_HttpConnection_await_hang_up(TJSCall *call, tjs_sockets_HttpConnection *self) {
    (void)call;
    if (self->connection) {
        tjs_http_await_hang_up(self->connection);
    }
}

void tjs_sockets_HttpConnection_finish(TJSCall *call, tjs_sockets_HttpConnection *self) {
    (void)call;
    if (self->connection) {
        tjs_http_connection_finish(self->connection);
    }
}

void tjs_sockets_HttpConnection_abort(TJSCall *call, tjs_sockets_HttpConnection *self) {
    (void)call;
    if (self->connection) {
        tjs_http_connection_abort(self->connection);
    }
}

/* ---- Responses ---- */

static tjs_sockets_WriteResult check_write(TJSCall *call, TJSHttpWriteResult result) {
    if (result == TJS_HTTP_WRITE_NO_MEMORY) {
        TJS_FailOutOfMemory(call);
    } else if (result == TJS_HTTP_WRITE_WRONG_LENGTH) {
        TJS_Fail(call, "TypeError", NULL, "the response's body is not as long as its Content-Length says");
    } else if (result != TJS_HTTP_WRITE_OVER) {
        return result == TJS_HTTP_WRITE_FULL ? TJS_SOCKETS_WRITE_RESULT_FULL : TJS_SOCKETS_WRITE_RESULT_READY;
    }
    return TJS_SOCKETS_WRITE_RESULT_OVER;
}

bool tjs_sockets_HttpConnection_respond(TJSCall *call, tjs_sockets_HttpConnection *self, tjs_records_ResponseHead *head,
                                        tjs_sockets_ResponseBody body) {
    TJSHttpResponse response = {
        .status = head->status,
        .is_streamed = body.tag == TJS_SOCKETS_RESPONSE_BODY_BOOLEAN && body.as.boolean,
    };
    response.headers = tjs_record_wire_headers(call, &head->headers, &response.header_count);
    response.status_text = head->status_text ? head->status_text : ""; /* a fetched head has it only now */
    if (body.tag == TJS_SOCKETS_RESPONSE_BODY_STRING) {
        response.body = (const uint8_t *)body.as.string.data;
        response.body_size = body.as.string.length;
    } else if (body.tag == TJS_SOCKETS_RESPONSE_BODY_UINT8_ARRAY) {
        response.body = body.as.uint8_array.data;
        response.body_size = body.as.uint8_array.length;
    }
    return self->connection && !TJS_HasFailed(call) &&
           check_write(call, tjs_http_respond(self->connection, &response)) != TJS_SOCKETS_WRITE_RESULT_OVER;
}

tjs_sockets_WriteResult tjs_sockets_HttpConnection_write(TJSCall *call, tjs_sockets_HttpConnection *self,
                                                         TJSBytes bytes) {
    TJSHttpConnection *connection = self->connection;
    return check_write(call, connection ? tjs_http_write(connection, bytes.data, bytes.length) : TJS_HTTP_WRITE_OVER);
}

void tjs_sockets_HttpConnection_end(TJSCall *call, tjs_sockets_HttpConnection *self) {
    if (self->connection) {
        check_write(call, tjs_http_end(self->connection));
    }
}

tjs_sockets_WebSocket *tjs_sockets_HttpConnection_upgrade(TJSCall *call, tjs_sockets_HttpConnection *self,
                                                          TJSString key, tjs_records_HeaderList *headers,
                                                          tjs_sockets_WebSocketLimits limits) {
    size_t count;
    const TJSHttpHeader *given = tjs_record_wire_headers(call, headers, &count);
    TJSHttpHeader *all = TJS_Alloc(call, count + 2, sizeof *all);
    if (!self->connection || key.length != KEY_LENGTH || TJS_HasFailed(call)) {
        return NULL;
    }
    char accept[TJS_ACCEPT_KEY_SIZE];
    tjs_websocket_accept_key(key.data, accept);
    all[0] = (TJSHttpHeader){"Upgrade", "websocket"};
    all[1] = (TJSHttpHeader){"Sec-WebSocket-Accept", accept};
    for (size_t i = 0; i < count; i++) {
        all[i + 2] = given[i];
    }
    TJSSocket *socket = tjs_http_upgrade(self->connection, all, count + 2);
    if (!socket) {
        return NULL;
    }
    tjs_watched_close(&self->watched);
    return tjs_serve_websocket(call, socket, limits);
}
