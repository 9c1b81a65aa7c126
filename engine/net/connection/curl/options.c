#include "net/connection/curl/options.h"

#include "net/connection/curl/tls_guard.h"
#include "net/http/decoder.h"
#include "net/http/syntax.h"
#include "net/http/transfer_state.h"

#include <limits.h>
#include <stdlib.h>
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
    TJSTransfer *transfer;
    const TJSRouteDefaults *defaults;
    TJSCertificateFiles *files;
} RouteSetter;

/* `code` is the error that libcurl has for such a file. */
static void set_file(const RouteSetter *self, CURLoption option, const char *path, CURLcode code) {
    if (path) {
        set_text(self->setter, option, tjs_certificate_files_add(self->files, self->transfer, path, (int)code));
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

static bool is_on_gnutls(const TJSCurl *curl) {
    const char *backend = curl->curl_version_info(CURLVERSION_NOW)->ssl_version;
    return backend && strncmp(backend, "GnuTLS", strlen("GnuTLS")) == 0;
}

static void set_tls(const RouteSetter *self, const TJSHttpRoute *route) {
    TJSCurlSetter *setter = self->setter;
    tjs_curl_note_tls();
    set_authorities(self, route);
    /* It would take the options, and then present no certificate. */
    if ((route->cert || route->key) && is_on_gnutls(setter->curl)) {
        tjs_transfer_fail(
            self->transfer, CURLE_NOT_BUILT_IN,
            "this libcurl is built on GnuTLS, and cannot take tls.cert or tls.key: use certFile and keyFile");
    }
    set_pem(setter, CURLOPT_SSLCERT_BLOB, route->cert);
    set_pem(setter, CURLOPT_SSLKEY_BLOB, route->key);
    set_file(self, CURLOPT_SSLCERT, route->cert_file, CURLE_SSL_CERTPROBLEM);
    set_file(self, CURLOPT_SSLKEY, route->key_file, CURLE_SSL_CERTPROBLEM);
    /* With no passphrase at all, OpenSSL would ask for one on the terminal. With any, GnuTLS takes no plain key. */
    const char *no_passphrase = route->key_file && is_on_gnutls(setter->curl) ? NULL : "";
    set_text(setter, CURLOPT_KEYPASSWD, route->passphrase ? route->passphrase : no_passphrase);
    if (route->is_insecure) {
        TJS_CURL_SET(setter, CURLOPT_SSL_VERIFYPEER, 0L);
        TJS_CURL_SET(setter, CURLOPT_SSL_VERIFYHOST, 0L);
    }
}

static bool is_https(const char *url) {
    return strncmp(url, "https:", strlen("https:")) == 0;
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

bool tjs_curl_set_route(TJSCurlSetter *setter, TJSTransfer *transfer, const char *url, const TJSRouteDefaults *defaults,
                        TJSCertificateFiles *files) {
    const RouteSetter self = {setter, transfer, defaults, files};
    const TJSHttpRoute *route = &transfer->route;
    uint32_t connect_timeout_ms = transfer->network->options.connect_timeout_ms;
    TJS_CURL_SET(setter, CURLOPT_URL, url);
    TJS_CURL_SET(setter, CURLOPT_PATH_AS_IS, 1L);
    TJS_CURL_SET(setter, CURLOPT_NOSIGNAL, 1L);
    /* Lets go of a name lookup's thread, rather than wait for it. */
    TJS_CURL_SET(setter, CURLOPT_QUICK_EXIT, 1L);
    TJS_CURL_SET(setter, CURLOPT_TCP_KEEPALIVE, 1L);
    TJS_CURL_SET(setter, CURLOPT_CONNECTTIMEOUT_MS,
                 (long)(connect_timeout_ms < INT_MAX ? connect_timeout_ms : INT_MAX));
    if (route->http_version != TJS_HTTP_ANY || !is_https(url)) {
        TJS_CURL_SET(setter, CURLOPT_HTTP_VERSION, http_version_of(route, url));
    }
    set_text(setter, CURLOPT_UNIX_SOCKET_PATH, route->unix_socket);
    set_proxy(&self, route->proxy ? route->proxy : defaults->proxy);
    if (is_https(url)) {
        set_tls(&self, route);
    }
    return !transfer->error.message;
}

typedef struct HeaderList {
    struct curl_slist *lines;
    size_t count;
    char *text;
} HeaderList;

static void add_line(HeaderList *list, const char *line) {
    if (list->count > 0) {
        list->lines[list->count - 1].next = &list->lines[list->count];
    }
    list->lines[list->count++] = (struct curl_slist){.data = (char *)line};
}

static void add_header(HeaderList *list, const TJSHttpHeader *header) {
    add_line(list, list->text);
    /* libcurl sends "Name;" as an empty header, and takes "Name:" as an order to send none. */
    list->text = stpcpy(stpcpy(stpcpy(list->text, header->name), *header->value ? ": " : ";"), header->value) + 1;
}

static bool has_header(const TJSHttpRequest *request, const char *name) {
    return tjs_http_find_header(request->headers, request->header_count, name);
}

struct curl_slist *tjs_curl_new_header_list(const TJSHttpRequest *request, bool has_jar, bool may_use_proxy) {
    /* libcurl searches the list some twenty times for each request, so it gets no line that it does not need. */
    bool has_body = request->body_length != TJS_HTTP_NO_BODY;
    const struct {
        bool applies;
        const char *name;
        const char *line;
    } habits[] = {
        {has_body, "expect", "Expect:"},
        {has_body, "content-type", "Content-Type:"},
        {may_use_proxy, "proxy-connection", "Proxy-Connection:"},
    };

    size_t line_count = request->header_count + TJS_COUNT_OF(habits) + 1;
    size_t size = line_count * sizeof(struct curl_slist);
    for (size_t i = 0; i < request->header_count; i++) {
        size += strlen(request->headers[i].name) + sizeof ": " + strlen(request->headers[i].value);
    }
    HeaderList list = {.lines = malloc(size)};
    if (!list.lines) {
        return NULL;
    }
    list.text = (char *)(list.lines + line_count);
    for (size_t i = 0; i < request->header_count; i++) {
        if (!has_jar || !tjs_http_names_match(request->headers[i].name, "cookie")) {
            add_header(&list, &request->headers[i]);
        }
    }
    if (!has_header(request, "accept-encoding")) {
        /* A range of a compressed body could not be decoded. */
        add_line(&list, has_header(request, "range") ? "Accept-Encoding: identity"
                                                     : "Accept-Encoding: " TJS_ACCEPTED_ENCODINGS);
    }
    for (size_t i = 0; i < TJS_COUNT_OF(habits); i++) {
        if (habits[i].applies && !has_header(request, habits[i].name)) {
            add_line(&list, habits[i].line);
        }
    }
    return list.lines;
}
