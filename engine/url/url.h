/*
 * The WHATWG URL Standard. Needs no runtime and keeps no state, so any thread may call it. Input is UTF-8 and needs no
 * NUL; what comes out is ASCII unless a declaration says otherwise.
 */
#ifndef TJS_URL_URL_H
#define TJS_URL_URL_H

#include <stdbool.h>
#include <stddef.h>

/* A host that is not ASCII is invalid beyond this many bytes, because Punycode takes quadratic time. */
#define TJS_URL_MAX_IDNA_HOST 4096

typedef enum TJSUrlStatus {
    TJS_URL_OK,
    TJS_URL_INVALID,
    TJS_URL_NO_MEMORY,
} TJSUrlStatus;

/* The standard's special schemes. */
typedef enum TJSUrlScheme {
    TJS_URL_SCHEME_OTHER,
    TJS_URL_SCHEME_HTTP,
    TJS_URL_SCHEME_HTTPS,
    TJS_URL_SCHEME_WS,
    TJS_URL_SCHEME_WSS,
    TJS_URL_SCHEME_FTP,
    TJS_URL_SCHEME_FILE,
} TJSUrlScheme;

/* A parsed URL: its text, and where the parts lie in it. Read-only. A zeroed one is empty and may be freed. */
typedef struct TJSUrl {
    char *href; /* NUL-terminated, from malloc() */
    size_t length;
    size_t scheme_end;     /* the ':' */
    size_t username_end;   /* equals host_start when there are no credentials */
    size_t host_start;     /* after "//" and the credentials */
    size_t host_end;       /* the port's ':', if there is one */
    size_t path_start;     /* after the port */
    size_t query_start;    /* the '?', or fragment_start when there is no query */
    size_t fragment_start; /* the '#', or length when there is no fragment */
    int port;              /* -1 for none, or for the scheme's default */
    TJSUrlScheme scheme;
    bool has_host;
    bool has_opaque_path; /* as in data: and mailto: URLs, which cannot be a base */
} TJSUrl;

/* Named and read as the attributes of the URL class: PROTOCOL ends in ':', SEARCH and HASH are empty or prefixed. */
typedef enum TJSUrlPart {
    TJS_URL_HREF,
    TJS_URL_PROTOCOL,
    TJS_URL_USERNAME,
    TJS_URL_PASSWORD,
    TJS_URL_HOST,
    TJS_URL_HOSTNAME,
    TJS_URL_PORT,
    TJS_URL_PATHNAME,
    TJS_URL_SEARCH,
    TJS_URL_HASH,
} TJSUrlPart;

/* Borrowed text, not terminated. */
typedef struct TJSUrlText {
    const char *data;
    size_t length;
} TJSUrlText;

/* Fills `url`, or zeroes it on failure. `base` may be NULL, and must not be `url`. */
TJSUrlStatus tjs_url_parse(TJSUrl *url, const char *input, size_t length, const TJSUrl *base);

/* Frees the text and zeroes the struct. */
void tjs_url_free(TJSUrl *url);

/* Valid until `url` is changed or freed. */
TJSUrlText tjs_url_get(const TJSUrl *url, TJSUrlPart part);

/* As the URL class's setters: only HREF refuses a bad value, the rest ignore it. On failure `url` is unchanged. */
TJSUrlStatus tjs_url_set(TJSUrl *url, TJSUrlPart part, const char *value, size_t length);

/* Whether its scheme is http: or https:. */
bool tjs_url_is_http(const TJSUrl *url);

/* Whether it has a user name or a password. */
bool tjs_url_has_credentials(const TJSUrl *url);

/* The port, else the scheme's default, else -1. */
int tjs_url_effective_port(const TJSUrl *url);

/* The serialized origin, which is "null" when opaque. Free it with free(). NULL when memory runs out. */
char *tjs_url_origin(const TJSUrl *url);

/* Whether both have the same scheme, host and port. False for file: and for schemes that are not special. */
bool tjs_url_is_same_origin(const TJSUrl *first, const TJSUrl *second);

/* ---- Percent-encoding ---- */

/* The standard's percent-encode sets. */
typedef enum TJSUrlEncodeSet {
    TJS_URL_ENCODE_C0,
    TJS_URL_ENCODE_FRAGMENT,
    TJS_URL_ENCODE_QUERY,
    TJS_URL_ENCODE_SPECIAL_QUERY,
    TJS_URL_ENCODE_PATH,
    TJS_URL_ENCODE_USERINFO,
    TJS_URL_ENCODE_COMPONENT,
    TJS_URL_ENCODE_FORM,      /* also writes a space as '+' */
    TJS_URL_ENCODE_FILE_PATH, /* ours: the path set, and whatever else the parser would not take literally */
} TJSUrlEncodeSet;

/* Returns the encoded length, at most 3 * length, and writes that many bytes unless `output` is NULL. */
size_t tjs_url_percent_encode(char *output, const char *input, size_t length, TJSUrlEncodeSet set);

/* Writes at most `length` bytes, of any value, and returns how many. `output` may be `input`. */
size_t tjs_url_percent_decode(char *output, const char *input, size_t length);

/* ---- file: URLs ---- */

/* INVALID unless `path` is absolute. Dot segments are removed, without a look at the file system. */
TJSUrlStatus tjs_url_from_path(TJSUrl *url, const char *path);

/* Sets `*path`, to free with free(). INVALID for another scheme, a remote host, or an encoded '/' or NUL. */
TJSUrlStatus tjs_url_to_path(const TJSUrl *url, char **path);

#endif
