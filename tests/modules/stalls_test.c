/* Imports from a loopback server that answers only when the test says so. */
#include "imports.h"

#include <arpa/inet.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>
#include <uv.h>

typedef struct Server {
    int listener;
    char url[64];
} Server;

static Server start_server(void) {
    Server server = {.listener = socket(AF_INET, SOCK_STREAM, 0)};
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    socklen_t size = sizeof(address);
    CHECK(server.listener >= 0 && bind(server.listener, (struct sockaddr *)&address, size) == 0 &&
          listen(server.listener, 8) == 0);
    CHECK(server.listener >= 0 && getsockname(server.listener, (struct sockaddr *)&address, &size) == 0);
    snprintf(server.url, sizeof(server.url), "http://127.0.0.1:%d/m.js", ntohs(address.sin_port));
    return server;
}

static bool is_readable(int descriptor, int timeout_ms) {
    return poll(&(struct pollfd){.fd = descriptor, .events = POLLIN}, 1, timeout_ms) > 0;
}

/* Turns the runtime's loop, which must not block, until a request has come. Returns its connection. */
static int take_request(TJSRuntime *runtime, const Server *server) {
    while (CHECK(TJS_Poll(runtime)) && !is_readable(server->listener, 1)) {
    }
    int connection = accept(server->listener, NULL, NULL);
    while (CHECK(TJS_Poll(runtime)) && !is_readable(connection, 1)) {
    }
    char request[4096];
    CHECK(read(connection, request, sizeof(request)) > 0);
    return connection;
}

static void answer(int connection, const char *body) {
    dprintf(connection, "HTTP/1.1 200 OK\r\nCache-Control: max-age=600\r\nConnection: close\r\n\r\n%s", body);
    close(connection);
}

static void the_hosts_loop_runs_while_a_graph_downloads(void) {
    Server server = start_server();
    TJSRuntime *runtime = TJS_NewRuntime();
    JSValue first = TJS_Import(runtime, server.url);
    JSValue second = TJS_Import(runtime, server.url);
    answer(take_request(runtime, &server), "export { default } from './next.js'");
    int connection = take_request(runtime, &server);
    CHECK_EVAL(runtime, "1 + 1", NULL, "2");
    CHECK_INT(JS_PromiseState(TJS_GetJSContext(runtime), first), JS_PROMISE_PENDING);
    answer(connection, "export default 'arrived'");
    host_poll_until_idle(runtime);
    CHECK_TEXT(await_default(runtime, first), "arrived");
    CHECK_TEXT(await_default(runtime, second), "arrived");
    CHECK(!is_readable(server.listener, 0));
    TJS_FreeRuntime(runtime);
    close(server.listener);
}

static JSValue import_in_snippet(TJSRuntime *runtime, const Server *server, bool is_static, uint32_t timeout_ms) {
    char code[128];
    snprintf(code, sizeof(code), is_static ? "import '%s'" : "import('%s').catch(() => 'caught')", server->url);
    TJSEvalOptions options = {.eval_flags = is_static ? JS_EVAL_TYPE_MODULE : 0, .timeout_ms = timeout_ms};
    JSValue promise = host_eval(runtime, code, &options);
    JSValue result = JS_IsException(promise) ? promise : TJS_Await(runtime, promise, 0);
    JS_FreeValue(TJS_GetJSContext(runtime), promise);
    return result;
}

static void a_deadline_ends_a_stalled_load(void) {
    for (int is_static = 0; is_static < 2; is_static++) {
        Server server = start_server();
        TJSRuntime *runtime = TJS_NewRuntime();
        TJS_SetModuleOptions(runtime, &(TJSModuleOptions){.timeout_ms = 3600000});
        CHECK(JS_IsException(import_in_snippet(runtime, &server, is_static, 100)));
        CHECK_INT(host_error_kind(runtime), TJS_ERROR_TIMEOUT);
        /* Nothing is left to wait for. */
        CHECK_INT(TJS_Run(runtime), 0);
        TJS_FreeRuntime(runtime);
        close(server.listener);
    }
}

typedef struct Interrupter {
    TJSRuntime *runtime;
    int listener;
} Interrupter;

static void interrupt_once_connected(void *user) {
    const Interrupter *interrupter = user;
    is_readable(interrupter->listener, -1);
    TJS_Interrupt(interrupter->runtime);
}

static void an_interrupt_ends_a_stalled_load(void) {
    for (int is_static = 0; is_static < 2; is_static++) {
        Server server = start_server();
        Interrupter interrupter = {TJS_NewRuntime(), server.listener};
        uv_thread_t thread;
        uv_thread_create(&thread, interrupt_once_connected, &interrupter);
        CHECK(JS_IsException(import_in_snippet(interrupter.runtime, &server, is_static, 0)));
        CHECK_INT(host_error_kind(interrupter.runtime), TJS_ERROR_INTERRUPTED);
        uv_thread_join(&thread);
        CHECK_EVAL(interrupter.runtime, "'usable'", NULL, "usable");
        TJS_FreeRuntime(interrupter.runtime);
        close(server.listener);
    }
}

static void a_runtime_can_be_freed_after_any_turn(void) {
    for (int turns = 0; turns < 6; turns++) {
        Server server = start_server();
        TJSRuntime *runtime = TJS_NewRuntime();
        JS_FreeValue(TJS_GetJSContext(runtime), TJS_Import(runtime, server.url));
        if (turns > 0) {
            answer(take_request(runtime, &server), "import './a.js'; import './b.js'");
        }
        for (int turn = 1; turn < turns; turn++) {
            CHECK(TJS_Poll(runtime));
        }
        TJS_FreeRuntime(runtime);
        close(server.listener);
    }
}

static void count_downloads(const char *url, size_t begun, size_t ended, void *user) {
    CHECK_CONTAINS(url, "/m.js");
    size_t length = strlen(user);
    snprintf((char *)user + length, 32 - length, "%zu/%zu ", ended, begun);
}

static void the_cache_needs_the_network_permission(void) {
    char folder[] = "/tmp/tjs-test-XXXXXX";
    TJSModuleOptions options = {.cache_dir = mkdtemp(folder)};
    Server server = start_server();
    for (int round = 0; round < 3; round++) {
        TJSRuntime *runtime = TJS_NewRuntimeOptions(&(TJSRunOptions){.allow = round < 2 ? TJS_ALLOW_NET : 0});
        char progress[32] = "";
        TJS_SetModuleOptions(runtime, &options);
        TJS_SetDownloadCallback(runtime, count_downloads, progress);
        JSValue promise = TJS_Import(runtime, server.url);
        if (round == 0) {
            answer(take_request(runtime, &server), "export default 'kept'");
        }
        CHECK_CONTAINS(await_default(runtime, promise), round < 2 ? "kept" : "NotAllowedError");
        CHECK_TEXT(progress, round == 0 ? "0/1 1/1 " : "");
        TJS_FreeRuntime(runtime);
    }
    TJSRuntime *runtime = TJS_NewRuntimeOptions(NULL);
    CHECK_CONTAINS(import_default(runtime, server.url), "NotAllowedError");
    TJS_FreeRuntime(runtime);
    CHECK(!is_readable(server.listener, 0));
    close(server.listener);

    uv_fs_t request;
    uv_dirent_t entry;
    CHECK_INT(uv_fs_scandir(NULL, &request, folder, 0, NULL), 1);
    while (uv_fs_scandir_next(&request, &entry) == 0) {
        char path[128];
        snprintf(path, sizeof(path), "%s/%s", folder, entry.name);
        remove(path);
    }
    uv_fs_req_cleanup(&request);
    remove(folder);
}

int main(void) {
    setenv("no_proxy", "*", 1);
    RUN(the_hosts_loop_runs_while_a_graph_downloads);
    RUN(a_deadline_ends_a_stalled_load);
    RUN(an_interrupt_ends_a_stalled_load);
    RUN(a_runtime_can_be_freed_after_any_turn);
    RUN(the_cache_needs_the_network_permission);
    return check_finish();
}
