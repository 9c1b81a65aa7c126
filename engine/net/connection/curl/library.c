#include "net/connection/curl/library.h"

#include "net/connection/curl/capabilities.h"
#include "net/connection/curl/tls_guard.h"
#include "runtime/openssl_guard.h"

TJS_DEFINE_LIBRARY(curl_library, TJSCurl, TJS_CURL_FUNCTIONS, "libcurl.so.4", "libcurl-gnutls.so.4", "libcurl.4.dylib");

static uv_once_t once = UV_ONCE_INIT;
static const TJSCurl *_Atomic curl;
static const char *failure;

static void initialise(void) {
    const TJSCurl *opened = tjs_library_open(&curl_library, &failure);
    /* In this order, since asking for the version is not thread-safe until then. */
    if (opened->curl_global_init(CURL_GLOBAL_DEFAULT) != CURLE_OK) {
        failure = "libcurl failed to initialise";
        return;
    }
    tjs_curl_detect_capabilities(opened);
    if (!tjs_curl_has(TJS_CURL_IS_SUPPORTED)) {
        failure = TJS_CURL_UNSUPPORTED_MESSAGE;
    } else {
        curl = tjs_curl_guard_tls(opened, &curl_library);
    }
}

static const TJSCurl *open_and_initialise(const char **problem) {
    if (!tjs_library_open(&curl_library, problem)) {
        return NULL;
    }
    uv_once(&once, initialise);
    *problem = failure;
    return atomic_load(&curl);
}

const TJSCurl *tjs_curl_open(const char **problem) {
    const TJSCurl *ready = atomic_load(&curl);
    if (ready) {
        *problem = NULL;
        return ready;
    }
    /* Initialising libcurl starts OpenSSL. */
    if (!tjs_openssl_enter()) {
        *problem = TJS_OPENSSL_IS_GONE;
        return NULL;
    }
    ready = open_and_initialise(problem);
    tjs_openssl_leave();
    return ready;
}
