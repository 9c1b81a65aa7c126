#include "net/connection/curl/tls_guard.h"

#include "net/connection/curl/capabilities.h"
#include "runtime/openssl_guard.h"

#include <string.h>

static const TJSCurl *unguarded;
static atomic_bool is_on;

/* Defines guarded_NAME(). `refusal` is its result once OpenSSL is gone; what it would have freed is left. */
#define DEFINE_GUARDED(Result, name, refusal, parameters, arguments)                                                   \
    static Result guarded_##name parameters {                                                                          \
        if (!atomic_load(&is_on)) {                                                                                    \
            return unguarded->name arguments;                                                                          \
        }                                                                                                              \
        if (!tjs_openssl_enter()) {                                                                                    \
            return refusal;                                                                                            \
        }                                                                                                              \
        Result result = unguarded->name arguments;                                                                     \
        tjs_openssl_leave();                                                                                           \
        return result;                                                                                                 \
    }

// clang-format off
DEFINE_GUARDED(CURLMcode, curl_multi_socket_action, CURLM_INTERNAL_ERROR,
               (CURLM *multi, curl_socket_t socket, int events, int *count), (multi, socket, events, count))
DEFINE_GUARDED(CURLMcode, curl_multi_remove_handle, CURLM_INTERNAL_ERROR, (CURLM *multi, CURL *easy), (multi, easy))
DEFINE_GUARDED(CURLMcode, curl_multi_add_handle, CURLM_INTERNAL_ERROR, (CURLM *multi, CURL *easy), (multi, easy))
DEFINE_GUARDED(CURLMcode, curl_multi_cleanup, CURLM_INTERNAL_ERROR, (CURLM *multi), (multi))
DEFINE_GUARDED(CURLcode, curl_easy_pause, CURLE_FAILED_INIT, (CURL *easy, int flags), (easy, flags))
DEFINE_GUARDED(CURLcode, curl_easy_recv, CURLE_FAILED_INIT,
               (CURL *easy, void *buffer, size_t capacity, size_t *size), (easy, buffer, capacity, size))
DEFINE_GUARDED(CURLcode, curl_easy_send, CURLE_FAILED_INIT,
               (CURL *easy, const void *bytes, size_t size, size_t *sent), (easy, bytes, size, sent))
DEFINE_GUARDED(CURLcode, curl_ws_recv, CURLE_FAILED_INIT,
               (CURL *easy, void *buffer, size_t capacity, size_t *size, struct curl_ws_frame **frame),
               (easy, buffer, capacity, size, (void *)frame))
DEFINE_GUARDED(CURLcode, curl_ws_send, CURLE_FAILED_INIT,
               (CURL *easy, const void *bytes, size_t size, size_t *sent, curl_off_t frame_size, unsigned flags),
               (easy, bytes, size, sent, frame_size, flags))
// clang-format on

static void guarded_curl_easy_cleanup(CURL *easy) {
    if (!atomic_load(&is_on)) {
        unguarded->curl_easy_cleanup(easy);
    } else if (tjs_openssl_enter()) {
        unguarded->curl_easy_cleanup(easy);
        tjs_openssl_leave();
    }
}

const TJSCurl *tjs_curl_guard_tls(const TJSCurl *curl, const TJSLibrary *library) {
    static TJSCurl guarded;
    void *address = tjs_curl_has(TJS_CURL_USES_OPENSSL) ? tjs_library_find(library, "OPENSSL_atexit") : NULL;
    if (!address) {
        return curl;
    }
    TJSOpenSslAtExit *at_exit;
    memcpy((void *)&at_exit, (const void *)&address, sizeof address);
    tjs_openssl_watch(at_exit);
    unguarded = curl;
    guarded = *curl;
    guarded.curl_multi_socket_action = guarded_curl_multi_socket_action;
    guarded.curl_multi_remove_handle = guarded_curl_multi_remove_handle;
    guarded.curl_multi_add_handle = guarded_curl_multi_add_handle;
    guarded.curl_multi_cleanup = guarded_curl_multi_cleanup;
    guarded.curl_easy_pause = guarded_curl_easy_pause;
    guarded.curl_easy_recv = guarded_curl_easy_recv;
    guarded.curl_easy_send = guarded_curl_easy_send;
    guarded.curl_easy_cleanup = guarded_curl_easy_cleanup;
    /* The frame is const in some versions of the header. */
    guarded.curl_ws_recv = (__typeof__(curl->curl_ws_recv))guarded_curl_ws_recv;
    guarded.curl_ws_send = guarded_curl_ws_send;
    return &guarded;
}

void tjs_curl_note_tls(void) {
    atomic_store(&is_on, true);
}
