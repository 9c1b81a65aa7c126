/* URLs and paths as strings for js_free(). NULL and -1 throw. */
#ifndef TJS_MODULES_LOCATION_H
#define TJS_MODULES_LOCATION_H

#include "modules/common/support.h"

/* Parses `input` against `base`, which may be NULL. Sets `*url` to NULL when it is invalid. */
int tjs_join_url(JSContext *ctx, const char *input, const char *base, char **url);

/* The same for a specifier, which is relative only if it starts with "/", "./" or "../". NULL when it is bare. */
int tjs_parse_specifier(JSContext *ctx, const char *specifier, const char *base, char **url);

bool tjs_is_relative_specifier(const char *specifier);

/* A relative path starts at the working directory. */
char *tjs_url_of_path(JSContext *ctx, const char *path);

char *tjs_path_of_url(JSContext *ctx, const char *url);

/* The path of any URL, with its percent-escapes decoded. */
char *tjs_decoded_url_path(JSContext *ctx, const char *url);

/* The URL of something that a host named, by a URL or else a path. */
char *tjs_locate(JSContext *ctx, const char *path_or_url);

/* The query and fragment, which may be empty. */
static inline const char *tjs_url_tail(const char *url) {
    return url + strcspn(url, "?#");
}

static inline bool tjs_is_http_url(const char *url) {
    return tjs_starts_with(url, "https:") || tjs_starts_with(url, "http:");
}

/* Whether the URL's path ends in `suffix`, which is in lower case, in either case. */
bool tjs_url_has_suffix(const char *url, const char *suffix);

/* False for a path that could reach outside an app's root, with either kind of slash. */
bool tjs_is_below_root(const char *name);

#endif
