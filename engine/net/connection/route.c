#include "net/connection/route.h"

#include "net/connection/proxy.h"
#include "net/http/curl_client.h"
#include "net/http/transfer_state.h"
#include "runtime/real_path.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

bool tjs_route_allow(TJSTransfer *transfer, uint32_t access, const char *target) {
    if (tjs_is_allowed(transfer->network->runtime, access, target)) {
        return true;
    }
    if (!transfer->error.message) {
        transfer->error.denied_access = access;
    }
    return tjs_transfer_fail(transfer, TJS_NET_ACCESS_DENIED, "permission denied: the host does not allow %s %s",
                             tjs_describe_access(access), target);
}

static bool copy_text(TJSTransfer *transfer, const char *text, char **copy) {
    *copy = strdup(text);
    return *copy || tjs_transfer_fail_for_memory(transfer);
}

static bool check_path(TJSTransfer *transfer, const char *path, char **checked) {
    /* By the path as given, so that a refusal does not tell where a link leads. The host sees the real one. */
    if (!tjs_route_allow(transfer, TJS_ALLOW_READ, path)) {
        return false;
    }
    *checked = tjs_real_path(path);
    return *checked || tjs_transfer_fail(transfer, TJS_NET_BAD_FILE, "cannot resolve the path %s", path);
}

/* A socket file leads to a service, so it counts as the network as well as a file. */
static bool check_socket(TJSTransfer *transfer, const char *path, char **checked) {
    if (!check_path(transfer, path, checked) || !tjs_route_allow(transfer, TJS_ALLOW_WRITE, *checked)) {
        return false;
    }
    size_t size = sizeof "unix:" + strlen(*checked);
    char *url = malloc(size);
    if (!url) {
        return tjs_transfer_fail_for_memory(transfer);
    }
    snprintf(url, size, "unix:%s", *checked);
    bool is_allowed = tjs_route_allow(transfer, TJS_ALLOW_NET, url);
    free(url);
    return is_allowed;
}

static bool parse_proxy(TJSTransfer *transfer, const char *text, const char *source, TJSProxy *proxy) {
    TJSUrlStatus status = tjs_proxy_parse(proxy, text);
    if (status == TJS_URL_INVALID) {
        /* The text may hold a password, so it is not repeated. */
        return tjs_transfer_fail(transfer, TJS_NET_BAD_URL,
                                 "%s is not an http, https, socks4, socks4a, socks5 or socks5h URL", source);
    }
    return status == TJS_URL_OK || tjs_transfer_fail_for_memory(transfer);
}

static bool check_proxy(TJSTransfer *transfer, const char *text, const char *source, bool is_trusted, char **checked) {
    TJSProxy proxy;
    if (!*text) {
        return copy_text(transfer, text, checked);
    }
    if (!parse_proxy(transfer, text, source, &proxy)) {
        return false;
    }
    *checked = proxy.url;
    bool is_allowed = is_trusted || tjs_route_allow(transfer, TJS_ALLOW_NET, proxy.public_url);
    free(proxy.public_url);
    return is_allowed;
}

static bool check_script_proxy(TJSTransfer *transfer, const char *text, char **checked) {
    return check_proxy(transfer, text, "the proxy", false, checked);
}

bool tjs_route_check(TJSTransfer *transfer) {
    TJSHttpRoute *route = &transfer->route;
    const struct {
        const char **field;
        bool (*check)(TJSTransfer *transfer, const char *text, char **checked);
    } checks[TJS_COUNT_OF(transfer->checked_route)] = {
        {&route->proxy, check_script_proxy}, {&route->unix_socket, check_socket}, {&route->ca_file, check_path},
        {&route->cert_file, check_path},     {&route->key_file, check_path},
    };
    if (route->unix_socket && route->proxy && *route->proxy) {
        return tjs_transfer_fail(transfer, TJS_NET_BAD_ARGUMENT, "a request cannot use both a proxy and a Unix socket");
    }
    for (size_t i = 0; i < TJS_COUNT_OF(checks); i++) {
        if (*checks[i].field && !checks[i].check(transfer, *checks[i].field, &transfer->checked_route[i])) {
            return false;
        }
        *checks[i].field = transfer->checked_route[i];
    }
    return true;
}

void tjs_route_free(TJSTransfer *transfer) {
    for (size_t i = 0; i < TJS_COUNT_OF(transfer->checked_route); i++) {
        free(transfer->checked_route[i]);
    }
}

/* A variable that the host does not let scripts read is as good as unset. */
static const char *read_variable(const TJSTransfer *transfer, const char *name) {
    const char *value = getenv(name);
    return value && *value && tjs_is_allowed(transfer->network->runtime, TJS_ALLOW_ENV, name) ? getenv(name) : NULL;
}

/* The value of the first variable that is set, whose name is left in `*name`. `names` ends with NULL. */
static const char *read_first(const TJSTransfer *transfer, const char *const *names, const char **name) {
    const char *value = NULL;
    for (; *names && !value; names++) {
        *name = *names;
        value = read_variable(transfer, *name);
    }
    return value;
}

static bool find_proxy(TJSTransfer *transfer, char **proxy) {
    static const char *const http_names[] = {"http_proxy", "HTTP_PROXY", "all_proxy", "ALL_PROXY", NULL};
    static const char *const cgi_names[] = {"http_proxy", "all_proxy", "ALL_PROXY", NULL};
    static const char *const https_names[] = {"https_proxy", "HTTPS_PROXY", "all_proxy", "ALL_PROXY", NULL};
    static const char *const exception_names[] = {"no_proxy", "NO_PROXY", NULL};
    const TJSUrl *url = &transfer->target.parsed;
    const char *hosts_proxy = transfer->network->options.proxy;
    if (hosts_proxy) {
        return check_proxy(transfer, hosts_proxy, "the host's proxy", true, proxy);
    }
    const char *name;
    const char *value = read_first(transfer, url->scheme == TJS_URL_SCHEME_HTTPS ? https_names : http_names, &name);
    if (value && strcmp(name, "HTTP_PROXY") == 0 && getenv("REQUEST_METHOD")) {
        /* In a CGI program, that variable is a header that the client sent. */
        value = read_first(transfer, cgi_names, &name);
    }
    if (!value) {
        return true;
    }
    const char *exception_name;
    const char *exceptions = read_first(transfer, exception_names, &exception_name);
    return (exceptions && tjs_proxy_is_excepted(exceptions, url)) || check_proxy(transfer, value, name, false, proxy);
}

static bool find_authorities(TJSTransfer *transfer, TJSRouteDefaults *defaults) {
    const char *hosts_file = transfer->network->options.ca_file;
    if (hosts_file) {
        return copy_text(transfer, hosts_file, &defaults->ca_file);
    }
    const char *file = read_variable(transfer, "SSL_CERT_FILE");
    if (file && !check_path(transfer, file, &defaults->ca_file)) {
        return false;
    }
    const char *folder = read_variable(transfer, "SSL_CERT_DIR");
    return !folder || check_path(transfer, folder, &defaults->ca_folder);
}

bool tjs_route_find_defaults(TJSTransfer *transfer, TJSRouteDefaults *defaults) {
    const TJSHttpRoute *route = &transfer->route;
    *defaults = (TJSRouteDefaults){0};
    /* A default proxy is for the tunnel's own WebSocket, not for what goes through it. */
    bool has_way = route->proxy || route->unix_socket || tjs_session_is_tunnelled(transfer->detour.session);
    if (!has_way && !find_proxy(transfer, &defaults->proxy)) {
        return false;
    }
    const char *proxy = route->proxy ? route->proxy : defaults->proxy;
    bool verifies_proxy = proxy && strncmp(proxy, "https:", strlen("https:")) == 0;
    bool verifies_server =
        transfer->target.parsed.scheme == TJS_URL_SCHEME_HTTPS && !route->ca && !route->ca_file && !route->is_insecure;
    return !(verifies_proxy || verifies_server) || find_authorities(transfer, defaults);
}

void tjs_route_free_defaults(TJSRouteDefaults *defaults) {
    free(defaults->proxy);
    free(defaults->ca_file);
    free(defaults->ca_folder);
}
