/* Requests in a process that is not the runtime's own: its loop, its signals, its collector and its end. */
#include "live.h"

#include <dlfcn.h>
#include <netdb.h>
#include <signal.h>
#include <stdatomic.h>
#include <time.h>
#include <uv.h>

#define BUSY_SCRIPT                                                                                                    \
    "var ignore = () => {};"                                                                                           \
    "for (const origin of [servers.http, servers.h2]) {"                                                               \
    "  const body = new ReadableStream({pull: (stream) => stream.enqueue(new Uint8Array(50000))});"                    \
    "  fetch(origin + '/mirror', {method: 'POST', body, duplex: 'half', signal: new AbortController().signal})"        \
    "    .then((response) => response.body.pipeTo(new WritableStream())).catch(ignore);"                               \
    "  get(origin + '/redirect?to=/hang?body=x'); get(origin + '/zeros?mib=1');"                                       \
    "  const xhr = new XMLHttpRequest(); xhr.open('PUT', origin + '/hang'); xhr.send('x');"                            \
    "  new EventSource(origin + '/hang');"                                                                             \
    "} 0"

static atomic_int lookup_count;
static atomic_bool may_answer;

/* A name server that stays silent. libcurl needs none for addresses or `localhost`, so nothing else comes here. */
// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): the C library uses reserved names
__attribute__((visibility("default"))) int getaddrinfo(const char *name, const char *service,
                                                       const struct addrinfo *hints, struct addrinfo **result) {
    (void)name;
    (void)service;
    (void)hints;
    *result = NULL;
    lookup_count++;
    while (!may_answer) {
        uv_sleep(1);
    }
    lookup_count--;
    return EAI_NONAME;
}

static _Atomic uint64_t stopped_time;

/* The library's clock, which a test can stop. */
uint64_t uv_hrtime(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return stopped_time ? stopped_time : (uint64_t)now.tv_sec * 1000000000 + (uint64_t)now.tv_nsec;
}

/* Requests wait a second for a connection to share, and then open their own. So no second passes here. */
static void a_crowd_of_http2_requests_shares_connections(void) {
    stopped_time = uv_hrtime();
    TJSRuntime *runtime = live_runtime(TJS_ALLOW_ALL, 0);
    CHECK_TEXT(host_await(runtime, "Promise.all(Array.from({length: 350}, () => get(servers.h2 + '/echo')))"
                                   ".then((echoes) => new Set(echoes.map((echo) => JSON.parse(echo).port)).size)"
                                   ".then((count) => count < 200 || count)"),
               "true");
    TJS_FreeRuntime(runtime);
    stopped_time = 0;
}

static void nothing_waits_for_a_name_lookup(void) {
    int (*resolver)(const char *, const char *, const struct addrinfo *, struct addrinfo **);
    *(void **)&resolver = dlsym(RTLD_DEFAULT, "getaddrinfo");
    if (!CHECK(resolver == getaddrinfo)) {
        return;
    }
    TJSRuntime *runtime = live_runtime(TJS_ALLOW_NET, 0);
    host_await(runtime, "var controller = new AbortController(); get('http://second.invalid/');"
                        "var aborted = fetch('http://first.invalid/', controller).catch(String); 0");
    while (lookup_count < 2) {
        TJS_Poll(runtime);
    }
    CHECK_TEXT(host_await(runtime, "controller.abort('enough'); aborted"), "enough");
    TJS_FreeRuntime(runtime);
    CHECK(lookup_count >= 2); /* newer versions of libcurl ask once for each address family */

    may_answer = true;
    runtime = live_runtime(TJS_ALLOW_NET, 0);
    CHECK_CONTAINS(host_await(runtime, "get('http://third.invalid/')"), "6 ");
    TJS_FreeRuntime(runtime);
}

static void the_runtime_can_be_freed_after_any_turn(void) {
    for (int turns = 0; turns < 40; turns += 1 + turns / 8) {
        TJSRuntime *runtime = live_runtime(TJS_ALLOW_ALL, 0);
        CHECK_EVAL(runtime, BUSY_SCRIPT, NULL, "0");
        for (int turn = 0; turn < turns; turn++) {
            CHECK(TJS_Poll(runtime));
            uv_sleep(1);
        }
        TJS_FreeRuntime(runtime);
    }
}

static void a_request_in_flight_survives_collection(void) {
    TJSRuntime *runtime = live_runtime(TJS_ALLOW_ALL, 0);
    CHECK_EVAL(runtime,
               "var results = []; (() => { const url = servers.h2 + '/pieces?piece=a&piece=b';"
               "  get(url, {signal: new AbortController().signal}).then((text) => results.push(text));"
               "  fetch(url).then(async ({body}) => results.push(await new Response(body).text()));"
               "  const xhr = new XMLHttpRequest(); xhr.open('GET', url); xhr.send();"
               "  xhr.onload = ({target}) => results.push(target.response);"
               "  get(servers.http + '/hang', {signal: AbortSignal.timeout(20)}).catch(() => results.push('ab'));"
               "})(); 0",
               NULL, "0");
    while (TJS_Poll(runtime)) {
        JS_RunGC(JS_GetRuntime(TJS_GetJSContext(runtime)));
    }
    CHECK_EVAL(runtime, "results.join()", NULL, "ab,ab,ab,ab");
    TJS_FreeRuntime(runtime);
}

static void a_host_that_polls_neither_spins_nor_misses_a_wake_up(void) {
    TJSRuntime *runtime = live_runtime(TJS_ALLOW_ALL, 0);
    CHECK_INT(host_poll_until_idle(runtime) < 5, true);
    static const struct {
        const char *source;
        int most_turns;
    } cases[] = {
        {"get(servers.http + '/redirect?to=/reply?delay=150%26body=late').then((text) => { globalThis.result = text "
         "}); 0",
         300},
        {"get(servers.h2 + '/reply?delay=150&body=late').then((text) => { result = text; }); 0", 300},
        /* A wake-up for each TLS record of a window, at most. */
        {"fetch(servers.h2 + '/bytes?size=1e8').then((response) => { globalThis.unread = response;"
         "setTimeout(() => { result = 'late'; }, 1000); }); 0",
         2000},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        CHECK_EVAL(runtime, cases[i].source, NULL, "0");
        CHECK(host_poll_until_idle(runtime) < cases[i].most_turns);
        CHECK_EVAL(runtime, "[result, result = ''][0]", NULL, "late");
    }
    CHECK_INT(TJS_Poll(runtime), 0);
    TJS_FreeRuntime(runtime);
}

static void writing_to_a_dead_peer_raises_no_signal(void) {
    TJSRuntime *runtime = live_runtime(TJS_ALLOW_ALL, 0);
    CHECK_TEXT(host_await(runtime, "Promise.all([servers.http, servers.https, servers.h2].map((origin) => get("
                                   "origin + '/pieces?cut=connection', {method: 'PUT', body: new Uint8Array(2e7)})))"
                                   ".then((results) => results.every((result) => /^\\d+ /.test(result)))"),
               "true");
    TJS_FreeRuntime(runtime);
    struct sigaction action;
    CHECK(sigaction(SIGPIPE, NULL, &action) == 0 && action.sa_handler == SIG_DFL);
}

static void fetch_on_thread(void *is_right) {
    TJSRuntime *runtime = live_runtime(TJS_ALLOW_ALL, 0);
    *(bool *)is_right = CHECK_TEXT(host_await(runtime, "get(servers.h2 + '/encoded?codings=gzip,br&body=ok')"), "ok");
    TJS_FreeRuntime(runtime);
}

static void runtimes_fetch_side_by_side(void) {
    uv_thread_t threads[4];
    bool results[4] = {false};
    for (size_t i = 0; i < 4; i++) {
        CHECK_INT(uv_thread_create(&threads[i], fetch_on_thread, &results[i]), 0);
    }
    for (size_t i = 0; i < 4; i++) {
        uv_thread_join(&threads[i]);
        CHECK(results[i]);
    }
}

int main(void) {
    signal(SIGPIPE, SIG_DFL);
    RUN(runtimes_fetch_side_by_side); /* first, so that they race to open libcurl */
    RUN(nothing_waits_for_a_name_lookup);
    RUN(a_crowd_of_http2_requests_shares_connections);
    RUN(the_runtime_can_be_freed_after_any_turn);
    RUN(a_request_in_flight_survives_collection);
    RUN(a_host_that_polls_neither_spins_nor_misses_a_wake_up);
    RUN(writing_to_a_dead_peer_raises_no_signal);
    return check_finish();
}
