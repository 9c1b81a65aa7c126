/* The certificates that requests trust unless they name their own. */
#ifndef TJS_NET_SESSION_AUTHORITIES_H
#define TJS_NET_SESSION_AUTHORITIES_H

#include "base/buffer.h"
#include "net/connection/curl/library.h"

/* The bundle that libcurl was built to use, for free(); NULL when it has none. */
char *tjs_authorities_built_in_file(const TJSCurl *curl);

/* Appends a PEM file's certificates and nothing else, since it may hold a key. 0, or libuv's error. */
int tjs_authorities_read(JSRuntime *heap, const char *path, TJSBuffer *certificates);

#endif
