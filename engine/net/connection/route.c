#include "net/connection/route.h"

#include "base/ascii.h"
#include "net/connection/permission.h"
#include "net/connection/proxy.h"
#include "runtime/real_path.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

void tjs_route_init(TJSRoute *route, TJSNetwork *network, const TJSHttpRoute *options,
                    const TJSSessionOptions *session) {
    *route = (TJSRoute){.network = network, .options = *options, .session = *session};
    if (session->hooks) {
        session->hooks->retain(session->hooks);
    }
}

void tjs_route_release_session(TJSRoute *route) {
    TJSSessionHooks *hooks = route->session.hooks;
    route->session.hooks = NULL;
    if (hooks) {
        hooks->release(hooks);
    }
}

void tjs_route_free(TJSRoute *route) {
    tjs_route_release_session(route);
    for (size_t i = 0; i < TJS_COUNT_OF(route->checked_names); i++) {
        free(route->checked_names[i]);
    }
}

/* ---- What the script asked for ---- */

static bool copy_text(const char *text, char **copy, TJSNetError *error) {
    *copy = strdup(text);
    return *copy || tjs_net_fail_for_memory(error);
}

static bool check_path(TJSRuntime *runtime, const char *path, char **checked, TJSNetError *error) {
    /* By the path as given, so that a refusal does not tell where a link leads. The host sees the real one. */
    if (!tjs_net_allow(runtime, TJS_ALLOW_READ, path, error)) {
        return false;
    }
    *checked = tjs_real_path(path);
    return *checked || tjs_net_fail(error, TJS_NET_BAD_FILE, "cannot resolve the path %s", path);
}

/* A socket file leads to a service, so it counts as the network as well as a file. */
static bool check_socket(TJSRuntime *runtime, const char *path, char **checked, TJSNetError *error) {
    if (!check_path(runtime, path, checked, error) || !tjs_net_allow(runtime, TJS_ALLOW_WRITE, *checked, error)) {
        return false;
    }
    char *url = tjs_format("unix:%s", *checked);
    bool is_allowed = url ? tjs_net_allow(runtime, TJS_ALLOW_NET, url, error) : tjs_net_fail_for_memory(error);
    free(url);
    return is_allowed;
}

/* `source` names the setting in a message. The host's own proxy `is_trusted`. */
static bool check_proxy(TJSRuntime *runtime, const char *text, const char *source, bool is_trusted, char **checked,
                        TJSNetError *error) {
    if (!*text) {
        return copy_text(text, checked, error);
    }
    TJSProxy proxy;
    TJSUrlStatus status = tjs_proxy_parse(&proxy, text);
    if (status == TJS_URL_INVALID) {
        /* The text may hold a password, so it is not repeated. */
        return tjs_net_fail(error, TJS_NET_BAD_URL, "%s is not an http, https, socks4, socks4a, socks5 or socks5h URL",
                            source);
    }
    if (status != TJS_URL_OK) {
        return tjs_net_fail_for_memory(error);
    }
    *checked = proxy.url;
    bool is_allowed = is_trusted || tjs_net_allow(runtime, TJS_ALLOW_NET, proxy.public_url, error);
    free(proxy.public_url);
    return is_allowed;
}

static bool check_script_proxy(TJSRuntime *runtime, const char *text, char **checked, TJSNetError *error) {
    return check_proxy(runtime, text, "the proxy", false, checked, error);
}

bool tjs_route_check(TJSRoute *route, TJSNetError *error) {
    assert(!route->is_checked);
    TJSHttpRoute *options = &route->options;
    const struct {
        const char **name;
        bool (*check)(TJSRuntime *runtime, const char *text, char **checked, TJSNetError *error);
    } checks[TJS_COUNT_OF(route->checked_names)] = {
        {&options->proxy, check_script_proxy}, {&options->unix_socket, check_socket}, {&options->ca_file, check_path},
        {&options->cert_file, check_path},     {&options->key_file, check_path},
    };
    if (options->unix_socket && options->proxy && *options->proxy) {
        return tjs_net_fail(error, TJS_NET_BAD_ARGUMENT, "a request cannot use both a proxy and a Unix socket");
    }
    for (size_t i = 0; i < TJS_COUNT_OF(checks); i++) {
        const char *name = *checks[i].name;
        if (name && !checks[i].check(route->network->runtime, name, &route->checked_names[i], error)) {
            return false;
        }
        *checks[i].name = route->checked_names[i];
    }
    route->is_checked = true;
    return true;
}

bool tjs_route_allow_server(const TJSRoute *route, const char *target, TJSNetError *error) {
    assert(route->is_checked);
    TJSRuntime *runtime = route->network->runtime;
    return tjs_net_allow(runtime, TJS_ALLOW_NET, target, error) &&
           (!route->options.is_insecure || tjs_net_allow(runtime, TJS_ALLOW_INSECURE_TLS, target, error));
}

/* ---- What the host's options and the environment add ---- */

/* A variable that the host does not let scripts read is as good as unset. */
static const char *read_variable(TJSRuntime *runtime, const char *name) {
    const char *value = getenv(name);
    return value && *value && tjs_is_allowed(runtime, TJS_ALLOW_ENV, name) ? getenv(name) : NULL;
}

/* The value of the first variable that is set, whose name is left in `*name`. `names` ends with NULL. */
static const char *read_first(TJSRuntime *runtime, const char *const *names, const char **name) {
    const char *value = NULL;
    for (; *names && !value; names++) {
        *name = *names;
        value = read_variable(runtime, *name);
    }
    return value;
}

static bool find_proxy(const TJSNetwork *network, const TJSUrl *url, char **proxy, TJSNetError *error) {
    static const char *const http_names[] = {"http_proxy", "HTTP_PROXY", "all_proxy", "ALL_PROXY", NULL};
    static const char *const cgi_names[] = {"http_proxy", "all_proxy", "ALL_PROXY", NULL};
    static const char *const https_names[] = {"https_proxy", "HTTPS_PROXY", "all_proxy", "ALL_PROXY", NULL};
    static const char *const exception_names[] = {"no_proxy", "NO_PROXY", NULL};
    TJSRuntime *runtime = network->runtime;
    if (network->options.proxy) {
        return check_proxy(runtime, network->options.proxy, "the host's proxy", true, proxy, error);
    }
    const char *name;
    const char *value = read_first(runtime, url->scheme == TJS_URL_SCHEME_HTTPS ? https_names : http_names, &name);
    if (value && strcmp(name, "HTTP_PROXY") == 0 && getenv("REQUEST_METHOD")) {
        /* In a CGI program, that variable is a header that the client sent. */
        value = read_first(runtime, cgi_names, &name);
    }
    if (!value) {
        return true;
    }
    const char *exception_name;
    const char *exceptions = read_first(runtime, exception_names, &exception_name);
    return (exceptions && tjs_proxy_is_excepted(exceptions, url)) ||
           check_proxy(runtime, value, name, false, proxy, error);
}

/* Every HTTPS request comes here, and to resolve a path takes a system call for each of its parts. */
static bool check_default_path(TJSRuntime *runtime, const char *path, char **checked, TJSNetError *error) {
    if (*path != '/' || tjs_has_permission_callback(runtime)) {
        return check_path(runtime, path, checked, error);
    }
    return tjs_net_allow(runtime, TJS_ALLOW_READ, path, error) && copy_text(path, checked, error);
}

static bool find_authorities(const TJSNetwork *network, TJSRouteDefaults *defaults, TJSNetError *error) {
    TJSRuntime *runtime = network->runtime;
    if (network->options.ca_file) {
        return copy_text(network->options.ca_file, &defaults->ca_file, error);
    }
    const char *file = read_variable(runtime, "SSL_CERT_FILE");
    if (file && !check_default_path(runtime, file, &defaults->ca_file, error)) {
        return false;
    }
    const char *folder = read_variable(runtime, "SSL_CERT_DIR");
    return !folder || check_default_path(runtime, folder, &defaults->ca_folder, error);
}

bool tjs_route_has_tls_proxy(const TJSRoute *route, const TJSRouteDefaults *defaults) {
    const char *proxy = tjs_route_proxy(route, defaults);
    return proxy && tjs_starts_with(proxy, "https:");
}

bool tjs_route_find_defaults(const TJSRoute *route, const TJSUrl *url, TJSRouteDefaults *defaults, TJSNetError *error) {
    assert(route->is_checked);
    const TJSHttpRoute *options = &route->options;
    *defaults = (TJSRouteDefaults){0};
    /* A default proxy is for the tunnel's own WebSocket, not for what goes through it. */
    bool has_way = options->proxy || options->unix_socket || tjs_route_is_tunnelled(route);
    if (!has_way && !find_proxy(route->network, url, &defaults->proxy, error)) {
        return false;
    }
    bool verifies_server =
        url->scheme == TJS_URL_SCHEME_HTTPS && !options->ca && !options->ca_file && !options->is_insecure;
    bool needs_authorities = verifies_server || tjs_route_has_tls_proxy(route, defaults);
    return !needs_authorities || find_authorities(route->network, defaults, error);
}

void tjs_route_free_defaults(TJSRouteDefaults *defaults) {
    free(defaults->proxy);
    free(defaults->ca_file);
    free(defaults->ca_folder);
}
