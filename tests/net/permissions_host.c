#include "live.h"

#include <stdio.h>
#include <string.h>
#include <uv.h>

#define DENIED "9 permission denied: the host does not allow "

static char seen[4096];
static const char *refused_part;

static bool on_permission(TJSRuntime *runtime, uint32_t access, const char *target, void *user) {
    (void)runtime;
    (void)user;
    size_t length = strlen(seen);
    snprintf(seen + length, sizeof seen - length, "%u %s; ", access, target);
    return !refused_part || !strstr(target, refused_part);
}

static TJSRuntime *watched_runtime(void) {
    TJSRuntime *runtime = live_runtime(TJS_ALLOW_ALL, 0);
    TJS_SetPermissionCallback(runtime, on_permission, NULL);
    *seen = '\0';
    refused_part = NULL;
    return runtime;
}

static void each_way_needs_its_bits(void) {
    const uint32_t files = TJS_ALLOW_READ | TJS_ALLOW_WRITE;
    const struct {
        const char *source;
        uint32_t needed;
    } ways[] = {
        {"get(servers.http + '/text')", TJS_ALLOW_NET},
        {"get(servers.h2 + '/text', {tls: {ca: servers.certificates.ca.text}})", TJS_ALLOW_NET},
        {"get(servers.h2 + '/text', {tls: {caFile: servers.certificates.ca.file}})", TJS_ALLOW_NET | TJS_ALLOW_READ},
        {"get(servers.h2 + '/text', {tls: {rejectUnauthorized: false}})", TJS_ALLOW_NET | TJS_ALLOW_INSECURE_TLS},
        {"get(servers.refused + '/text', {unixSocket: servers.unixSocket})", TJS_ALLOW_NET | files},
        {"get(servers.refused + '/text', {proxy: servers.http})", TJS_ALLOW_NET},
        {"(({ca, clientCert, clientKey}) => get(servers.mutualTls + '/text',"
         "{tls: {ca: ca.text, certFile: clientCert.file, key: clientKey.text}}))(servers.certificates)",
         TJS_ALLOW_NET | TJS_ALLOW_READ},
        {"(({ca, clientCert, clientKey}) => get(servers.mutualTls + '/text',"
         "{tls: {ca: ca.text, cert: clientCert.text, keyFile: clientKey.file}}))(servers.certificates)",
         TJS_ALLOW_NET | TJS_ALLOW_READ},
    };
    for (size_t i = 0; i < sizeof ways / sizeof *ways; i++) {
        TJSRuntime *runtime = live_runtime(ways[i].needed, 0);
        CHECK_TEXT(host_await(runtime, ways[i].source), "hello");
        TJS_FreeRuntime(runtime);
        for (uint32_t bit = 1; bit <= TJS_ALLOW_INSECURE_TLS; bit <<= 1) {
            if (ways[i].needed & bit) {
                runtime = live_runtime(TJS_ALLOW_ALL & ~bit, 0);
                CHECK_CONTAINS(host_await(runtime, ways[i].source), DENIED);
                TJS_FreeRuntime(runtime);
            }
        }
    }
}

static void with_nothing_granted_only_data_urls_work(void) {
    TJSRuntime *runtime = live_runtime(0, 0);
    CHECK_TEXT(host_await(runtime, "get('data:,here')"), "here");
    CHECK_TEXT(host_await(runtime, "fetch(servers.http).catch((error) => error.name + ' ' + error.cause.name)"),
               "TypeError NotAllowedError");
    CHECK_TEXT(host_await(runtime, "new Promise((resolve) => { const xhr = new XMLHttpRequest();"
                                   "xhr.open('GET', servers.http); xhr.send();"
                                   "xhr.onload = xhr.onerror = (event) => resolve(event.type); })"),
               "error");
    CHECK_CONTAINS(host_await(runtime, "new Promise((resolve) => { new EventSource(servers.http).onerror ="
                                       "({target, message}) => resolve(target.readyState + message); })"),
                   "2fetch failed: permission denied");
    TJS_FreeRuntime(runtime);
}

static void each_hop_is_put_to_the_host_without_credentials(void) {
    TJSRuntime *runtime = watched_runtime();
    const char *request = "get(`${servers.http}/redirect?to=${servers.otherHttp.replace('//', '//me:pw@')}"
                          "/text?id=hop%23fragment`)";
    refused_part = live_value(runtime, "`${servers.otherHttp}/text`");
    CHECK_CONTAINS(host_await(runtime, request), DENIED "network access to http://127.0.0.1:");
    CHECK_CONTAINS(seen, live_value(runtime, "`%23fragment; 4 ${servers.otherHttp}/text?id=hop; `"));
    CHECK_CONTAINS(host_await(runtime, "get(servers.http + '/report?of=hop')"), "\"count\":0");
    refused_part = NULL;
    CHECK_TEXT(host_await(runtime, request), "hello");
    TJS_FreeRuntime(runtime);
}

static void the_host_sees_proxies_sockets_and_real_paths(void) {
    TJSRuntime *runtime = watched_runtime();
    refused_part = live_value(runtime, "servers.otherHttp");
    CHECK_CONTAINS(host_await(runtime, "get(servers.http, {proxy: servers.otherHttp.replace('//', '//me:pw@')})"),
                   DENIED);
    CHECK(!strstr(seen, "pw"));

    refused_part = "unix:";
    CHECK_CONTAINS(host_await(runtime, "get(servers.http, {unixSocket: `${servers.folder}/x/../http.sock`})"), DENIED);
    CHECK_CONTAINS(seen, live_value(runtime, "`4 unix:${servers.unixSocket}; `"));
    TJS_FreeRuntime(runtime);
}

static void the_environment_counts_only_when_allowed(void) {
    const char *secure = "get(servers.h2 + '/text')";
    const char *plain = "get(servers.http + '/text')";
    TJSRuntime *runtime = live_runtime(TJS_ALLOW_NET | TJS_ALLOW_READ, 0);
    uv_os_setenv("http_proxy", live_value(runtime, "servers.refused"));
    CHECK_CONTAINS(host_await(runtime, secure), "60 ");
    CHECK_TEXT(host_await(runtime, plain), "hello");
    TJS_FreeRuntime(runtime);

    runtime = live_runtime(TJS_ALLOW_NET | TJS_ALLOW_ENV, 0);
    CHECK_CONTAINS(host_await(runtime, secure), DENIED "reading ");
    CHECK_CONTAINS(host_await(runtime, plain), "7 ");
    TJS_FreeRuntime(runtime);

    runtime = watched_runtime();
    refused_part = live_value(runtime, "servers.refused");
    CHECK_TEXT(host_await(runtime, secure), "hello");
    CHECK_CONTAINS(host_await(runtime, plain), DENIED);
    CHECK_CONTAINS(seen, "8 SSL_CERT_FILE; ");
    CHECK_CONTAINS(seen, "8 http_proxy; ");
    TJS_FreeRuntime(runtime);
    uv_os_unsetenv("http_proxy");
}

static void the_hosts_own_defaults_need_no_permission(void) {
    TJSRuntime *runtime = live_runtime(TJS_ALLOW_NET, 0);
    TJSNetworkOptions options = {.version = TJS_NETWORK_OPTIONS_VERSION, .user_agent = "app/2"};
    options.ca_file = live_value(runtime, "servers.certificates.ca.file");
    CHECK_INT(TJS_SetNetworkOptions(runtime, &options), 0);
    CHECK_CONTAINS(host_await(runtime, "get(servers.h2 + '/echo')"), "\"user-agent\":\"app/2\"");
    options.proxy = live_value(runtime, "servers.http");
    CHECK_INT(TJS_SetNetworkOptions(runtime, &options), 0);
    CHECK_TEXT(host_await(runtime, "get(servers.refused + '/text')"), "hello");
    TJS_FreeRuntime(runtime);
}

static bool decline(TJSHttpExchange *exchange, const TJSHttpRequest *request, void *count) {
    (void)exchange;
    (void)request;
    ++*(int *)count;
    return false;
}

static void a_transport_sees_only_what_is_allowed_and_may_decline(void) {
    TJSRuntime *runtime = watched_runtime();
    int count = 0;
    TJS_SetHttpTransport(runtime, &(TJSHttpTransport){.version = TJS_HTTP_TRANSPORT_VERSION, .start = decline}, &count);
    CHECK_TEXT(host_await(runtime, "get(servers.http + '/hops?count=1')"), "arrived");
    refused_part = "/hops";
    CHECK_CONTAINS(host_await(runtime, "get(servers.http + '/hops?count=1')"), DENIED);
    CHECK_INT(count, 2);
    TJS_FreeRuntime(runtime);
}

int main(void) {
    RUN(each_way_needs_its_bits);
    RUN(with_nothing_granted_only_data_urls_work);
    RUN(each_hop_is_put_to_the_host_without_credentials);
    RUN(the_host_sees_proxies_sockets_and_real_paths);
    RUN(the_environment_counts_only_when_allowed);
    RUN(the_hosts_own_defaults_need_no_permission);
    RUN(a_transport_sees_only_what_is_allowed_and_may_decline);
    return check_finish();
}
