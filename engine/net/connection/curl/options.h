/* A route, put into libcurl's terms. */
#ifndef TJS_NET_CONNECTION_CURL_OPTIONS_H
#define TJS_NET_CONNECTION_CURL_OPTIONS_H

#include "net/connection/curl/job.h"
#include "net/connection/route.h"

/* Sets options on one handle, and keeps the first failure. */
struct TJSCurlSetter {
    const TJSCurl *curl;
    CURL *easy;
    CURLcode result;
};

#define TJS_CURL_SET(setter, option, value)                                                                            \
    ((setter)->result =                                                                                                \
         (setter)->result ? (setter)->result : (setter)->curl->curl_easy_setopt((setter)->easy, (option), (value)))

/*
 * Tells a prepared job how to reach `url`: time-outs, proxy, socket and TLS. Nothing is left for libcurl to take from
 * the environment. An option that libcurl refuses is the setter's failure, and not `error`.
 */
bool tjs_curl_set_route(TJSCurlSetter *setter, TJSCurlJob *job, const TJSRoute *route, const TJSRouteDefaults *defaults,
                        const char *url, TJSNetError *error);

/*
 * Optional, for an http: or https: URL that is final. Given only the text, libcurl parses it and then prints it again,
 * which takes longer than the parsing. A URL that it cannot parse is left for the job to report.
 */
void tjs_curl_set_parsed_url(TJSCurlSetter *setter, TJSCurlJob *job, const char *url);

#endif
