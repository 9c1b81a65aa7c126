/* The server that a connection goes to, as an http: or https: URL. */
#ifndef TJS_NET_CONNECTION_TARGET_H
#define TJS_NET_CONNECTION_TARGET_H

#include "net/connection/error.h"
#include "url/url.h"

typedef struct TJSTarget {
    TJSUrl parsed;
    const char *url;     /* with no credentials and no fragment: all that the host and the transport see */
    char *stripped_url;  /* what `url` points to when the parsed one has either */
    char *authorization; /* the credentials as a header's value, or NULL */
} TJSTarget;

/* Fills a zeroed target. Free it even when this fails. `previous` is the target that redirected to it, or NULL. */
bool tjs_target_parse(TJSTarget *target, const char *url, const TJSTarget *previous, TJSNetError *error);

/* The same, from an http: or https: URL that is already parsed. */
bool tjs_target_copy(TJSTarget *target, const TJSUrl *url, TJSNetError *error);

void tjs_target_free(TJSTarget *target);

#endif
