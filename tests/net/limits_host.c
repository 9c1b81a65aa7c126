#include "live.h"

#include <stdio.h>
#include <string.h>

#define MIB ((size_t)1024 * 1024)

static TJSRuntime *limited_runtime(TJSNetworkOptions options, size_t mem_limit) {
    TJSRuntime *runtime = live_runtime(TJS_ALLOW_ALL, mem_limit);
    options.version = TJS_NETWORK_OPTIONS_VERSION;
    CHECK_INT(TJS_SetNetworkOptions(runtime, &options), 0);
    host_await(runtime, "var count = async (url) => { let size = 0;"
                        "  for await (const chunk of (await fetch(url)).body) size += chunk.length; return size; };"
                        "var send = (url) => new Promise((resolve) => { const xhr = new XMLHttpRequest();"
                        "  xhr.open('GET', url); xhr.send(); xhr.onload = xhr.onerror = ({type}) => resolve(type); })");
    return runtime;
}

static void a_body_that_is_read_whole_has_a_limit(void) {
    TJSRuntime *runtime = limited_runtime((TJSNetworkOptions){.max_body_size = 100000}, 0);
    const char *refusal = "63 the response's body passes the limit of 100000 bytes";
    CHECK_TEXT(
        host_await(runtime, "get(servers.http + '/encoded?codings=br&body=x&times=100000').then((t) => t.length)"),
        "100000");
    CHECK_TEXT(host_await(runtime, "get(servers.http + '/encoded?codings=br&body=x&times=100001')"), refusal);
    CHECK_TEXT(host_await(runtime, "get(servers.http + '/bytes?size=100001')"), refusal);
    CHECK_TEXT(host_await(runtime, "get(servers.http + '/bytes?size=1e12&chunked')"), refusal);
    CHECK_TEXT(host_await(runtime, "send(servers.http + '/bytes?size=100000')"), "load");
    CHECK_TEXT(host_await(runtime, "send(servers.http + '/bytes?size=1e12&chunked')"), "error");
    CHECK_TEXT(host_await(runtime, "count(servers.http + '/bytes?size=3000000')"), "3000000");
    TJS_FreeRuntime(runtime);
}

static void a_compression_bomb_meets_its_limit_under_a_memory_cap(void) {
    TJSRuntime *runtime = limited_runtime((TJSNetworkOptions){.max_inflated_size = 2 * MIB}, 12 * MIB);
    const char *refusal = "63 decompressing the response's body passes the limit of 2097152 bytes";
    CHECK_TEXT(host_await(runtime, "get(servers.http + '/zeros?mib=1000')"), refusal);
    CHECK_TEXT(host_await(runtime, "get(servers.http + '/zeros?mib=1000&twice')"), refusal);
    CHECK_TEXT(host_await(runtime, "send(servers.http + '/zeros?mib=4')"), "error");
    CHECK_TEXT(host_await(runtime, "count(servers.http + '/zeros?mib=30')"), "31457280");
    TJS_FreeRuntime(runtime);
}

static void buffered_bytes_count_against_the_memory_limit(void) {
    TJSRuntime *runtime = limited_runtime((TJSNetworkOptions){0}, 8 * MIB);
    CHECK_TEXT(host_await(runtime, "get(servers.http + '/bytes?size=1e8')"), "27 out of memory");
    CHECK_TEXT(host_await(runtime, "get(servers.http + '/zeros?mib=100')"), "27 out of memory");
    CHECK_TEXT(host_await(runtime, "get(servers.http + '/text')"), "hello");

    size_t before = TJS_GetMemoryUsage(runtime);
    host_await(runtime, "fetch(servers.http + '/bytes?size=1e8').then((response) => { globalThis.kept = response; })");
    for (int tries = 0; tries < 1000 && TJS_GetMemoryUsage(runtime) < before + MIB / 2; tries++) {
        host_await(runtime, "new Promise((resolve) => setTimeout(resolve, 5))");
    }
    CHECK(TJS_GetMemoryUsage(runtime) >= before + MIB / 2);
    host_await(runtime, "kept = undefined; new Promise((resolve) => setTimeout(resolve, 1))");
    CHECK(TJS_GetMemoryUsage(runtime) < before + MIB / 4);
    TJS_FreeRuntime(runtime);
}

static void memory_may_run_out_anywhere(void) {
    const char *request = "get(servers.http + '/redirect?to=/encoded?codings=gzip,br%26body=ok', {method: 'POST', "
                          "body: 'x'.repeat(20000), headers: {a: 'b'}, signal: new AbortController().signal})";
    TJSRuntime *runtime = live_runtime(TJS_ALLOW_ALL, 2 * MIB);
    JSContext *ctx = TJS_GetJSContext(runtime);
    CHECK_TEXT(host_await(runtime, request), "ok");
    int failure_count = 0;
    for (size_t room = 1000; room < 150000; room += 1499) {
        void *ballast = js_malloc(ctx, 2 * MIB - TJS_GetMemoryUsage(runtime) - room);
        const char *result = host_await(runtime, request);
        if (strcmp(result, "ok") != 0) {
            failure_count++;
        }
        js_free(ctx, ballast);
        TJS_FreeError(TJS_TakeError(runtime));
        CHECK_TEXT(host_await(runtime, request), "ok");
    }
    CHECK(failure_count > 0);
    TJS_FreeRuntime(runtime);
}

static void reading_a_body_whole_makes_no_stream(void) {
    TJSRuntime *runtime = live_runtime(TJS_ALLOW_ALL, 0);
    CHECK_TEXT(host_await(runtime, "Promise.all(['text', 'json', 'bytes'].map("
                                   "async (way) => (await fetch(servers.http + '/text?body=1'))[way]()))"),
               "1,1,49");
    /* So the streams are still to be loaded. */
    size_t before = TJS_GetMemoryUsage(runtime);
    CHECK_EVAL(runtime, "typeof ReadableStream", NULL, "function");
    CHECK(TJS_GetMemoryUsage(runtime) > before + MIB / 16);
    TJS_FreeRuntime(runtime);
}

static void headers_stalls_and_connections(void) {
    TJSNetworkOptions options = {.max_header_size = 300, .stall_timeout_ms = 30, .connect_timeout_ms = 400};
    TJSRuntime *runtime = limited_runtime(options, 0);
    CHECK_TEXT(
        host_await(runtime, "get(servers.http + `/reply?headers={\"a\":\"${'x'.repeat(300)}\"}`, {stallTimeout: 0})"),
        "63 the response's headers pass the limit of 300 bytes");
    CHECK_TEXT(host_await(runtime, "get(servers.http + '/hang')"),
               "28 the server stalled for longer than the limit of 30 ms");
    /* That server does not answer a TLS handshake. */
    CHECK_CONTAINS(host_await(runtime, "get(servers.raw.replace('http', 'https'), {stallTimeout: 0})"), "28 Timeout");
    TJS_FreeRuntime(runtime);
}

static void endless_servers_meet_a_named_limit_before_the_memory_cap(void) {
    static const struct {
        const char *url;
        const char *outcome;
    } servers[] = {
        {"raw(OK, {repeat: `X-More: ${'x'.repeat(99)}\\r\\n`})", "63 the response's headers pass the limit of 262144"},
        {"raw(OK + 'X-Long: ', {repeat: 'x'})", "63 "},
        {"raw(OK + '\\r\\n', {repeat: 'x'})", "63 the response's body passes the limit of 1048576"},
        {"raw(OK + 'Transfer-Encoding: chunked\\r\\n\\r\\n', {repeat: '9\\r\\nsome more\\r\\n'})",
         "63 the response's body passes the limit of 1048576"},
        {"raw(OK + '\\r\\nshort', {end: 'reset'})", "56 "},
        {"servers.http + '/hops?count=1e9'", "47 more than 20 redirects"},
    };
    TJSRuntime *runtime = limited_runtime((TJSNetworkOptions){.max_body_size = MIB}, 4 * MIB);
    CHECK_EVAL(runtime,
               "var OK = 'HTTP/1.1 200 OK\\r\\n';"
               "var raw = (...steps) => `${servers.raw}/${encodeURIComponent(JSON.stringify(steps))}`; 0",
               NULL, "0");
    for (size_t i = 0; i < sizeof servers / sizeof *servers; i++) {
        char source[256];
        snprintf(source, sizeof source, "get(%s)", servers[i].url);
        CHECK_CONTAINS(host_await(runtime, source), servers[i].outcome);
    }
    TJS_FreeRuntime(runtime);
}

static void requests_wait_for_a_connection(void) {
    TJSRuntime *runtime = limited_runtime((TJSNetworkOptions){.max_host_connections = 2}, 0);
    CHECK_TEXT(host_await(runtime, "Promise.all(Array.from({length: 20}, () => get(servers.http + '/echo')))"
                                   ".then((texts) => new Set(texts.map((text) => JSON.parse(text).port)).size)"),
               "2");
    TJS_FreeRuntime(runtime);
}

int main(void) {
    RUN(a_body_that_is_read_whole_has_a_limit);
    RUN(a_compression_bomb_meets_its_limit_under_a_memory_cap);
    RUN(buffered_bytes_count_against_the_memory_limit);
    RUN(memory_may_run_out_anywhere);
    RUN(reading_a_body_whole_makes_no_stream);
    RUN(headers_stalls_and_connections);
    RUN(endless_servers_meet_a_named_limit_before_the_memory_cap);
    RUN(requests_wait_for_a_connection);
    return check_finish();
}
