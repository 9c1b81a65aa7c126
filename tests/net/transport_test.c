/* A host's own transport. No request here reaches a socket. */
#include "support/host.h"

#include <stdio.h>
#include <string.h>
#include <uv.h>

#define BLOCK_SIZE 65536

typedef struct Mock {
    char log[1024];
    TJSHttpExchange *held;
    uv_thread_t thread;
    size_t flooded;
    int release_count;
} Mock;

static Mock mock;

static void note(const char *first, const char *second) {
    size_t length = strlen(mock.log);
    snprintf(mock.log + length, sizeof mock.log - length, "%s %s; ", first, second);
}

static void respond(TJSHttpExchange *exchange, int status, const char *name, const char *value, const char *body) {
    TJS_HttpRespond(exchange, status, "Fine", &(TJSHttpHeader){name, value}, 1);
    TJS_HttpWrite(exchange, body, strlen(body));
    TJS_HttpFinish(exchange);
}

static void echo(TJSHttpExchange *exchange) {
    char buffer[3];
    ptrdiff_t size;
    while ((size = TJS_HttpRead(exchange, buffer, sizeof buffer)) > 0) {
        TJS_HttpWrite(exchange, buffer, (size_t)size);
    }
    if (size != TJS_HTTP_AGAIN) {
        TJS_HttpFinish(exchange);
    }
}

static void flood(TJSHttpExchange *exchange) {
    static const char block[BLOCK_SIZE];
    while (mock.flooded < 200 * BLOCK_SIZE) {
        mock.flooded += BLOCK_SIZE;
        if (!TJS_HttpWrite(exchange, block, BLOCK_SIZE)) {
            return;
        }
    }
    TJS_HttpFinish(exchange);
}

static void respond_from_thread(void *exchange) {
    uv_sleep(5);
    respond(exchange, 200, "Content-Type", "text/javascript", "export default 'from a thread'");
}

static void resume(TJSHttpExchange *exchange, void *user) {
    (void)user;
    (TJS_HttpGetData(exchange) == &mock ? flood : echo)(exchange);
}

static bool start(TJSHttpExchange *exchange, const TJSHttpRequest *request, void *user) {
    CHECK(user == &mock);
    const char *path = strrchr(request->url, '/');
    note(request->method, request->url);
    if (strcmp(path, "/echo") == 0 || strcmp(path, "/flood") == 0) {
        TJS_HttpSetData(exchange, path[1] == 'f' ? &mock : NULL);
        TJS_HttpRespond(exchange, 200, NULL, NULL, 0);
        resume(exchange, user);
    } else if (strcmp(path, "/describe") == 0) {
        char text[256];
        snprintf(text, sizeof text, "%s=%s of %zu, %lld bytes, via %s", request->headers[0].name,
                 request->headers[0].value, request->header_count, (long long)request->body_length,
                 request->route->proxy ? request->route->proxy : "nothing");
        respond(exchange, 200, "Content-Encoding", "gzip", text);
    } else if (strcmp(path, "/moved") == 0) {
        respond(exchange, 307, "Location", "/echo", "");
    } else if (strcmp(path, "/events") == 0) {
        respond(exchange, 200, "Content-Type", "text/event-stream", "data: hi\n\n");
    } else if (strcmp(path, "/split") == 0) {
        respond(exchange, 200, "X", "a\r\nY: b", "");
    } else if (strcmp(path, "/empty") == 0) {
        TJS_HttpFinish(exchange);
    } else if (strcmp(path, "/cut") == 0) {
        TJS_HttpRespond(exchange, 200, NULL, NULL, 0);
        TJS_HttpWrite(exchange, "some", 4);
        TJS_HttpFail(exchange, 18, "the cable is out");
    } else if (strcmp(path, "/thread.js") == 0) {
        CHECK_INT(uv_thread_create(&mock.thread, respond_from_thread, exchange), 0);
    } else {
        mock.held = exchange;
    }
    return true;
}

static void cancel(TJSHttpExchange *exchange, void *user) {
    (void)user;
    note("cancel", exchange == mock.held ? "held" : "other");
    if (exchange != mock.held) {
        TJS_HttpFail(exchange, 42, "cancelled");
    }
}

static void release(void *user) {
    ((Mock *)user)->release_count++;
}

static const TJSHttpTransport transport = {
    .version = TJS_HTTP_TRANSPORT_VERSION, .start = start, .resume = resume, .cancel = cancel, .release = release};

static TJSRuntime *new_runtime(void) {
    mock = (Mock){0};
    TJSRuntime *runtime = TJS_NewRuntime();
    CHECK_INT(TJS_SetHttpTransport(runtime, &transport, &mock), 0);
    host_await(runtime, "var get = (path, init) => fetch('http://localhost/' + path, init).then((r) => r.text())"
                        "  .catch((error) => error.cause ? `${error.cause.code} ${error.cause.message}` : error)");
    return runtime;
}

static void free_runtime(TJSRuntime *runtime) {
    TJS_FreeRuntime(runtime);
    CHECK_INT(mock.release_count, 1);
}

static void it_sees_the_request_and_gives_a_decoded_body(void) {
    TJSRuntime *runtime = new_runtime();
    CHECK_TEXT(host_await(runtime, "get('describe#x')"), "Accept=*/* of 2, -1 bytes, via nothing");
    CHECK_TEXT(host_await(runtime, "get('describe', {method: 'PUT', body: new Uint8Array(3), headers: {A: 'b'},"
                                   "proxy: 'socks5h://localhost'})"),
               "A=b of 3, 3 bytes, via socks5h://localhost:1080/");
    CHECK_TEXT(mock.log, "GET http://localhost/describe; PUT http://localhost/describe; ");
    free_runtime(runtime);
}

static void the_library_follows_its_redirects(void) {
    TJSRuntime *runtime = new_runtime();
    CHECK_TEXT(host_await(runtime, "get('moved', {method: 'POST', body: 'the body'})"), "the body");
    CHECK_TEXT(mock.log, "POST http://localhost/moved; POST http://localhost/echo; ");
    free_runtime(runtime);
}

static void bodies_stream_both_ways(void) {
    TJSRuntime *runtime = new_runtime();
    CHECK_TEXT(host_await(runtime,
                          "(async () => { const {readable, writable} = new TextEncoderStream();"
                          "const writer = writable.getWriter();"
                          "const response = await fetch('http://localhost/echo',"
                          "  {method: 'POST', body: readable, duplex: 'half'});"
                          "let text = ''; writer.write('first');"
                          "for await (const part of response.textStream()) {"
                          "  text += part; if (text === 'first') { writer.write(' second'); writer.close(); } }"
                          "return text; })()"),
               "first second");

    host_await(runtime, "fetch('http://localhost/flood').then((r) => { globalThis.flood = r;"
                        "return new Promise((resolve) => setTimeout(resolve, 20)); })");
    CHECK(mock.flooded > 0 && mock.flooded <= 32 * BLOCK_SIZE);
    CHECK_TEXT(host_await(runtime, "flood.bytes().then((bytes) => bytes.length / 65536)"), "200");
    free_runtime(runtime);
}

static void everything_goes_through_it(void) {
    TJSRuntime *runtime = new_runtime();
    CHECK_TEXT(host_await(runtime, "new Promise((resolve) => { const xhr = new XMLHttpRequest();"
                                   "xhr.open('POST', 'http://localhost/echo'); xhr.send('by xhr');"
                                   "xhr.onloadend = () => resolve(xhr.response); })"),
               "by xhr");
    CHECK_TEXT(host_await(runtime,
                          "new Promise((resolve) => { const source = new EventSource('http://localhost/events');"
                          "source.onmessage = ({data}) => { source.close(); resolve(data); }; })"),
               "hi");
    CHECK_TEXT(host_await(runtime, "import('http://localhost/thread.js').then((module) => module.default)"),
               "from a thread");
    uv_thread_join(&mock.thread);
    free_runtime(runtime);
}

static void another_thread_wakes_a_host_that_polls(void) {
    TJSRuntime *runtime = new_runtime();
    CHECK_EVAL(runtime, "get('thread.js').then((text) => { globalThis.result = text; }); 0", NULL, "0");
    host_poll_until_idle(runtime);
    CHECK_EVAL(runtime, "result", NULL, "export default 'from a thread'");
    uv_thread_join(&mock.thread);
    free_runtime(runtime);
}

static void its_failures_and_mistakes_reach_the_script(void) {
    TJSRuntime *runtime = new_runtime();
    CHECK_TEXT(host_await(runtime, "get('cut')"), "18 the cable is out");
    CHECK_CONTAINS(host_await(runtime, "get('empty')"), "52 ");
    CHECK_TEXT(host_await(runtime, "get('split')"), "8 a response header holds CR, LF or NUL");
    free_runtime(runtime);
}

static void an_exchange_outlives_an_abort_and_its_runtime(void) {
    const char *sources[] = {"get('hold', {signal: AbortSignal.timeout(1)})", "get('hold', {stallTimeout: 1})",
                             "get('hold', {method: 'PUT', body: 'x'}); 0"};
    for (size_t i = 0; i < sizeof sources / sizeof *sources; i++) {
        TJSRuntime *runtime = new_runtime();
        host_await(runtime, sources[i]);
        free_runtime(runtime);
        CHECK_CONTAINS(mock.log, "cancel held; ");
        char byte;
        CHECK_INT(TJS_HttpRead(mock.held, &byte, 1), TJS_HTTP_CANCELLED);
        respond(mock.held, 200, "Too", "late", "for this");
    }
}

static void a_deadline_drops_the_snippets_request(void) {
    TJSRuntime *runtime = new_runtime();
    TJSEvalOptions options = {.version = TJS_EVAL_OPTIONS_VERSION, .timeout_ms = 300};
    JSValue promise = host_eval(runtime, "get('hold')", &options);
    CHECK(JS_IsException(TJS_Await(runtime, promise, 0)));
    CHECK_INT(host_error_kind(runtime), TJS_ERROR_TIMEOUT);
    JS_FreeValue(TJS_GetJSContext(runtime), promise);
    CHECK_CONTAINS(mock.log, "cancel held; ");
    CHECK_INT(TJS_Run(runtime), 0);
    TJS_HttpFinish(mock.held);
    free_runtime(runtime);
}

static void a_replaced_transport_finishes_its_exchanges(void) {
    TJSRuntime *runtime = new_runtime();
    CHECK_EVAL(runtime, "var pending = get('hold'); 0", NULL, "0");
    CHECK_INT(TJS_SetHttpTransport(runtime, NULL, NULL), 0);
    CHECK_INT(mock.release_count, 0);
    respond(mock.held, 200, "A", "b", "still here");
    CHECK_TEXT(host_await(runtime, "pending"), "still here");
    CHECK_INT(mock.release_count, 1);
    free_runtime(runtime);
}

static void bad_options_are_refused(void) {
    TJSRuntime *runtime = TJS_NewRuntime();
    CHECK_INT(TJS_SetHttpTransport(runtime, &(TJSHttpTransport){.version = 99, .start = start}, NULL), -1);
    CHECK_CONTAINS(host_text(runtime, JS_EXCEPTION), "version 99");
    CHECK_INT(TJS_SetHttpTransport(runtime, &(TJSHttpTransport){.version = 1}, NULL), -1);
    CHECK_CONTAINS(host_text(runtime, JS_EXCEPTION), "start");
    CHECK_INT(TJS_SetNetworkOptions(runtime, &(TJSNetworkOptions){.version = 99}), -1);
    CHECK_CONTAINS(host_text(runtime, JS_EXCEPTION), "version 99");
    TJS_FreeRuntime(runtime);
}

int main(void) {
    RUN(it_sees_the_request_and_gives_a_decoded_body);
    RUN(the_library_follows_its_redirects);
    RUN(bodies_stream_both_ways);
    RUN(everything_goes_through_it);
    RUN(another_thread_wakes_a_host_that_polls);
    RUN(its_failures_and_mistakes_reach_the_script);
    RUN(an_exchange_outlives_an_abort_and_its_runtime);
    RUN(a_deadline_drops_the_snippets_request);
    RUN(a_replaced_transport_finishes_its_exchanges);
    RUN(bad_options_are_refused);
    return check_finish();
}
