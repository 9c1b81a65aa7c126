/* The parsers of what a peer sends. The peer is this process, on loopback. */
#include "fuzz/target.h"

#include "net/websocket/websocket.h"

#include <arpa/inet.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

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

/* In two pieces, and then the end. */
static void send_all(int peer, const char *data, size_t size) {
    send(peer, data, size / 2, MSG_NOSIGNAL);
    TJS_Poll(runtime);
    send(peer, data + size / 2, size - size / 2, MSG_NOSIGNAL);
    shutdown(peer, SHUT_WR);
}

/* As a client, which the server must then hang up on. */
static void converse(int peer, const char *data, size_t size) {
    send_all(peer, data, size);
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
    if (!CHECK(address.sin_port != 0 && connect(peer, (struct sockaddr *)&address, sizeof address) == 0)) {
        abort();
    }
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
        SEED("\r\nQUERY /\xe9 HTTP/1.1\r\nCookie: a\r\nHost: [::1%e]:1\r\nCookie: b\r\nContent-Length: "
             "1\t\r\n\r\nc\r\n"),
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

/* For a script to connect to, at `port`. */
static int listen_for_client(void) {
    static int listener;
    if (!runtime) {
        start_runtime();
        listener = socket(AF_INET, SOCK_STREAM, 0);
        socklen_t length = sizeof address;
        if (!CHECK(bind(listener, (struct sockaddr *)&address, length) == 0 && listen(listener, 1) == 0 &&
                   getsockname(listener, (struct sockaddr *)&address, &length) == 0)) {
            abort();
        }
        host_set_global(runtime, "port", JS_NewInt32(TJS_GetJSContext(runtime), ntohs(address.sin_port)));
    }
    return listener;
}

static int accept_request(int listener) {
    wait_for(listener);
    int peer = accept(listener, NULL, NULL);
    wait_for(peer);
    return peer;
}

/* As a server, after which the script's `outcome` must settle. libcurl may keep the dead connection for a while. */
static void respond(int peer, const char *data, size_t size, const char *outcome) {
    send_all(peer, data, size);
    CHECK_TEXT(host_await(runtime, "outcome"), outcome);
    close(peer);
    CHECK_INT(host_error_kind(runtime), -1);
}

/* The request's stream stays open, so that the chunked coding is ours to undo. No redirect is followed. */
static void run_response(char *data, size_t size) {
    int listener = listen_for_client();
    CHECK_EVAL(runtime,
               "var controller = new AbortController();"
               "var outcome = fetch(`http://127.0.0.1:${port}`, {method: 'POST', redirect: 'manual', duplex: 'half',"
               "  body: new ReadableStream(), signal: controller.signal})"
               "  .then((response) => response.headers.has('content-type') ? response.formData() : response.blob())"
               "  .then(() => 'fine', (error) => error instanceof TypeError ? 'fine' : error)"
               "  .finally(() => controller.abort()); 0",
               NULL, "0");
    respond(accept_request(listener), data, size, "fine");
}

const Target response_target = {
    "response", run_response,
    (const Seed[]){
        SEED("HTTP/1.1 103 Hints\r\n\r\nHTTP/1.1 200 OK\r\nA: b\r\n c\r\nContent-Length: 2\r\n\r\nab"),
        SEED("HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n1;x\r\na\r\n0\r\nT: v\r\n\r\n"),
        SEED("HTTP/1.0 200\r\nContent-Encoding: identity, deflate\r\n\r\n\x78\x9c\x4b\x04\0\0\x62\0\x62"),
        SEED("HTTP/1.1 200 OK\r\n Folded: yes\r\n\r\n"),
        SEED("HTTP/2.0 200\r\n\r\na"),
        SEED("HTTP/1.1 200 OK\r\nContent-Encoding: br\r\n\r\n\x0b\0\x80\x61\x03"),
        SEED("HTTP/1.1 200 OK\r\nContent-Type: multipart/form-data; boundary=\"b\"\r\n\r\n--b\r\n"
             "Content-Disposition: form-data; name=\"a\"; filename=\"c\"\r\n\r\nd\r\n--b--\r\n"),
        {0},
    }};

/* In an input, this stands for the right answer to the client's key. */
#define ACCEPT_MARK "@@@@@@@@@@@@@@@@@@@@@@@@@@@@"
#define KEY_HEADER "Sec-WebSocket-Key: "
#define SWITCHING                                                                                                      \
    "HTTP/1.1 101 \r\nUpgrade: websocket\r\nConnection: a, Upgrade\r\nSec-WebSocket-Protocol: b\r\n"                   \
    "Sec-WebSocket-Accept: " ACCEPT_MARK "\r\n\r\n"

static void answer_key(int peer, char *data, size_t size) {
    char request[1024] = "";
    char *key = read(peer, request, sizeof request - 1) > 0 ? strstr(request, KEY_HEADER) : NULL;
    char *mark = memmem(data, size, ACCEPT_MARK, strlen(ACCEPT_MARK));
    if (CHECK(key != NULL) && key && mark) {
        char accept[TJS_ACCEPT_KEY_SIZE];
        key[strcspn(key, "\r")] = '\0';
        tjs_websocket_accept_key(key + strlen(KEY_HEADER), accept);
        memcpy(mark, accept, sizeof accept - 1);
    }
}

static void run_handshake(char *data, size_t size) {
    int listener = listen_for_client();
    CHECK_EVAL(runtime,
               "var outcome = new Promise((done) => {"
               "  const socket = new WebSocket(`ws://127.0.0.1:${port}`, ['a', 'b']);"
               "  socket.onmessage = ({data}) => socket.send(data);"
               "  socket.onclose = ({code}) => done(code >= 1000 && code < 5000) }); 0",
               NULL, "0");
    int peer = accept_request(listener);
    answer_key(peer, data, size);
    respond(peer, data, size, "true");
}

const Target handshake_target = {
    "handshake", run_handshake,
    (const Seed[]){
        SEED(SWITCHING "\x01\x01\xc3\x89\x01p\x80\x01\xa9\x82\x7e\0\2ab\x88\x04\x03\xe8ok"),
        SEED("HTTP/1.1 100 Continue\r\nSec-WebSocket-Extensions: \r\n\r\n" SWITCHING),
        {0},
    }};
