/*
 * The certificate and key files that a request names.
 *
 * libcurl opens and closes them by itself, which would drop the process's locks on them, so it gets the path of a copy.
 * A runtime keeps its last few copies for as long as their files do not change: libcurl reuses a connection, and a
 * parsed bundle, only for the same path.
 */
#ifndef TJS_NET_CONNECTION_CURL_CERTIFICATE_FILES_H
#define TJS_NET_CONNECTION_CURL_CERTIFICATE_FILES_H

#include "net/connection/error.h"

#include <txiki.h>

typedef struct TJSCertificateFile TJSCertificateFile;

/* What one easy handle uses. Zeroed, it is empty. */
typedef struct TJSCertificateFiles {
    TJSCertificateFile *items[4]; /* at most the server's authorities, the proxy's, a certificate and a key */
    size_t count;
} TJSCertificateFiles;

/* The path to give libcurl for `path`, which lasts until the release. NULL after failing with `code`. */
const char *tjs_certificate_files_add(TJSCertificateFiles *files, TJSRuntime *runtime, const char *path, int code,
                                      TJSNetError *error);

/* Puts the real paths back in a message of libcurl's, as far as they fit. */
void tjs_certificate_files_explain(const TJSCertificateFiles *files, char *message, size_t size);

void tjs_certificate_files_release(TJSCertificateFiles *files);

#endif
