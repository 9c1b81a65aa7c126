#include "net/connection/curl/capabilities.h"

#include "base/ascii.h"
#include "base/list.h"

#include <assert.h>

#define VERSION(major, minor) ((major) << 16 | (minor) << 8)

/* The versions that lack each capability: from `first_without` up to, but not including, `first_with`. */
static const struct {
    unsigned first_without;
    unsigned first_with;
} versions[] = {
    /* Earlier ones cannot abandon a name lookup, and their TLS writes can raise SIGPIPE. */
    [TJS_CURL_IS_SUPPORTED] = {0, VERSION(7, 87)},

    /* 7.88 calls connect() even on a socket that it is told is connected. */
    [TJS_CURL_TAKES_CONNECTED_SOCKETS] = {VERSION(7, 88), VERSION(7, 89)},

    /* Earlier, a handle that is used again writes to freed memory if a response's first header line is folded. */
    [TJS_CURL_REUSES_HANDLES] = {0, VERSION(8, 1)},

    /* The HTTP/2 layer before this one has no buffer for each stream, so a paused stream blocks its connection. */
    [TJS_CURL_BUFFERS_HTTP2_STREAMS] = {0, VERSION(8, 1)},

    /* Earlier, bytes of an HTTP/2 response can be lost if the write callback pauses it. */
    [TJS_CURL_PAUSES_HTTP2_IN_CALLBACK] = {0, VERSION(8, 4)},

    /* Earlier, child processes inherit the socket pair that wakes a multi handle, and that of each name lookup. */
    [TJS_CURL_HAS_CLOEXEC_PAIRS] = {0, VERSION(8, 9)},

    /* Earlier, the reset of an HTTP/2 stream waits for the connection's next use. */
    [TJS_CURL_RESETS_STREAMS_AT_ONCE] = {0, VERSION(8, 15)},

    /* Earlier ones lose an empty final fragment. A build may also leave WebSockets out. */
    [TJS_CURL_HAS_WEBSOCKETS] = {0, VERSION(8, 16)},
};

static bool is_detected;
static bool capabilities[TJS_CURL_CAPABILITY_COUNT];

static bool has_protocol(const curl_version_info_data *info, const char *name) {
    const char *const *protocol = info->protocols;
    while (*protocol && strcmp(*protocol, name) != 0) {
        protocol++;
    }
    return *protocol;
}

void tjs_curl_detect_capabilities(const TJSCurl *curl) {
    assert(!is_detected);
    const curl_version_info_data *info = curl->curl_version_info(CURLVERSION_NOW);
    for (size_t i = 0; i < TJS_COUNT_OF(versions); i++) {
        capabilities[i] = info->version_num < versions[i].first_without || info->version_num >= versions[i].first_with;
    }
    capabilities[TJS_CURL_HAS_WEBSOCKETS] &= has_protocol(info, "ws");
    capabilities[TJS_CURL_USES_OPENSSL] = info->ssl_version && strstr(info->ssl_version, "OpenSSL");
    capabilities[TJS_CURL_USES_GNUTLS] = info->ssl_version && tjs_starts_with(info->ssl_version, "GnuTLS");
    is_detected = true;
}

bool tjs_curl_has(TJSCurlCapability capability) {
    assert(is_detected);
    return capabilities[capability];
}
