/* The Session and CookieJar classes. */
#include "native/curl_shared.h"
#include "native/http_arguments.h"

#include <stdlib.h>

struct tjs_curl_CookieJar {
    TJSCookieJar *jar;
};

struct tjs_curl_Session {
    tjs_http_Gateway gateway;
    TJSSession *session;
};

/* They are the session's, which may outlive the script's object. */
typedef struct Listeners {
    tjs_curl_TraceListener *on_trace;
    tjs_curl_PipeTaker *on_pipe;
} Listeners;

/* ---- CookieJar ---- */

tjs_curl_CookieJar *tjs_curl_CookieJar_new(TJSCall *call, tjs_curl_StringArray lines) {
    const TJSCurl *curl = tjs_require_curl(call);
    TJSCookieJar *jar = curl ? tjs_cookie_jar_new(TJS_GetCallRuntime(call), curl) : NULL;
    size_t count = 0;
    while (jar && count < lines.length && tjs_cookie_jar_add(jar, lines.items[count].data)) {
        count++;
    }
    tjs_curl_CookieJar *self = jar && count == lines.length ? malloc(sizeof *self) : NULL;
    if (!self) {
        tjs_cookie_jar_release(jar);
        TJS_FailOutOfMemory(call);
        return NULL;
    }
    self->jar = jar;
    return self;
}

void tjs_curl_CookieJar_finalize(TJSCall *call, tjs_curl_CookieJar *self) {
    (void)call;
    tjs_cookie_jar_release(self->jar);
    free(self);
}

TJSBytes tjs_curl_CookieJar_list(TJSCall *call, tjs_curl_CookieJar *self) {
    char *text = tjs_cookie_jar_export(self->jar);
    if (!text || !TJS_Defer(call, free, text)) {
        TJS_FailOutOfMemory(call);
        return (TJSBytes){0};
    }
    return (TJSBytes){.data = (uint8_t *)text, .length = strlen(text)};
}

/* ---- Session ---- */

static void tell_trace(void *listeners, const uint8_t *text, size_t size) {
    tjs_curl_TraceListener_call(((Listeners *)listeners)->on_trace,
                                (TJSBytes){.data = (uint8_t *)text, .length = size});
}

static void tell_pipe(void *listeners, TJSPipe *pipe) {
    tjs_curl_Pipe *wrapped = tjs_wrap_pipe(pipe);
    if (wrapped) {
        tjs_curl_PipeTaker_call(((Listeners *)listeners)->on_pipe, wrapped);
    }
}

static void free_listeners(void *pointer) {
    Listeners *listeners = pointer;
    TJS_ReleaseCallback(listeners->on_trace);
    TJS_ReleaseCallback(listeners->on_pipe);
    free(listeners);
}

tjs_curl_Session *tjs_curl_Session_new(TJSCall *call, uint32_t group, tjs_curl_TraceListener *on_trace,
                                       tjs_curl_CookieJar *jar, tjs_curl_PipeTaker *on_pipe) {
    tjs_curl_Session *self = calloc(1, sizeof *self);
    Listeners *listeners = calloc(1, sizeof *listeners);
    TJSSessionOwner owner = {tell_trace, on_pipe ? tell_pipe : NULL, free_listeners, listeners, group};
    TJSSession *session =
        self && listeners ? tjs_session_new(TJS_GetCallRuntime(call), &owner, jar ? jar->jar : NULL) : NULL;
    if (!session) {
        free(self);
        free(listeners);
        TJS_FailOutOfMemory(call);
        return NULL;
    }
    *listeners = (Listeners){TJS_RetainCallback(on_trace), TJS_RetainCallback(on_pipe)};
    self->session = session;
    self->gateway.hooks = &session->hooks.connection;
    return self;
}

void tjs_curl_Session_finalize(TJSCall *call, tjs_curl_Session *self) {
    (void)call;
    tjs_session_release(self->session);
    free(self);
}

/* Disposed of, so that a route which still names it is refused rather than taken for a direct one. */
void tjs_curl_Session_release(TJSCall *call, tjs_curl_Session *self) {
    tjs_curl_Session_dispose(TJS_GetCallRuntime(call), self);
}

void tjs_curl_Session_set_limits(TJSCall *call, tjs_curl_Session *self, uint32_t total, uint32_t idle,
                                 uint32_t per_host) {
    (void)call;
    self->session->hooks.limits = (TJSPoolLimits){total, idle, per_host};
}

void tjs_curl_abort_group(TJSCall *call, uint32_t group) {
    tjs_session_abort_group(TJS_GetCallRuntime(call), group);
}
