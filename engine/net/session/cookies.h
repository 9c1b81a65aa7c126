/* A cookie jar: libcurl's own, shared between handles, and counted against the memory limit. */
#ifndef TJS_NET_SESSION_COOKIES_H
#define TJS_NET_SESSION_COOKIES_H

#include "net/connection/curl/options.h"

typedef struct TJSCookieJar TJSCookieJar;

/* With one reference. NULL when memory runs out, or libcurl was built without cookies. */
TJSCookieJar *tjs_cookie_jar_new(TJSRuntime *runtime, const TJSCurl *curl);

/* Both accept NULL. No handle may be using the jar when it is last released. */
TJSCookieJar *tjs_cookie_jar_retain(TJSCookieJar *jar);
void tjs_cookie_jar_release(TJSCookieJar *jar);

/* Adds a line of a cookie file, or a Set-Cookie header. False when memory runs out. */
bool tjs_cookie_jar_add(TJSCookieJar *jar, const char *line);

/* The lines of a cookie file, for free(). NULL when memory runs out. */
char *tjs_cookie_jar_export(const TJSCookieJar *jar);

/* Makes a handle send and keep cookies. False while the jar is larger than the memory limit allows. */
bool tjs_cookie_jar_attach(TJSCookieJar *jar, TJSCurlSetter *setter);

/* That many bytes of headers have come, which may have added cookies. False as above. Not inside libcurl. */
bool tjs_cookie_jar_count(TJSCookieJar *jar, size_t header_size);

#endif
