/* The parsers that are reached through a runtime. Those for HTTP talk to this process, on loopback. */
#include "fuzz/target.h"

#include "modules/manifest.h"

#include <arpa/inet.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* ---- Import maps and manifests: a specifier on the first line, then the file in any encoding ---- */

static void run_import_map(char *data, size_t size) {
    TJSRuntime *runtime = TJS_NewRuntimeOptions(NULL);
    JSContext *ctx = TJS_GetJSContext(runtime);
    char *json = data;
    const char *specifier = take_line(&json);
    size -= (size_t)(json - data);
    TJSManifest manifest = {.json = JS_UNDEFINED};
    if (tjs_manifest_parse(ctx, &(TJSContent){json, size}, "app.json", &manifest) < 0) {
        CHECK(host_error_kind(runtime) >= 0);
    }
    tjs_manifest_free(ctx, &manifest);
    bool is_set = TJS_SetImportMap(runtime, json, size, "https://a.example/app/") == 0;
    char *url = is_set ? TJS_ResolveModule(runtime, specifier, "https://a.example/app/lib/main.js") : NULL;
    CHECK(url ? strchr(url, ':') != NULL : host_error_kind(runtime) >= 0);
    TJS_FreeString(url);
    TJS_FreeRuntime(runtime);
}

const Target import_map_target = {
    "import-map", run_import_map,
    (const Seed[]){
        SEED("a/../b\n{\"imports\": {\"a/\": \"./x/\", \"b\": null}, \"scopes\": {\"lib/\": {\"a/\": \"/y/\"}},\r\n"
             "\"integrity\": {\"/y/b\": \"sha256-AAAA\"}}"),
        SEED("./c\n\xef\xbb\xbf{\"version\": 0, \"main\": \"src/main.js\", \"build\": {\"id\": \"1\"}}"),
        SEED("d\n\xff\xfe{\0}\0"),
        {0},
    }};

/* ---- Bytes from a peer ---- */

static TJSRuntime *runtime;
static struct sockaddr_in address = {.sin_family = AF_INET};

static void start_runtime(void) {
    runtime = TJS_NewRuntimeOptions(&(TJSRunOptions){.allow = TJS_ALLOW_NET, .mem_limit = 64 << 20});
    address.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
}

/* Turns the loop until `descriptor` is readable. A wait that never ends is for libFuzzer's time-out to report. */
static void wait_for(int descriptor) {
    struct pollfd watched[] = {{.fd = descriptor, .events = POLLIN}, {.fd = TJS_GetPollFd(runtime), .events = POLLIN}};
    do {
        TJS_Poll(runtime);
    } while (poll(watched, 2, TJS_GetPollTimeout(runtime)) < 0 || !watched[0].revents);
}

/* Sends the bytes in two pieces and then the end, and waits for the other side to close. */
static void converse(int peer, const char *data, size_t size) {
    send(peer, data, size / 2, MSG_NOSIGNAL);
    TJS_Poll(runtime);
    send(peer, data + size / 2, size - size / 2, MSG_NOSIGNAL);
    shutdown(peer, SHUT_WR);
    char answer[4096];
    do {
        wait_for(peer);
    } while (read(peer, answer, sizeof answer) > 0);
    close(peer);
    CHECK_INT(host_error_kind(runtime), -1);
}

static int connect_to_server(void) {
    if (!runtime) {
        start_runtime();
        const char *port =
            host_await(runtime, "tjs.serve({"
                                "  fetch: async (request, {server}) => server.upgrade(request) ? undefined"
                                "    : new Response(request.url + [...request.headers] + await request.text()),"
                                "  websocket: {message: (socket, data) => socket.sendText(`${data}`)},"
                                "}).port");
        address.sin_port = htons((uint16_t)strtol(port, NULL, 10));
    }
    int peer = socket(AF_INET, SOCK_STREAM, 0);
    CHECK(address.sin_port != 0 && connect(peer, (struct sockaddr *)&address, sizeof address) == 0);
    return peer;
}

#define UPGRADE                                                                                                        \
    "GET / HTTP/1.1\r\nHost: a\r\nConnection: Upgrade\r\nUpgrade: websocket\r\nSec-WebSocket-Version: 13\r\n"          \
    "Sec-WebSocket-Protocol: a, b\r\nSec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n\r\n"

static void run_server(char *data, size_t size) {
    converse(connect_to_server(), data, size);
}

const Target server_target = {
    "server", run_server,
    (const Seed[]){
        SEED("GET /a?b HTTP/1.1\r\nHost: a:1\r\n\r\nHEAD http://b/c HTTP/1.0\r\nConnection: keep-alive\r\n\r\n"),
        SEED("POST / HTTP/1.1\r\nHost: a\r\nExpect: 100-continue\r\nContent-Length: 2\r\n\r\nab"),
        SEED("PUT / HTTP/1.1\r\nHost: a\r\nTransfer-Encoding: chunked\r\n\r\n1;x=y\r\na\r\n0\r\nT: v\r\n\r\n"),
        SEED(UPGRADE "\x81\x81\0\0\0\0a"),
        {0},
    }};

static void run_frames(char *data, size_t size) {
    int peer = connect_to_server();
    CHECK_INT(send(peer, UPGRADE, strlen(UPGRADE), MSG_NOSIGNAL), strlen(UPGRADE));
    wait_for(peer);
    converse(peer, data, size);
}

const Target frames_target = {"frames", run_frames,
                              (const Seed[]){
                                  SEED("\x01\x81\0\0\0\0\xc3\x89\x81\0\0\0\0p\x80\x81\0\0\0\0\xa9"),
                                  SEED("\x82\xfe\0\2\1\2\3\4ab\x82\xff\0\0\0\0\0\0\0\1\1\2\3\4c"),
                                  SEED("\x8a\x80\0\0\0\0\x88\x84\0\0\0\0\x03\xe8ok"),
                                  {0},
                              }};

/* The request's stream stays open, so that the chunked coding is ours to undo. No redirect is followed. */
static void run_response(char *data, size_t size) {
    static int listener;
    if (!runtime) {
        start_runtime();
        listener = socket(AF_INET, SOCK_STREAM, 0);
        socklen_t length = sizeof address;
        CHECK(bind(listener, (struct sockaddr *)&address, length) == 0 && listen(listener, 1) == 0 &&
              getsockname(listener, (struct sockaddr *)&address, &length) == 0);
        host_set_global(runtime, "port", JS_NewInt32(TJS_GetJSContext(runtime), ntohs(address.sin_port)));
    }
    CHECK_EVAL(runtime,
               "var controller = new AbortController();"
               "var outcome = fetch(`http://127.0.0.1:${port}`, {method: 'POST', redirect: 'manual', duplex: 'half',"
               "  body: new ReadableStream(), signal: controller.signal})"
               "  .then((response) => response.headers.has('content-type') ? response.formData() : response.blob())"
               "  .then(() => 'fine', (error) => error instanceof TypeError ? 'fine' : error)"
               "  .finally(() => controller.abort()); 0",
               NULL, "0");
    wait_for(listener);
    int peer = accept(listener, NULL, NULL);
    wait_for(peer);
    converse(peer, data, size);
    CHECK_TEXT(host_await(runtime, "outcome"), "fine");
}

const Target response_target = {
    "response", run_response,
    (const Seed[]){
        SEED("HTTP/1.1 103 Hints\r\n\r\nHTTP/1.1 200 OK\r\nA: b\r\n c\r\nContent-Length: 2\r\n\r\nab"),
        SEED("HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n1;x\r\na\r\n0\r\nT: v\r\n\r\n"),
        SEED("HTTP/1.0 200\r\nContent-Encoding: identity, deflate\r\n\r\n\x78\x9c\x4b\x04\0\0\x62\0\x62"),
        SEED("HTTP/1.1 200 OK\r\nContent-Encoding: br\r\n\r\n\x0b\0\x80\x61\x03"),
        SEED("HTTP/1.1 200 OK\r\nContent-Type: multipart/form-data; boundary=\"b\"\r\n\r\n--b\r\n"
             "Content-Disposition: form-data; name=\"a\"; filename=\"c\"\r\n\r\nd\r\n--b--\r\n"),
        {0},
    }};
