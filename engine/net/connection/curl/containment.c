#include "net/connection/curl/containment.h"

#include "net/connection/curl/capabilities.h"
#include "platform/process.h"

/* A try fails only if another thread opens or closes a descriptor in the same few microseconds. */
#define MOST_TRIES 32

/* NULL if the pair could not be told. */
static CURLM *try_new_multi(const TJSCurl *curl) {
    TJSFreeDescriptors noted;
    tjs_process_lock(TJS_LOCK_FREE_DESCRIPTORS); /* so that two runtimes do not take each other's pair for their own */
    CURLM *multi = tjs_note_free_descriptors(&noted) ? curl->curl_multi_init() : NULL;
    bool is_contained = multi && tjs_claim_new_pair(&noted);
    tjs_process_unlock(TJS_LOCK_FREE_DESCRIPTORS);
    if (multi && !is_contained) {
        curl->curl_multi_cleanup(multi);
    }
    return is_contained ? multi : NULL;
}

CURLM *tjs_curl_contain_new_multi(TJSCurlContainment *containment, const TJSCurl *curl) {
    containment->hides_pairs = !tjs_curl_has(TJS_CURL_HAS_CLOEXEC_PAIRS);
    CURLM *multi = NULL;
    for (int i = 0; containment->hides_pairs && !multi && i < MOST_TRIES; i++) {
        multi = try_new_multi(curl);
    }
    return multi ? multi : curl->curl_multi_init();
}

static curl_socket_t open_socket(void *user, curlsocktype purpose, struct curl_sockaddr *address) {
    (void)user;
    (void)purpose;
    return tjs_open_socket(address->family, address->socktype, address->protocol);
}

/* libcurl calls this just before it makes a lookup's pair and thread. */
static int on_lookup_start(void *resolver, void *reserved, void *user) {
    (void)resolver;
    (void)reserved;
    TJSCurlContainment *containment = user;
    if (!containment->is_lookup_started) {
        tjs_block_signals(&containment->host_mask);
        containment->is_lookup_started = true;
    }
    containment->expects_pair = containment->hides_pairs && tjs_note_free_descriptors(&containment->free_descriptors);
    return 0;
}

void tjs_curl_contain_easy(TJSCurlContainment *containment, const TJSCurl *curl, CURL *easy) {
    curl->curl_easy_setopt(easy, CURLOPT_OPENSOCKETFUNCTION, open_socket);
    curl->curl_easy_setopt(easy, CURLOPT_RESOLVER_START_FUNCTION, on_lookup_start);
    curl->curl_easy_setopt(easy, CURLOPT_RESOLVER_START_DATA, containment);
}

void tjs_curl_contain_socket(TJSCurlContainment *containment, curl_socket_t socket) {
    if (containment->expects_pair) {
        tjs_claim_pair_of(&containment->free_descriptors, socket);
    }
}

void tjs_curl_contain_end_call(TJSCurlContainment *containment) {
    if (containment->is_lookup_started) {
        tjs_restore_signals(&containment->host_mask);
    }
    containment->is_lookup_started = false;
    containment->expects_pair = false;
}
