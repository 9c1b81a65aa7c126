/* Sockets from the host's side. SIGPIPE keeps its default here, so one that is raised fails the test. */
#include "support/host.h"

#include <dirent.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>

/* A server and every kind of client, all busy until `stop()`. */
static const char scenario[] =
    "globalThis.progress = new Set();"
    "const server = tjs.serve({"
    "  fetch: (request, { server }) => server.upgrade(request) ? undefined : new Response(request.body),"
    "  websocket: { message: (socket, message) => socket.sendBinary(message) } });"
    "const url = `http://127.0.0.1:${server.port}/`;"
    "const chunk = () => new Uint8Array(100000);"
    "const endless = () => new ReadableStream({ pull: (controller) => controller.enqueue(chunk()) });"
    "const sink = (name) => new WritableStream({ write() { progress.add(name); } });"
    "const socket = new WebSocket(url);"
    "socket.onopen = () => socket.send(chunk());"
    "socket.onmessage = () => { progress.add('socket'); socket.send(chunk()); };"
    "const pump = (name) => ({ readable, writable }) => { endless().pipeTo(writable); readable.pipeTo(sink(name)); };"
    "new WebSocketStream(url).opened.then(pump('stream'));"
    "fetch(url, { method: 'POST', body: endless(), duplex: 'half' }).then(({ body }) => body.pipeTo(sink('fetch')));"
    "new TCPServerSocket('127.0.0.1').opened.then(async ({ readable, localPort }) => {"
    "  new TCPSocket('localhost', localPort).opened.then(pump('tcp'));"
    "  for await (const client of readable) client.opened.then((ends) => ends.readable.pipeTo(ends.writable)); });"
    "new UDPSocket({ localAddress: '127.0.0.1' }).opened.then(({ readable, writable, localPort }) => {"
    "  writable.getWriter().write({ data: new Uint8Array(1), remoteAddress: 'localhost', remotePort: localPort });"
    "  readable.pipeTo(sink('udp')); });"
    "undefined";

static TJSRuntime *new_runtime(uint32_t allow, size_t mem_limit) {
    TJSRunOptions options = {.version = TJS_RUN_OPTIONS_VERSION, .allow = allow, .mem_limit = mem_limit};
    return TJS_NewRuntimeOptions(&options);
}

static int count_descriptors(void) {
    DIR *folder = opendir("/dev/fd");
    int count = 0;
    while (folder && readdir(folder)) {
        count++;
    }
    if (folder) {
        closedir(folder);
    }
    return count;
}

/* Whether every part of the scenario has moved data after at most `turn_count` turns of a host's own loop. */
static bool run_scenario(int turn_count) {
    TJSRuntime *runtime = new_runtime(TJS_ALLOW_NET, 0);
    CHECK_EVAL(runtime, scenario, NULL, "undefined");
    bool is_complete = false;
    for (int turn = 0; turn < turn_count && !is_complete; turn++) {
        int timeout = TJS_GetPollTimeout(runtime);
        poll(&(struct pollfd){.fd = TJS_GetPollFd(runtime), .events = POLLIN}, 1, timeout);
        CHECK(TJS_Poll(runtime));
        is_complete = strcmp(host_text(runtime, host_eval(runtime, "progress.size", NULL)), "5") == 0;
    }
    CHECK_INT(host_error_kind(runtime), -1);
    TJS_FreeRuntime(runtime);
    return is_complete;
}

static void frees_after_any_turn(void) {
    CHECK(run_scenario(100000));
    int descriptor_count = count_descriptors();
    for (int turn_count = 0; turn_count < 40 && !run_scenario(turn_count); turn_count++) {
    }
    /* A name lookup that was left behind may still have a file open for a moment. */
    for (int i = 0; i < 500 && count_descriptors() != descriptor_count; i++) {
        poll(NULL, 0, 10);
    }
    CHECK_INT(count_descriptors(), descriptor_count);
}

static bool note_and_refuse(TJSRuntime *runtime, uint32_t access, const char *target, void *last_target) {
    (void)runtime;
    CHECK_INT(access, TJS_ALLOW_NET);
    snprintf(last_target, 128, "%s", target);
    return strcmp(target, "udp+listen://127.0.0.2:0") == 0;
}

static void asks_before_every_access(void) {
    static const struct {
        const char *source;
        const char *target;
    } cases[] = {
        {"new TCPSocket('LOCALHOST', 9)", "tcp://localhost:9"},
        {"new TCPSocket('0x7f.1', 9)", "tcp://127.0.0.1:9"},
        {"new TCPSocket('::ffff:127.0.0.1', 9)", "tcp://127.0.0.1:9"},
        {"new TCPSocket('0::1', 9)", "tcp://[::1]:9"},
        {"new TCPServerSocket('127.0.0.1', { localPort: 9 })", "tcp+listen://127.0.0.1:9"},
        {"new UDPSocket({ remoteAddress: '127.0.0.1', remotePort: 9 })", "udp://127.0.0.1:9"},
        {"new UDPSocket({ localAddress: '127.0.0.1' })", "udp+listen://127.0.0.1:0"},
        {"(await new UDPSocket({ localAddress: '127.0.0.2' }).opened).writable.getWriter()"
         ".write({ data: new Uint8Array(1), remoteAddress: 'localhost', remotePort: 9 })",
         "udp://localhost:9"},
        {"tjs.serve(() => {})", "tcp+listen://127.0.0.1:0"},
        {"new WebSocketStream('wss://me:secret@127.0.0.1:9/a?b').opened", "wss://127.0.0.1:9/a?b"},
        {"new WebSocketStream('ws://127.0.0.1:9/', { proxy: '127.0.0.1:7' }).opened", "http://127.0.0.1:7/"},
        {"new Promise((_, reject) => { new WebSocket('http://127.0.0.1:9').onerror = (e) => reject(e.error); })",
         "ws://127.0.0.1:9/"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        char source[512];
        char target[128] = "";
        snprintf(source, sizeof source, "(async () => %s)().catch((error) => (error.cause ?? error).name)",
                 cases[i].source);
        for (uint32_t allow = 0; allow <= TJS_ALLOW_NET; allow += TJS_ALLOW_NET) {
            TJSRuntime *runtime = new_runtime(allow, 0);
            TJS_SetPermissionCallback(runtime, note_and_refuse, target);
            CHECK_TEXT(host_await(runtime, source), "NotAllowedError");
            CHECK_TEXT(target, allow ? cases[i].target : "");
            TJS_FreeRuntime(runtime);
        }
    }
}

static void needs_leave_for_insecure_tls_and_files(void) {
    TJSRuntime *runtime = new_runtime(TJS_ALLOW_NET, 0);
    CHECK_CONTAINS(
        host_await(runtime, "new WebSocketStream('wss://127.0.0.1:9', { tls: { rejectUnauthorized: false } }).opened"),
        "does not allow skipping the certificate check");
    CHECK_CONTAINS(
        host_await(runtime, "new WebSocketStream('wss://127.0.0.1:9', { tls: { caFile: 'ca.pem' } }).opened"),
        "does not allow reading");
    TJS_FreeRuntime(runtime);
}

static void counts_queued_frames_against_the_memory_limit(void) {
    TJSRuntime *runtime = new_runtime(TJS_ALLOW_NET, (size_t)16 << 20);
    CHECK_TEXT(
        host_await(runtime,
                   "const server = tjs.serve({ fetch: (request) => void server.upgrade(request), websocket: {} });"
                   "const socket = new WebSocket(`ws://127.0.0.1:${server.port}`);"
                   "new Promise((resolve) => { socket.onopen = resolve; }).then(() => {"
                   "  const bytes = new Uint8Array(1 << 20);"
                   "  try { for (let i = 0; i < 100; i++) socket.send(bytes); } catch (error) {"
                   "    return `${error.message} ${socket.bufferedAmount < 16 << 20}`; } })"),
        "out of memory true");
    CHECK_TEXT(host_await(runtime,
                          "socket.close(); new Promise((resolve) => { socket.onclose = (e) => resolve(e.wasClean); })"),
               "true");
    TJS_FreeRuntime(runtime);
}

static void writes_to_a_peer_that_has_gone(void) {
    TJSRuntime *runtime = new_runtime(TJS_ALLOW_NET, 0);
    TJSRuntime *peer = new_runtime(TJS_ALLOW_NET, 0);
    char source[512];
    snprintf(
        source, sizeof source, "globalThis.port = %s",
        host_await(peer,
                   "tjs.serve({ fetch: (request, { server }) => void server.upgrade(request), websocket: {} }).port"));
    host_await(runtime, source);
    host_await(runtime,
               "globalThis.writers = []; globalThis.keep = ({ writable }) => writers.push(writable.getWriter());"
               "new TCPSocket('127.0.0.1', port).opened.then(keep);"
               "void new WebSocketStream(`ws://127.0.0.1:${port}`).opened.then(keep)");
    while (strcmp(host_await(runtime, "writers.length"), "2") != 0 && CHECK(TJS_Poll(runtime))) {
        TJS_Poll(peer);
    }
    TJS_FreeRuntime(peer);
    CHECK_TEXT(
        host_await(runtime,
                   "Promise.all(writers.map(async (writer) => {"
                   "  try { for (;;) await writer.write(new Uint8Array(1 << 20)); } catch { return 'failed'; } }))"),
        "failed,failed");
    TJS_FreeRuntime(runtime);
}

static void drops_the_sockets_of_a_snippet_that_timed_out(void) {
    TJSRuntime *runtime = new_runtime(TJS_ALLOW_NET, 0);
    host_await(runtime, "void [WebSocket, TCPServerSocket, tjs.serve(() => {}).close()]");
    TJSEvalOptions options = {.version = TJS_EVAL_OPTIONS_VERSION, .timeout_ms = 300};
    CHECK(JS_IsException(
        host_eval(runtime, "new WebSocket(`ws://127.0.0.1:${tjs.serve(() => new Promise(() => {})).port}`); for (;;);",
                  &options)));
    CHECK_INT(host_error_kind(runtime), TJS_ERROR_TIMEOUT);
    CHECK_INT(TJS_Run(runtime), 0);
    TJS_FreeRuntime(runtime);
}

static bool carry_on(TJSRuntime *runtime, const TJSError *error, JSValueConst value, void *kind) {
    (void)runtime;
    (void)value;
    *(TJSErrorKind *)kind = error->kind;
    return true;
}

static void answers_for_a_handler_that_timed_out(void) {
    TJSRuntime *runtime = new_runtime(TJS_ALLOW_NET, 0);
    TJSErrorKind kind = TJS_ERROR_THROWN;
    TJS_SetUncaughtErrorCallback(runtime, carry_on, &kind);
    host_await(runtime, "void [Response, tjs.serve(() => {}).close()]");
    TJSEvalOptions options = {.version = TJS_EVAL_OPTIONS_VERSION, .timeout_ms = 300};
    CHECK_EVAL(runtime,
               "var { port } = tjs.serve(({ url }) => { while (url.endsWith('spin')); return new Response(); })",
               &options, "undefined");
    CHECK_TEXT(host_await(runtime, "fetch(`http://127.0.0.1:${port}/spin`).then(({ status }) => status)"), "500");
    CHECK_INT(kind, TJS_ERROR_TIMEOUT);
    CHECK_TEXT(host_await(runtime, "fetch(`http://127.0.0.1:${port}/`).then(({ status }) => status)"), "200");
    TJS_FreeRuntime(runtime);
}

int main(void) {
    RUN(frees_after_any_turn);
    RUN(asks_before_every_access);
    RUN(needs_leave_for_insecure_tls_and_files);
    RUN(counts_queued_frames_against_the_memory_limit);
    RUN(writes_to_a_peer_that_has_gone);
    RUN(drops_the_sockets_of_a_snippet_that_timed_out);
    RUN(answers_for_a_handler_that_timed_out);
    return check_finish();
}
