/* The Pipe class. */
#include "native/curl_shared.h"

#include <stdlib.h>

/* No snippet owns one: it ends when libcurl closes the connection. */
struct tjs_curl_Pipe {
    TJSPipe *pipe; /* NULL once closed */
    tjs_curl_PipeListener *listener;
    TJSDestination destination;
    uint32_t connect_timeout_ms;
    bool is_pooled;
};

static void close_pipe(tjs_curl_Pipe *self) {
    tjs_curl_PipeListener *listener = self->listener;
    tjs_pipe_free(self->pipe);
    self->pipe = NULL;
    self->listener = NULL;
    TJS_ReleaseCallback(listener);
}

static void on_news(void *user) {
    tjs_curl_Pipe *self = user;
    bool is_alarm = self->pipe->socket->is_late;
    self->pipe->socket->is_late = false;
    tjs_curl_PipeListener *listener = TJS_RetainCallback(self->listener); /* which holds `self` */
    if (!tjs_curl_PipeListener_call(listener, is_alarm) && self->pipe) {
        /* It may have lost bytes that it had read. */
        tjs_pipe_fail(self->pipe, TJS_NET_ABORTED, false, "an uncaught error stopped the tunnel");
        close_pipe(self);
    }
    TJS_ReleaseCallback(listener);
}

tjs_curl_Pipe *tjs_wrap_pipe(TJSPipe *pipe) {
    tjs_curl_Pipe *self = malloc(sizeof *self);
    if (!self) {
        tjs_pipe_fail(pipe, TJS_NET_OUT_OF_MEMORY, false, "out of memory");
        tjs_pipe_free(pipe);
        return NULL;
    }
    *self = (tjs_curl_Pipe){.pipe = pipe,
                            .destination = pipe->destination,
                            .connect_timeout_ms = pipe->session->network->options.connect_timeout_ms,
                            .is_pooled = pipe->is_pooled};
    return self;
}

void tjs_curl_Pipe_finalize(TJSCall *call, tjs_curl_Pipe *self) {
    (void)call;
    close_pipe(self);
    free(self);
}

TJSString tjs_curl_Pipe_get_host(TJSCall *call, tjs_curl_Pipe *self) {
    (void)call;
    return TJS_String(self->destination.host);
}

uint16_t tjs_curl_Pipe_get_port(TJSCall *call, tjs_curl_Pipe *self) {
    (void)call;
    return self->destination.port;
}

bool tjs_curl_Pipe_get_is_pooled(TJSCall *call, tjs_curl_Pipe *self) {
    (void)call;
    return self->is_pooled;
}

uint32_t tjs_curl_Pipe_get_connect_timeout(TJSCall *call, tjs_curl_Pipe *self) {
    (void)call;
    return self->connect_timeout_ms;
}

tjs_curl_PipeUse tjs_curl_Pipe_get_use(TJSCall *call, tjs_curl_Pipe *self) {
    (void)call;
    static const tjs_curl_PipeUse uses[] = {
        [TJS_PIPE_IDLE] = TJS_CURL_PIPE_USE_IDLE,
        [TJS_PIPE_UNAWAITED] = TJS_CURL_PIPE_USE_UNAWAITED,
        [TJS_PIPE_AWAITED] = TJS_CURL_PIPE_USE_AWAITED,
    };
    return uses[self->pipe ? tjs_pipe_use(self->pipe) : TJS_PIPE_IDLE];
}

void tjs_curl_Pipe_watch(TJSCall *call, tjs_curl_Pipe *self, tjs_curl_PipeListener *listener) {
    (void)call;
    if (self->pipe && !self->listener) {
        self->listener = TJS_RetainCallback(listener);
        tjs_socket_set_owner(self->pipe->socket, on_news, self);
    }
}

void tjs_curl_Pipe_set_alarm(TJSCall *call, tjs_curl_Pipe *self, uint32_t milliseconds) {
    (void)call;
    if (self->pipe) {
        tjs_socket_set_deadline(self->pipe->socket, milliseconds);
    }
}

tjs_curl_Content tjs_curl_Pipe_read(TJSCall *call, tjs_curl_Pipe *self) {
    (void)call;
    ptrdiff_t size = self->pipe ? tjs_socket_read(self->pipe->socket, TJS_SOCKET_READ_SIZE) : 0;
    if (size <= 0) {
        return (tjs_curl_Content){.tag = TJS_CURL_CONTENT_BOOLEAN, .as.boolean = size != TJS_SOCKET_AGAIN};
    }
    TJSBytes bytes = {.data = self->pipe->socket->scratch, .length = (size_t)size};
    return (tjs_curl_Content){.tag = TJS_CURL_CONTENT_UINT8_ARRAY, .as.uint8_array = bytes};
}

void tjs_curl_Pipe_stop_reading(TJSCall *call, tjs_curl_Pipe *self) {
    (void)call;
    if (self->pipe) {
        tjs_socket_stop_reading(self->pipe->socket);
    }
}

bool tjs_curl_Pipe_queue(TJSCall *call, tjs_curl_Pipe *self, TJSBytes bytes) {
    (void)call;
    return self->pipe && tjs_pipe_write(self->pipe, bytes.data, bytes.length);
}

double tjs_curl_Pipe_flush(TJSCall *call, tjs_curl_Pipe *self) {
    (void)call;
    return !self->pipe || tjs_socket_flush(self->pipe->socket) ? 0
                                                               : (double)tjs_queue_size(&self->pipe->socket->output);
}

void tjs_curl_Pipe_end_output(TJSCall *call, tjs_curl_Pipe *self) {
    (void)call;
    if (self->pipe) {
        tjs_socket_end_output(self->pipe->socket);
    }
}

void tjs_curl_Pipe_fail(TJSCall *call, tjs_curl_Pipe *self, tjs_curl_Failure failure) {
    (void)call;
    if (self->pipe) {
        tjs_pipe_fail(self->pipe, failure.code, failure.is_denied, failure.message.data);
    }
}

void tjs_curl_Pipe_close(TJSCall *call, tjs_curl_Pipe *self) {
    (void)call;
    close_pipe(self);
}
