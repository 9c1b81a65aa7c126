/* tjs:curl from the host's side. */
#include "support/host.h"

#include <txiki/transport.h>

#include <stdio.h>
#include <string.h>

/*
 * One server is all the peers. At /wisp/ it answers every packet with a response, and at /silent/ it says nothing. At
 * /flood/ it answers with 4 MiB, as a wsproxy server. Its plain responses each set 40 new cookies.
 */
static const char PRELUDE[] =
    "var libcurl, count = 0, ignore = () => {}, encode = (text) => new TextEncoder().encode(text);"
    "var server = tjs.serve({"
    "  fetch: (request, {server}) => server.upgrade(request, {data: request.url.split('/')[3]}) ? undefined"
    "    : new Response('direct', {headers: Array.from({length: 40},"
    "        () => ['Set-Cookie', `c${count++}=${'x'.repeat(4000)}; Path=/elsewhere`])}),"
    "  websocket: {"
    "    open: (socket) => socket.data === 'wisp' && socket.sendBinary(new Uint8Array([3, 0, 0, 0, 0, 99, 0, 0, 0])),"
    "    message(socket, bytes) {"
    "      if (socket.data === 'flood') {"
    "        socket.sendBinary(encode('HTTP/1.1 200 OK\\r\\n\\r\\n'));"
    "        for (let i = 0; i < 64; i++) socket.sendBinary(new Uint8Array(1 << 16));"
    "        socket.close();"
    "      } else if (socket.data === 'wisp' && bytes[0] === 2) {"
    "        const response = encode('HTTP/1.1 200 OK\\r\\nContent-Length: 9\\r\\n\\r\\ntunnelled');"
    "        socket.sendBinary(new Uint8Array([...bytes.slice(0, 5), ...response]));"
    "      } } } });"
    "var origin = `http://127.0.0.1:${server.port}`, through = (path) => libcurl.set_websocket(`${origin}/${path}/`);"
    "var describe = (cause) => `${cause.name} ${cause.code} ${cause.message}`;"
    "var get = (client = libcurl) => client.fetch(origin).then((r) => r.text()).catch((e) => describe(e.cause ?? e));"
    "var ending = (socket) => new Promise((done) => socket.onerror = (_, cause) => done(describe(cause)));"
    "import('tjs:curl').then((module) => { libcurl = module.libcurl; libcurl.logger = ignore; return 'ready' })";

static TJSRuntime *new_runtime(TJSNetworkOptions network) {
    TJSRuntime *runtime = TJS_NewRuntimeOptions(&(TJSRunOptions){.allow = TJS_ALLOW_NET});
    CHECK_INT(TJS_SetNetworkOptions(runtime, &network), 0);
    CHECK_TEXT(host_await(runtime, PRELUDE), "ready");
    return runtime;
}

typedef struct Asked {
    char targets[512];
    const char *refused; /* the start of a target */
} Asked;

/* Notes each target without its port. */
static bool decide(TJSRuntime *runtime, uint32_t access, const char *target, void *user) {
    (void)runtime;
    (void)access;
    Asked *asked = user;
    const char *port = strrchr(target, ':');
    size_t length = strlen(asked->targets);
    snprintf(asked->targets + length, sizeof asked->targets - length, "%.*s%s ", (int)(port - target), target,
             port + strspn(port, ":0123456789"));
    return strncmp(target, asked->refused, strlen(asked->refused)) != 0;
}

static void asks_about_the_destination_and_the_tunnel(void) {
    static const struct {
        const char *source;
        const char *refused;
        const char *targets;
    } cases[] = {
        {"through('wisp'); get()", "http:", "http://127.0.0.1/ "},
        {"through('wisp'); get()", "ws:", "http://127.0.0.1/ ws://127.0.0.1/wisp/ "},
        {"ending(new libcurl.TLSSocket('0x7f.1', server.port))", "tcp:", "tcp://127.0.0.1 "},
        {"through('wisp'); ending(new libcurl.TLSSocket('::1', server.port))", "tcp:", "tcp://[::1] "},
        {"through('wisp'); ending(new libcurl.TLSSocket('LOCALHOST', server.port))",
         "ws:", "tcp://localhost ws://127.0.0.1/wisp/ "},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        TJSRuntime *runtime = new_runtime((TJSNetworkOptions){0});
        Asked asked = {.refused = cases[i].refused};
        TJS_SetPermissionCallback(runtime, decide, &asked);
        CHECK_CONTAINS(host_await(runtime, cases[i].source), "NotAllowedError 9 ");
        CHECK_TEXT(asked.targets, cases[i].targets);
        TJS_FreeRuntime(runtime);
    }
}

static bool answer_from_host(TJSHttpExchange *exchange, const TJSHttpRequest *request, void *user) {
    (void)request;
    (void)user;
    TJS_HttpRespond(exchange, 200, "OK", NULL, 0);
    TJS_HttpWrite(exchange, "host", 4);
    TJS_HttpFinish(exchange);
    return true;
}

static void passes_over_the_hosts_transport(void) {
    TJSRuntime *runtime = new_runtime((TJSNetworkOptions){0});
    CHECK_INT(TJS_SetHttpTransport(runtime, &(TJSHttpTransport){.start = answer_from_host}, NULL), 0);
    CHECK_TEXT(host_await(runtime, "get(globalThis)"), "host");
    CHECK_TEXT(host_await(runtime, "get()"), "direct");
    CHECK_TEXT(host_await(runtime, "through('wisp'); get()"), "tunnelled");
    TJS_FreeRuntime(runtime);
}

static void gives_up_on_a_silent_proxy(void) {
    TJSRuntime *runtime = new_runtime((TJSNetworkOptions){.connect_timeout_ms = 200});
    CHECK_CONTAINS(host_await(runtime, "through('silent'); get()"), "Error 28 ");
    TJS_FreeRuntime(runtime);
}

static void limits_what_a_transport_buffers(void) {
    TJSRuntime *runtime = new_runtime((TJSNetworkOptions){.max_body_size = 1 << 20});
    CHECK_TEXT(host_await(runtime, "new Promise((done) => {"
                                   "  libcurl.transport = class extends WebSocket {"
                                   "    close() { super.close(); done(); } };"
                                   "  through('flood'); globalThis.unread = libcurl.fetch(origin);"
                                   "}).then(() => unread).then(({body}) => Array.fromAsync(body))"
                                   "  .catch(({cause}) => cause.code)"),
               "63");
    TJS_FreeRuntime(runtime);
}

static void counts_cookies_against_the_memory_limit(void) {
    TJSRuntime *runtime = new_runtime((TJSNetworkOptions){0});
    CHECK_EVAL(runtime, "var session = new libcurl.HTTPSession({enable_cookies: true})", NULL, "undefined");
    size_t usage = TJS_GetMemoryUsage(runtime);
    CHECK_TEXT(host_await(runtime, "(async () => { for (let i = 0; i < 10; i++) await get(session); return count })()"),
               "400");
    JS_RunGC(JS_GetRuntime(TJS_GetJSContext(runtime)));
    size_t jar_size = (size_t)400 * 4000;
    CHECK(TJS_GetMemoryUsage(runtime) > usage + jar_size / 10 * 9);
    usage = TJS_GetMemoryUsage(runtime);
    CHECK_EVAL(runtime, "session.close(); session = undefined", NULL, "undefined");
    JS_RunGC(JS_GetRuntime(TJS_GetJSContext(runtime)));
    CHECK(TJS_GetMemoryUsage(runtime) < usage - jar_size / 10 * 9);
    TJS_FreeRuntime(runtime);
}

static void the_tunnel_outlives_the_snippet_that_opened_it(void) {
    TJSRuntime *runtime = new_runtime((TJSNetworkOptions){.stall_timeout_ms = 20000});
    JSValue endless = host_eval(runtime, "through('wisp'); get().then((text) => { globalThis.got = text; for (;;); })",
                                &(TJSEvalOptions){.timeout_ms = 500});
    CHECK(JS_IsException(TJS_Await(runtime, endless, 0)));
    CHECK_INT(host_error_kind(runtime), TJS_ERROR_TIMEOUT);
    CHECK_TEXT(host_await(runtime, "get()"), "tunnelled");
    CHECK_TEXT(host_await(runtime, "get(new libcurl.HTTPSession())"), "tunnelled");
    JS_FreeValue(TJS_GetJSContext(runtime), endless);
    TJS_FreeRuntime(runtime);
}

int main(void) {
    RUN(asks_about_the_destination_and_the_tunnel);
    RUN(passes_over_the_hosts_transport);
    RUN(gives_up_on_a_silent_proxy);
    RUN(limits_what_a_transport_buffers);
    RUN(counts_cookies_against_the_memory_limit);
    RUN(the_tunnel_outlives_the_snippet_that_opened_it);
    return check_finish();
}
