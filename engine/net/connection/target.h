/* Where a hop goes. */
#ifndef TJS_NET_CONNECTION_TARGET_H
#define TJS_NET_CONNECTION_TARGET_H

#include "net/http/transfer.h"

typedef struct TJSTarget {
    TJSUrl parsed;
    const char *url;     /* with no credentials and no fragment: all that the host and the transport see */
    char *stripped_url;  /* what `url` points to when the parsed one has either */
    char *authorization; /* the credentials as a header's value, or NULL */
} TJSTarget;

/* Fills the transfer's empty target, or fails the transfer. `previous` is the hop that redirected, or NULL. */
bool tjs_target_parse(TJSTransfer *transfer, const char *url, const TJSTarget *previous);

/* The same, from an http: or https: URL that is already parsed. */
bool tjs_target_copy(TJSTransfer *transfer, const TJSUrl *url);

void tjs_target_free(TJSTarget *target);

#endif
