#include "net/connection/curl/options.h"

#include "base/ascii.h"
#include "net/connection/curl/capabilities.h"
#include "net/connection/curl/tls_guard.h"

#include <assert.h>
#include <limits.h>
#include <string.h>

static void set_pem(TJSCurlSetter *setter, CURLoption option, const char *text) {
    if (text) {
        struct curl_blob blob = {.data = (char *)text, .len = strlen(text), .flags = CURL_BLOB_COPY};
        TJS_CURL_SET(setter, option, &blob);
    }
}

/* For the options that a build of libcurl may lack, which is no failure until they are asked for. */
static void set_text(TJSCurlSetter *setter, CURLoption option, const char *text) {
    if (text) {
        TJS_CURL_SET(setter, option, text);
    }
}

static bool has_default_bundle(const TJSCurlSetter *setter) {
    char *bundle = NULL;
    return setter->curl->curl_easy_getinfo(setter->easy, CURLINFO_CAINFO, &bundle) == CURLE_OK && bundle;
}

/* What the options of one handle are set from. */
typedef struct RouteSetter {
    TJSCurlSetter *setter;
    TJSRuntime *runtime;
    const TJSRouteDefaults *defaults;
    TJSCertificateFiles *files;
    TJSNetError *error;
} RouteSetter;

/* `code` is the error that libcurl has for such a file. */
static void set_file(const RouteSetter *self, CURLoption option, const char *path, CURLcode code) {
    if (path) {
        set_text(self->setter, option,
                 tjs_certificate_files_add(self->files, self->runtime, path, (int)code, self->error));
    }
}

static void set_authorities(const RouteSetter *self, const TJSHttpRoute *route) {
    TJSCurlSetter *setter = self->setter;
    const TJSRouteDefaults *defaults = self->defaults;
    bool is_scripts = route->ca || route->ca_file;
    const char *file = is_scripts ? route->ca_file : defaults->ca_file;
    if (is_scripts || file) {
        TJS_CURL_SET(setter, CURLOPT_CAINFO, (char *)NULL);
    }
    /* libcurl reads no file when it has the text, or checks nothing. */
    if (!route->ca && !route->is_insecure) {
        set_file(self, CURLOPT_CAINFO, file, CURLE_SSL_CACERT_BADFILE);
    }
    set_pem(setter, CURLOPT_CAINFO_BLOB, route->ca);
    if (!is_scripts && defaults->ca_folder) {
        TJS_CURL_SET(setter, CURLOPT_CAPATH, defaults->ca_folder);
    } else if (is_scripts || file || has_default_bundle(setter)) {
        /* The built-in folder repeats the bundle, and keeps libcurl from parsing that only once. */
        setter->curl->curl_easy_setopt(setter->easy, CURLOPT_CAPATH, (char *)NULL);
    }
}

static void set_tls(const RouteSetter *self, const TJSHttpRoute *route) {
    TJSCurlSetter *setter = self->setter;
    tjs_curl_note_tls();
    set_authorities(self, route);
    /* It would take the options, and then present no certificate. */
    if ((route->cert || route->key) && tjs_curl_has(TJS_CURL_USES_GNUTLS)) {
        tjs_net_fail(self->error, CURLE_NOT_BUILT_IN,
                     "this libcurl is built on GnuTLS, and cannot take tls.cert or tls.key: use certFile and keyFile");
    }
    set_pem(setter, CURLOPT_SSLCERT_BLOB, route->cert);
    set_pem(setter, CURLOPT_SSLKEY_BLOB, route->key);
    set_file(self, CURLOPT_SSLCERT, route->cert_file, CURLE_SSL_CERTPROBLEM);
    set_file(self, CURLOPT_SSLKEY, route->key_file, CURLE_SSL_CERTPROBLEM);
    /* With no passphrase at all, OpenSSL would ask for one on the terminal. With any, GnuTLS takes no plain key. */
    const char *no_passphrase = route->key_file && tjs_curl_has(TJS_CURL_USES_GNUTLS) ? NULL : "";
    set_text(setter, CURLOPT_KEYPASSWD, route->passphrase ? route->passphrase : no_passphrase);
    if (route->is_insecure) {
        TJS_CURL_SET(setter, CURLOPT_SSL_VERIFYPEER, 0L);
        TJS_CURL_SET(setter, CURLOPT_SSL_VERIFYHOST, 0L);
    }
}

static bool is_https(const char *url) {
    return tjs_starts_with(url, "https:");
}

static void set_proxy(const RouteSetter *self, const char *proxy) {
    TJSCurlSetter *setter = self->setter;
    TJS_CURL_SET(setter, CURLOPT_PROXY, proxy ? proxy : "");
    TJS_CURL_SET(setter, CURLOPT_NOPROXY, "");
    if (!proxy || !*proxy) {
        return;
    }
    TJS_CURL_SET(setter, CURLOPT_SUPPRESS_CONNECT_HEADERS, 1L);
    if (is_https(proxy)) {
        tjs_curl_note_tls();
        set_file(self, CURLOPT_PROXY_CAINFO, self->defaults->ca_file, CURLE_SSL_CACERT_BADFILE);
        set_text(setter, CURLOPT_PROXY_CAPATH, self->defaults->ca_folder);
    }
}

static long http_version_of(const TJSHttpRoute *route, const char *url) {
    if (route->http_version == TJS_HTTP_2) {
        return is_https(url) ? CURL_HTTP_VERSION_2TLS : CURL_HTTP_VERSION_2_PRIOR_KNOWLEDGE;
    }
    return CURL_HTTP_VERSION_1_1;
}

bool tjs_curl_set_route(TJSCurlSetter *setter, TJSCurlJob *job, const TJSRoute *route, const TJSRouteDefaults *defaults,
                        const char *url, TJSNetError *error) {
    assert(route->is_checked && setter->easy == job->easy);
    const RouteSetter self = {setter, route->network->runtime, defaults, &job->certificate_files, error};
    const TJSHttpRoute *options = &route->options;
    uint32_t connect_timeout_ms = route->network->options.connect_timeout_ms;
    TJS_CURL_SET(setter, CURLOPT_ERRORBUFFER, job->error_text);
    TJS_CURL_SET(setter, CURLOPT_URL, url);
    TJS_CURL_SET(setter, CURLOPT_PATH_AS_IS, 1L);
    TJS_CURL_SET(setter, CURLOPT_NOSIGNAL, 1L);
    /* Lets go of a name lookup's thread, rather than wait for it. */
    TJS_CURL_SET(setter, CURLOPT_QUICK_EXIT, 1L);
    TJS_CURL_SET(setter, CURLOPT_TCP_KEEPALIVE, 1L);
    TJS_CURL_SET(setter, CURLOPT_CONNECTTIMEOUT_MS,
                 (long)(connect_timeout_ms < INT_MAX ? connect_timeout_ms : INT_MAX));
    if (options->http_version != TJS_HTTP_ANY || !is_https(url)) {
        TJS_CURL_SET(setter, CURLOPT_HTTP_VERSION, http_version_of(options, url));
    }
    set_text(setter, CURLOPT_UNIX_SOCKET_PATH, options->unix_socket);
    set_proxy(&self, tjs_route_proxy(route, defaults));
    if (is_https(url)) {
        set_tls(&self, options);
    }
    return !error->message;
}

void tjs_curl_set_parsed_url(TJSCurlSetter *setter, TJSCurlJob *job, const char *url) {
    assert(!job->url);
    job->url = setter->curl->curl_url();
    if (job->url && setter->curl->curl_url_set(job->url, CURLUPART_URL, url, CURLU_PATH_AS_IS) == CURLUE_OK) {
        TJS_CURL_SET(setter, CURLOPT_CURLU, job->url);
    }
}
