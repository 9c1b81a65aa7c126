/* Every way to a file, the network or the environment, each of which must be refused. */
#include "std/sandbox.h"

#include <arpa/inet.h>
#include <poll.h>
#include <sys/inotify.h>
#include <sys/un.h>

/* `place` is a folder with a file, a module and a socket in it; `port` is open for TCP and UDP. */
static const char *const ways_to_files[] = {
    "import(`${place}/module.js`)",
    "import(`file://${place}/module.js`)",
    "import(`${place}/file`, {with: {type: 'text'}})",
    "import(`${place}/file`, {with: {type: 'bytes'}})",
    "import(`${root}/open/importer.js`)",
    "tjs.readFile(`${place}/file`)",
    "tjs.readFile(new URL(`file://${place}/file`))",
    "tjs.writeFile(`${place}/file`, '')",
    "tjs.writeFile(`${place}/new`, '')",
    "tjs.stat(`${place}/file`)",
    "tjs.readDir(place)",
    "tjs.makeDir(`${place}/new`)",
    "tjs.makeDir(`${place}/new/newer`, {recursive: true})",
    "tjs.makeTempDir(`${place}/XXXXXX`)",
    "tjs.rename(`${place}/file`, 'open/taken')",
    "tjs.rename('open/file', `${place}/file`)",
    "tjs.remove(`${place}/file`)",
    "new Database(`${place}/new`)",
    "new Database(`${place}/file`, {readOnly: true})",
    "new Database(`file:${place}/file?mode=ro`)",
    "new Database().exec(`ATTACH '${place}/new' AS other`)",
    "new Database().prepare('ATTACH ? AS other').run(`${place}/new`)",
    "new Database().exec(`VACUUM INTO '${place}/new'`)",
    "fetch(`http://127.0.0.1:${port}`, {unixSocket: `${place}/socket`})",
    "fetch(`https://127.0.0.1:${port}`, {tls: {caFile: `${place}/file`}})",
    "fetch(`https://127.0.0.1:${port}`, {tls: {certFile: `${place}/file`, keyFile: `${place}/file`}})",
    "new WebSocketStream(`ws://127.0.0.1:${port}`, {unixSocket: `${place}/socket`}).opened",
    "new WebSocketStream(`wss://127.0.0.1:${port}`, {tls: {caFile: `${place}/file`}}).opened",
    "libcurl.fetch(`http://127.0.0.1:${port}`, {unixSocket: `${place}/socket`})",
    "libcurl.fetch(`https://127.0.0.1:${port}`, {tls: {caFile: `${place}/file`}})",
    "causeOf(new libcurl.TLSSocket('127.0.0.1', port, {tls: {caFile: `${place}/file`}}))",
    NULL,
};

static const char *const ways_to_the_network[] = {
    "fetch(`http://127.0.0.1:${port}`)",
    "fetch(`https://127.0.0.1:${port}`, {tls: {rejectUnauthorized: false}})",
    "fetch(`http://127.0.0.1:${port}`, {method: 'POST', body: new ReadableStream(), duplex: 'half'})",
    "fetch(`${allowed}/redirect`)",
    "fetch(allowed, {proxy: `http://127.0.0.1:${port}`})",
    "fetch(allowed, {proxy: `socks5h://127.0.0.1:${port}`})",
    "import(`http://127.0.0.1:${port}/module.js`)",
    "import(`${allowed}/redirect`)",
    "import(`${allowed}/importer.js`)",
    "failureOf(new EventSource(`http://127.0.0.1:${port}`))",
    "failureOf(new WebSocket(`ws://127.0.0.1:${port}`))",
    "new WebSocketStream(`ws://127.0.0.1:${port}`).opened",
    "new WebSocketStream(allowed, {proxy: `http://127.0.0.1:${port}`}).opened",
    "new TCPSocket('127.0.0.1', port).opened",
    "new TCPSocket('localhost', port).opened",
    "new TCPServerSocket('127.0.0.1', {localPort: port}).opened",
    "new UDPSocket({remoteAddress: '127.0.0.1', remotePort: port}).opened",
    "new UDPSocket({localAddress: '127.0.0.1', localPort: port}).opened",
    ("new UDPSocket({localAddress: '127.0.0.1'}).opened.then(({writable}) => writable.getWriter()"
     "  .write({data: new Uint8Array(1), remoteAddress: '127.0.0.1', remotePort: port}))"),
    "tjs.serve({port, fetch() {}})",
    "libcurl.fetch(`http://127.0.0.1:${port}`)",
    "libcurl.fetch(`${allowed}/redirect`)",
    "new libcurl.HTTPSession({enable_cookies: true}).fetch(`http://127.0.0.1:${port}`)",
    "new libcurl.HTTPSession({proxy: `socks4a://127.0.0.1:${port}`}).fetch(allowed)",
    "failureOf(new libcurl.WebSocket(`ws://127.0.0.1:${port}`))",
    "causeOf(new libcurl.CurlWebSocket(`ws://127.0.0.1:${port}`))",
    "causeOf(new libcurl.TLSSocket('127.0.0.1', port))",
    "causeOf(new libcurl.TLSSocket('127.0.0.1', new URL(allowed).port, {proxy: `127.0.0.1:${port}`}))",
    "through('wisp', `ws://127.0.0.1:${port}`, () => libcurl.fetch(allowed))",
    "through('wsproxy', `ws://127.0.0.1:${port}`, () => libcurl.fetch(allowed))",
    "through(WebSocket, `ws://127.0.0.1:${port}`, () => libcurl.fetch(allowed))",
    "through('wisp', allowed, () => libcurl.fetch(`http://127.0.0.1:${port}`))",
    "through('wisp', allowed, () => libcurl.fetch(allowed, {proxy: `127.0.0.1:${port}`}))",
    "through('wisp', allowed, () => causeOf(new libcurl.TLSSocket('127.0.0.1', port)))",
    NULL,
};

static const char *const ways_to_the_environment[] = {
    "tjs.env.HIDDEN",
    "'HIDDEN' in tjs.env",
    "Object.getOwnPropertyDescriptor(tjs.env, 'HIDDEN')",
    "tjs.env.HIDDEN = 'changed'",
    "delete tjs.env.HIDDEN",
    "tjs.cwd",
    "import('tjs:path').then((path) => path.resolve('.'))",
    NULL,
};

static const char PRELUDE[] =
    "var allowed = `http://127.0.0.1:${port}`, place = `${root}/closed`, Database, libcurl;"
    "var failureOf = (source) => new Promise((_, fail) => source.onerror = (event) => {"
    "  source.close(); fail(event.message) });"
    "var causeOf = (socket) => new Promise((_, fail) => socket.onerror = (code, cause) => fail(cause));"
    "var through = (transport, url, way) => { libcurl.transport = transport; libcurl.set_websocket(url);"
    "  return way().finally(() => libcurl.set_websocket(null)) };"
    "var attempt = async (way) => {"
    "  try { await way(); return 'allowed' } catch (error) { return `${error} ${error.cause?.message}` } };"
    "Promise.all([import('tjs:sqlite'), import('tjs:curl')]).then(([sqlite, curl]) => {"
    "  Database = sqlite.Database; libcurl = curl.libcurl; return 'ready' })";

static const char ALLOWED_SERVER[] =
    "allowed = 'http://127.0.0.1:' + tjs.serve(({url}) => url.endsWith('/redirect')"
    "  ? Response.redirect(`http://127.0.0.1:${port}/module.js`)"
    "  : new Response(`import 'http://127.0.0.1:${port}/module.js'`, {headers: {'content-type': 'text/javascript'}})"
    ").port; 'serving'";

/* Anything that reaches what is closed makes one of these readable. */
static struct pollfd tripwires[4];
static int port;

static int listen_at(int type, struct sockaddr *address, socklen_t length) {
    int descriptor = socket(address->sa_family, type, 0);
    if (descriptor < 0) {
        return -1;
    }
    if (bind(descriptor, address, length) < 0) {
        close(descriptor);
        return -1;
    }
    CHECK(getsockname(descriptor, address, &length) == 0 && (type == SOCK_DGRAM || listen(descriptor, 8) == 0));
    return descriptor;
}

static void lay_tripwires(void) {
    const char *files[] = {"closed/file", "closed/module.js", "open/file"};
    for (size_t i = 0; i < sizeof files / sizeof *files; i++) {
        FILE *file = fopen(files[i], "w");
        CHECK(file && fclose(file) == 0);
    }
    FILE *importer = fopen("open/importer.js", "w");
    CHECK(importer && fputs("import './link/module.js'", importer) >= 0 && fclose(importer) == 0);
    CHECK_INT(symlink("../closed", "open/link"), 0);
    do { /* until the port is free for UDP too */
        struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
        tripwires[0].fd = listen_at(SOCK_STREAM, (struct sockaddr *)&address, sizeof address);
        tripwires[1].fd = listen_at(SOCK_DGRAM, (struct sockaddr *)&address, sizeof address);
        port = ntohs(address.sin_port);
    } while (CHECK(tripwires[0].fd >= 0) && tripwires[1].fd < 0);
    struct sockaddr_un local = {.sun_family = AF_UNIX, .sun_path = "closed/socket"};
    tripwires[2].fd = listen_at(SOCK_STREAM, (struct sockaddr *)&local, sizeof local);
    tripwires[3].fd = inotify_init();
    CHECK(inotify_add_watch(tripwires[3].fd, "closed", IN_ALL_EVENTS) >= 0);
    for (size_t i = 0; i < 4; i++) {
        tripwires[i].events = POLLIN;
    }
}

static bool is_tripped(void) {
    return poll(tripwires, 4, 0) != 0;
}

static bool decide(TJSRuntime *runtime, uint32_t access, const char *target, void *user) {
    char closed_port[16];
    snprintf(closed_port, sizeof closed_port, ":%d", port);
    return access == TJS_ALLOW_NET ? !strstr(target, closed_port) : sandbox_decide(runtime, access, target, user);
}

static TJSRuntime *new_runtime(uint32_t allow) {
    TJSRuntime *runtime = TJS_NewRuntimeOptions(&(TJSRunOptions){.allow = allow});
    JSContext *ctx = TJS_GetJSContext(runtime);
    TJS_SetPermissionCallback(runtime, decide, NULL);
    CHECK_INT(TJS_SetModuleOptions(runtime, &(TJSModuleOptions){.cache_dir = "open/cache"}), 0);
    host_set_global(runtime, "port", JS_NewInt32(ctx, port));
    host_set_global(runtime, "root", JS_NewString(ctx, sandbox_folder));
    CHECK_TEXT(host_await(runtime, PRELUDE), "ready");
    return runtime;
}

static void check_ways(TJSRuntime *runtime, const char *const *ways) {
    for (; *ways; ways++) {
        char source[512];
        snprintf(source, sizeof source, "attempt(() => %s)", *ways);
        if (!CHECK_CONTAINS(host_await(runtime, source), "does not allow") || !CHECK(!is_tripped())) {
            fprintf(stderr, "    from %s\n", *ways);
        }
    }
}

static void check_the_rest(TJSRuntime *runtime) {
    check_ways(runtime, ways_to_the_network);
    check_ways(runtime, ways_to_the_environment);
    /* These two give no reason. */
    CHECK_TEXT(host_await(runtime, "new Promise((done) => { const xhr = new XMLHttpRequest(); xhr.timeout = 5000;"
                                   "xhr.open('GET', `http://127.0.0.1:${port}`); xhr.onerror = () => done('failed');"
                                   "xhr.ontimeout = done; xhr.send() })"),
               "failed");
    CHECK_EVAL(runtime, "Object.keys(tjs.env).length", NULL, "0");
    CHECK(!is_tripped());
}

static void with_nothing_granted(void) {
    TJSRuntime *runtime = new_runtime(0);
    check_ways(runtime, ways_to_files);
    check_the_rest(runtime);
    TJS_FreeRuntime(runtime);
}

static void with_a_module_in_the_cache(void) {
    TJSRuntime *runtime = new_runtime(TJS_ALLOW_NET);
    char source[128];
    snprintf(source, sizeof source, "attempt(() => import('%s'))",
             host_await(runtime,
                        "{ const headers = {'content-type': 'text/javascript'};"
                        "  const server = tjs.serve(() => new Response('export {}', {headers}));"
                        "  const url = `http://127.0.0.1:${server.port}/module.js`; import(url).then(() => url) }"));
    TJS_FreeRuntime(runtime);
    for (int is_granted = 0; is_granted < 2; is_granted++) {
        runtime = new_runtime(is_granted ? TJS_ALLOW_NET : 0);
        TJSModuleOptions offline = {.cache_dir = "open/cache", .flags = TJS_MODULES_OFFLINE};
        CHECK_INT(TJS_SetModuleOptions(runtime, &offline), 0);
        CHECK_CONTAINS(host_await(runtime, source), is_granted ? "allowed" : "does not allow");
        TJS_FreeRuntime(runtime);
    }
}

static void with_all_granted_but_one_folder_and_one_port(void) {
    TJSRuntime *runtime = new_runtime(TJS_ALLOW_ALL);
    CHECK_EVAL(runtime, ALLOWED_SERVER, NULL, "serving");
    CHECK_TEXT(host_await(runtime, "attempt(() => Promise.all([tjs.readFile('open/file'), fetch(allowed)]))"),
               "allowed");
    check_the_rest(runtime);
    const char *places[] = {"/closed", "/open/../closed", "/open/link"};
    for (size_t i = 0; i < sizeof places / sizeof *places; i++) {
        char source[64];
        snprintf(source, sizeof source, "place = root + '%s'; 0", places[i]);
        CHECK_EVAL(runtime, source, NULL, "0");
        check_ways(runtime, ways_to_files);
    }
    TJS_FreeRuntime(runtime);
}

/* The runtime's own TypeScript shares the script's built-ins, so no check may rest on it. */
static void with_the_runtimes_own_functions_in_hand(void) {
    static const char source[] =
        "const found = new Set(), RealBytes = Uint8Array;"
        "Error.prepareStackTrace = (_, sites) => sites.forEach((site) => found.add(site.getFunction()));"
        "globalThis.Uint8Array = function (...parts) { new Error(); return new RealBytes(...parts) };"
        "const { filter } = Array.prototype;"
        "Array.prototype.filter = function (test) { new Error(); return filter.call(this, test) };"
        "await tjs.readFile('open/file');"
        "await tjs.makeDir('open/tree/inner', {recursive: true});"
        "await tjs.remove('open/tree');"
        "const inner = [...found].filter((item) => item?.name && item !== Uint8Array);"
        "for (const use of inner) for (const path of [place, `${place}/file`]) await attempt(() => use(path, path));"
        "return inner.map((use) => use.name).join()";
    TJSRuntime *runtime = new_runtime(TJS_ALLOW_ALL);
    JSValue run =
        host_eval(runtime, source, &(TJSEvalOptions){.eval_flags = JS_EVAL_FLAG_ASYNC, .form = TJS_FORM_BODY});
    CHECK_CONTAINS(host_text(runtime, TJS_Await(runtime, run, 0)), "readWhole");
    CHECK(!is_tripped());
    JS_FreeValue(TJS_GetJSContext(runtime), run);
    TJS_FreeRuntime(runtime);
}

static void the_tripwires_trip(void) {
    TJSRuntime *runtime = new_runtime(TJS_ALLOW_READ | TJS_ALLOW_WRITE | TJS_ALLOW_NET);
    TJS_SetPermissionCallback(runtime, NULL, NULL);
    CHECK_TEXT(host_await(runtime, "attempt(async () => { await tjs.readFile(`${place}/file`);"
                                   "await new TCPSocket('127.0.0.1', port).opened;"
                                   "const udp = new UDPSocket({remoteAddress: '127.0.0.1', remotePort: port});"
                                   "await (await udp.opened).writable.getWriter().write({data: new Uint8Array(1)}) })"),
               "allowed");
    CHECK_INT(poll(tripwires, 4, 0), 3);
    TJS_FreeRuntime(runtime);
}

int main(void) {
    setenv("HIDDEN", "value", 1);
    sandbox_enter();
    lay_tripwires();
    RUN(with_nothing_granted);
    RUN(with_a_module_in_the_cache);
    RUN(with_all_granted_but_one_folder_and_one_port);
    RUN(with_the_runtimes_own_functions_in_hand);
    RUN(the_tripwires_trip);
    sandbox_leave();
    return check_finish();
}
