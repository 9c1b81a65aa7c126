/* The disk cache of downloaded modules: one file for each URL. It never throws, and a damaged file is a miss. */
#ifndef TJS_MODULES_CACHE_H
#define TJS_MODULES_CACHE_H

#include "modules/common/source.h"

/* A response. Its strings are borrowed, and empty where it had no such header. */
typedef struct TJSCachedResponse {
    int64_t date;     /* when the server made it, in seconds since 1970 by our clock */
    int64_t lifetime; /* seconds from then for which it is fresh */
    const char *etag;
    const char *last_modified;
    const char *media_type;
    const char *location; /* of a redirect */
    const char *body;
    size_t body_size;
} TJSCachedResponse;

/* On a hit, `response` points into `file`, which is then the caller's to free. */
bool tjs_cache_read(TJSModules *modules, const char *url, TJSCachedResponse *response, TJSContent *file);

void tjs_cache_write(TJSModules *modules, const char *url, const TJSCachedResponse *response);
void tjs_cache_remove(TJSModules *modules, const char *url);

#endif
