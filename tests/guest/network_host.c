/* What requests leave behind in the host: descriptors, threads, locks on certificate files, and TLS at exit. */
#include "guest/process.h"
#include "net/live.h"

#include <fcntl.h>
#include <netdb.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <unistd.h>

#define HIGHEST_DESCRIPTOR 1024
#define GET_MUTUAL(tls)                                                                                                \
    "(({ca, clientCert, clientKey}) => get(servers.mutualTls + '/text', {tls: " tls "}))(servers.certificates)"

static TJSRuntime *runtime;
static atomic_int lookup_count;

/* A name server that stays silent. libcurl needs none for addresses or `localhost`, so nothing else comes here. */
// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): the C library uses reserved names
__attribute__((visibility("default"))) int getaddrinfo(const char *name, const char *service,
                                                       const struct addrinfo *hints, struct addrinfo **result) {
    (void)name, (void)service, (void)hints;
    *result = NULL;
    lookup_count++;
    for (;;) {
        usleep(1000);
    }
    return EAI_NONAME;
}

static int count_inheritable(void) {
    int count = 0;
    for (int descriptor = 0; descriptor < HIGHEST_DESCRIPTOR; descriptor++) {
        count += fcntl(descriptor, F_GETFD) == 0;
    }
    return count;
}

static void a_program_that_the_host_starts_inherits_nothing(void) {
    int count = count_inheritable();
    runtime = live_runtime(TJS_ALLOW_ALL, 0);
    CHECK_TEXT(host_await(runtime,
                          "(async () => { const server = tjs.serve({websocket: {},"
                          "  fetch: (request, {server}) => void server.upgrade(request)});"
                          "  const { libcurl } = await import('tjs:curl');"
                          "  await Promise.all([servers.http, servers.https, servers.h2].map((url) => get(url)));"
                          "  await libcurl.fetch(servers.https + '/hang?body=x');"
                          "  await new TCPSocket('127.0.0.1', server.port).opened;"
                          "  await new UDPSocket({localAddress: '127.0.0.1'}).opened;"
                          "  await new WebSocketStream(`ws://127.0.0.1:${server.port}`).opened;"
                          "  return 'open' })()"),
               "open");
    CHECK_INT(count_inheritable(), count);
    TJS_FreeRuntime(runtime);
}

static void look_up_names(void) {
    int count = count_inheritable();
    runtime = live_runtime(TJS_ALLOW_ALL, 0);
    start_script(runtime, "get('http://first.invalid/'); get('http://second.invalid/');"
                          "new WebSocket('ws://third.invalid/'); new TCPSocket('fourth.invalid', 80)");
    while (lookup_count < 4) {
        TJS_Poll(runtime);
    }
    CHECK_INT(count_inheritable(), count);
    CHECK_INT(count_threads_open_to(SIGTERM), 0);
    sigset_t mask;
    pthread_sigmask(SIG_BLOCK, NULL, &mask);
    CHECK(!sigismember(&mask, SIGTERM));
    _exit(check_failure_count()); /* libcurl leaves the memory of a lookup that never ends */
}

static void name_lookups_take_no_signal_and_leave_no_descriptor(void) {
    CHECK_INT(run_in_child(look_up_names), 0);
}

static void certificate_files_keep_their_locks(void) {
    runtime = live_runtime(TJS_ALLOW_ALL, 0);
    HeldLock locks[] = {take_lock(live_value(runtime, "servers.certificates.ca.file")),
                        take_lock(live_value(runtime, "servers.certificates.clientCert.file")),
                        take_lock(live_value(runtime, "servers.certificates.clientKey.file"))};
    const char *expected = live_value(runtime, "get(servers.http + '/text')");
    CHECK_TEXT(host_await(runtime, GET_MUTUAL("{caFile: ca.file, certFile: clientCert.file, keyFile: clientKey.file}")),
               expected);
    CHECK_TEXT(host_await(runtime, "get(servers.h2 + '/text')"), expected); /* through SSL_CERT_FILE */
    CHECK_CONTAINS(host_await(runtime, "import('tjs:curl').then(({libcurl}) => libcurl.get_cacert())"), "CERTIFICATE");
    TJSNetworkOptions options = {TJS_NETWORK_OPTIONS_VERSION, .ca_file = getenv("SSL_CERT_FILE")};
    CHECK_INT(TJS_SetNetworkOptions(runtime, &options), 0);
    CHECK_TEXT(host_await(runtime, "get(servers.https + '/text')"), expected);
    TJS_FreeRuntime(runtime);
    for (size_t i = 0; i < sizeof locks / sizeof *locks; i++) {
        CHECK(is_still_held(locks[i]));
        release_lock(locks[i]);
    }
}

static void free_at_exit(void) {
    CHECK_CONTAINS(host_await(runtime, "get(servers.https + '/text')"), "2 ");
    TJS_FreeRuntime(runtime);
    _exit(check_failure_count());
}

static void exit_with_open_connections(void) {
    atexit(free_at_exit);
    runtime = live_runtime(TJS_ALLOW_ALL, 0);
    CHECK_TEXT(host_await(runtime, "fetch(servers.h2 + '/hang?body=x').then(() => fetch(servers.https + '/text'))"
                                   "  .then((response) => response.status)"),
               "200");
    exit(EXIT_FAILURE);
}

static atomic_bool has_connected;

static void *connect_for_ever(void *unused) {
    runtime = live_runtime(TJS_ALLOW_ALL, 0);
    for (;; has_connected = true) {
        host_await(runtime, "get(servers.https + '/text', {headers: {connection: 'close'}})");
    }
    return unused;
}

static void exit_during_handshakes(void) {
    skip_leak_check();
    pthread_t thread;
    CHECK(pthread_create(&thread, NULL, connect_for_ever, NULL) == 0 && pthread_detach(thread) == 0);
    while (!has_connected) {
        usleep(1000);
    }
}

static void exit_is_clean_with_tls_in_use(void) {
    CHECK_INT(run_in_child(exit_with_open_connections), 0);
    for (int i = 0; i < 10; i++) {
        CHECK_INT(run_in_child(exit_during_handshakes), 0);
    }
}

int main(void) {
    RUN(exit_is_clean_with_tls_in_use); /* first, since the order of exit handlers is that of first use */
    RUN(name_lookups_take_no_signal_and_leave_no_descriptor);
    RUN(a_program_that_the_host_starts_inherits_nothing);
    RUN(certificate_files_keep_their_locks);
    return check_finish();
}
