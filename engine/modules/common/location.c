#include "modules/common/location.h"

#include "base/system_error.h"
#include "url/url.h"

#include <stdlib.h>
#include <uv.h>

enum {
    MAX_DIRECTORY_LENGTH = 4096
};

/* Frees `parsed`. */
static int take_href(JSContext *ctx, TJSUrlStatus status, TJSUrl *parsed, char **url) {
    *url = status == TJS_URL_OK ? js_strdup(ctx, parsed->href) : NULL;
    tjs_url_free(parsed);
    if (status == TJS_URL_NO_MEMORY) {
        JS_ThrowOutOfMemory(ctx);
    }
    return *url || status == TJS_URL_INVALID ? 0 : -1;
}

int tjs_join_url(JSContext *ctx, const char *input, const char *base, char **url) {
    TJSUrl parsed_base = {0};
    TJSUrl parsed = {0};
    TJSUrlStatus status = base ? tjs_url_parse(&parsed_base, base, strlen(base), NULL) : TJS_URL_OK;
    if (status == TJS_URL_OK) {
        status = tjs_url_parse(&parsed, input, strlen(input), base ? &parsed_base : NULL);
    }
    tjs_url_free(&parsed_base);
    return take_href(ctx, status, &parsed, url);
}

bool tjs_is_relative_specifier(const char *specifier) {
    return specifier[0] == '/' || tjs_starts_with(specifier, "./") || tjs_starts_with(specifier, "../");
}

int tjs_parse_specifier(JSContext *ctx, const char *specifier, const char *base, char **url) {
    return tjs_join_url(ctx, specifier, tjs_is_relative_specifier(specifier) ? base : NULL, url);
}

static char *join_working_directory(JSContext *ctx, const char *path) {
    size_t size = MAX_DIRECTORY_LENGTH;
    char *directory = js_malloc(ctx, size);
    if (!directory) {
        return NULL;
    }
    char *joined = NULL;
    int status = uv_cwd(directory, &size);
    if (status < 0) {
        tjs_fail(ctx, "the working directory is unknown: %s", TJS_SYSTEM_ERROR_TEXT(status));
    } else {
        joined = tjs_sprintf(ctx, "%s%s%s", directory, tjs_ends_with(directory, "/") ? "" : "/", path);
    }
    js_free(ctx, directory);
    return joined;
}

char *tjs_url_of_path(JSContext *ctx, const char *path) {
    TJSUrl parsed = {0};
    TJSUrlStatus status = tjs_url_from_path(&parsed, path);
    if (status == TJS_URL_INVALID) {
        char *absolute = join_working_directory(ctx, path);
        if (!absolute) {
            return NULL;
        }
        status = tjs_url_from_path(&parsed, absolute);
        js_free(ctx, absolute);
    }
    char *url;
    if (take_href(ctx, status, &parsed, &url) == 0 && !url) {
        tjs_fail(ctx, "\"%s\" is not a valid path", path);
    }
    return url;
}

char *tjs_path_of_url(JSContext *ctx, const char *url) {
    TJSUrl parsed = {0};
    char *system_path = NULL;
    TJSUrlStatus status = tjs_url_parse(&parsed, url, strlen(url), NULL);
    if (status == TJS_URL_OK) {
        status = tjs_url_to_path(&parsed, &system_path);
    }
    tjs_url_free(&parsed);
    if (status == TJS_URL_INVALID) {
        tjs_fail(ctx, "%s names no file on this machine: it has a host, or an escaped '/' or NUL", url);
        return NULL;
    }
    if (status == TJS_URL_NO_MEMORY) {
        JS_ThrowOutOfMemory(ctx);
        return NULL;
    }
    char *path = js_strdup(ctx, system_path);
    free(system_path);
    return path;
}

char *tjs_decoded_url_path(JSContext *ctx, const char *url) {
    const char *start = url + strcspn(url, ":") + 1;
    if (tjs_starts_with(start, "//")) {
        start += 2 + strcspn(start + 2, "/?#");
    }
    char *path = js_strndup(ctx, start, (size_t)(tjs_url_tail(start) - start));
    if (!path) {
        return NULL;
    }
    size_t length = tjs_url_percent_decode(path, path, strlen(path));
    path[length] = '\0';
    if (strlen(path) != length) {
        js_free(ctx, path);
        tjs_fail(ctx, "the path of %s holds a NUL", url);
        return NULL;
    }
    return path;
}

char *tjs_locate(JSContext *ctx, const char *path_or_url) {
    char *url = NULL;
    bool starts_with_drive = path_or_url[0] != '\0' && path_or_url[1] == ':';
    if (!starts_with_drive && tjs_join_url(ctx, path_or_url, NULL, &url) < 0) {
        return NULL;
    }
    return url ? url : tjs_url_of_path(ctx, path_or_url);
}

bool tjs_url_has_suffix(const char *url, const char *suffix) {
    size_t path_end = (size_t)(tjs_url_tail(url) - url);
    return path_end >= strlen(suffix) && tjs_starts_with_any_case(url + path_end - strlen(suffix), suffix);
}

bool tjs_is_below_root(const char *name) {
    bool has_drive = name[0] != '\0' && name[1] == ':' && (name[2] == '/' || name[2] == '\\');
    bool escapes = name[0] == '/' || name[0] == '\\' || has_drive;
    for (const char *segment = name; *segment && !escapes; segment += strspn(segment, "/\\")) {
        size_t length = strcspn(segment, "/\\");
        escapes = length == 2 && tjs_starts_with(segment, "..");
        segment += length;
    }
    return !escapes;
}
