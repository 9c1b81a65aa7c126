/* What libcurl tells of itself. */
#include "base/system_error.h"
#include "native/curl_shared.h"
#include "net/session/authorities.h"
#include "runtime/real_path.h"

#include <stdlib.h>

const TJSCurl *tjs_require_curl(TJSCall *call) {
    const char *problem;
    const TJSCurl *curl = tjs_curl_open(&problem);
    if (!curl) {
        TJS_Fail(call, NULL, NULL, "%s", problem);
    }
    return curl;
}

tjs_curl_Versions tjs_curl_versions(TJSCall *call) {
    const TJSCurl *curl = tjs_require_curl(call);
    if (!curl) {
        return (tjs_curl_Versions){0};
    }
    const curl_version_info_data *info = curl->curl_version_info(CURLVERSION_NOW);
    return (tjs_curl_Versions){
        .lib = TJS_Format(call, "%d.%d.%d", TJS_VERSION_MAJOR, TJS_VERSION_MINOR, TJS_VERSION_PATCH),
        .curl = TJS_String(info->version),
        .ssl = TJS_String(info->ssl_version),
        .zlib = TJS_String(info->libz_version),
        .brotli = TJS_String(info->brotli_version),
        .nghttp2 = TJS_String(info->nghttp2_version),
    };
}

TJSString tjs_curl_error_text(TJSCall *call, int32_t code) {
    const TJSCurl *curl = tjs_require_curl(call);
    return TJS_String(curl ? curl->curl_easy_strerror((CURLcode)code) : NULL);
}

/* The file that a request would use, for free(). NULL when there is none, or after failing the call. */
static char *find_authorities(TJSCall *call, const TJSNetwork *network) {
    char *path = NULL;
    const char *named = getenv("SSL_CERT_FILE");
    if (network->options.ca_file) {
        path = strdup(network->options.ca_file);
    } else if (named && *named && tjs_is_allowed(network->runtime, TJS_ALLOW_ENV, "SSL_CERT_FILE")) {
        named = getenv("SSL_CERT_FILE"); /* the host's callback may have changed it */
        if (named && TJS_CheckPermission(network->runtime, TJS_ALLOW_READ, named) < 0) {
            TJS_FailWithException(call);
            return NULL;
        }
        path = named ? tjs_real_path(named) : NULL;
    } else {
        const TJSCurl *curl = tjs_require_curl(call);
        return curl ? tjs_authorities_built_in_file(curl) : NULL;
    }
    if (!path) {
        TJS_Fail(call, NULL, NULL, "cannot resolve the path of the authorities' file");
    }
    return path;
}

TJSString tjs_curl_default_authorities(TJSCall *call) {
    const TJSNetwork *network = tjs_network(TJS_GetCallRuntime(call));
    if (!network) {
        TJS_FailOutOfMemory(call);
        return (TJSString){0};
    }
    char *path = find_authorities(call, network);
    TJSBuffer read = {0};
    int status = path ? tjs_authorities_read(network->heap, path, &read) : 0;
    if (status < 0) {
        TJS_Fail(call, NULL, NULL, "cannot read the authorities in %s: %s", path, TJS_SYSTEM_ERROR_TEXT(status));
    }
    TJSString text = read.size > 0 ? TJS_CopyString(call, (const char *)read.data, read.size) : TJS_String("");
    tjs_buffer_free(network->heap, &read);
    free(path);
    return text;
}
