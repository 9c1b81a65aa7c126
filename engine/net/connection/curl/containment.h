/*
 * Keeps the descriptors and threads that libcurl makes from reaching the host.
 *
 * Most versions open the sockets of connections without close-on-exec, so we open those for it. Without
 * TJS_CURL_HAS_CLOEXEC_PAIRS, the same goes for the pair that wakes a multi handle and the pair of each name lookup,
 * which we can only find afterwards. The thread of a lookup inherits the signal mask of whoever calls libcurl.
 */
#ifndef TJS_NET_CONNECTION_CURL_CONTAINMENT_H
#define TJS_NET_CONNECTION_CURL_CONTAINMENT_H

#include "net/connection/curl/library.h"
#include "platform/inheritance.h"
#include "platform/signals.h"

/* One for each multi handle. Zeroed, no lookup is starting. */
typedef struct TJSCurlContainment {
    bool hides_pairs;       /* this libcurl makes them inheritable */
    bool is_lookup_started; /* in the current call of libcurl, so signals are blocked until it returns */
    bool expects_pair;      /* at `free_descriptors` */
    TJSSignalMask host_mask;
    TJSFreeDescriptors free_descriptors;
} TJSCurlContainment;

/* curl_multi_init(). */
CURLM *tjs_curl_contain_new_multi(TJSCurlContainment *containment, const TJSCurl *curl);

/* On a fresh easy handle of that multi handle. */
void tjs_curl_contain_easy(TJSCurlContainment *containment, const TJSCurl *curl, CURL *easy);

/* When libcurl asks to have a socket watched, which may be a lookup's. */
void tjs_curl_contain_socket(TJSCurlContainment *containment, curl_socket_t socket);

/* After each call of libcurl that moves transfers on. */
void tjs_curl_contain_end_call(TJSCurlContainment *containment);

#endif
