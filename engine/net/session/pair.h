/* Two connected sockets, one of which is for libcurl. */
#ifndef TJS_NET_SESSION_PAIR_H
#define TJS_NET_SESSION_PAIR_H

#include "net/connection/curl/library.h"

typedef struct TJSPair {
    int near_end;
    int far_end;
} TJSPair;

/* For CURLOPT_OPENSOCKETFUNCTION, whose address it may change. 0, or libuv's error. */
int tjs_pair_open(TJSPair *pair, struct curl_sockaddr *address);

/* What CURLOPT_SOCKOPTFUNCTION must say of the far end. */
int tjs_pair_state(void);

#endif
