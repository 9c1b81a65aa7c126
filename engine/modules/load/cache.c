/*
 * A file is lines that each end in LF, and then the body: the format's name and version; a checksum of the remaining
 * lines and one of the body; the URL; the date; the lifetime; ETag; Last-Modified; Content-Type; Location.
 */
#include "modules/load/cache.h"

#include "modules/common/files.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#define FORMAT_LINE "tjs-module-cache 1\n"

enum {
    PREAMBLE_SIZE = sizeof(FORMAT_LINE) - 1 + 16 + 1 + 16 + 1,
    MAX_HEADER_SIZE = 1 << 20,
};

typedef enum Line {
    LINE_URL,
    LINE_DATE,
    LINE_LIFETIME,
    LINE_ETAG,
    LINE_LAST_MODIFIED,
    LINE_MEDIA_TYPE,
    LINE_LOCATION,
    LINE_COUNT,
} Line;

/* The hash only spreads the files: each names its URL in full. */
static char *path_of(const TJSModules *modules, const char *url) {
    const char *folder = modules->options.cache_dir;
    return folder ? tjs_sprintf(modules->ctx, "%s/%016" PRIx64, folder, tjs_hash(url, strlen(url))) : NULL;
}

static void format_preamble(char *preamble, const char *lines, size_t lines_size, const TJSCachedResponse *response) {
    snprintf(preamble, PREAMBLE_SIZE + 1, FORMAT_LINE "%016" PRIx64 " %016" PRIx64 "\n", tjs_hash(lines, lines_size),
             tjs_hash(response->body, response->body_size));
}

static bool parse(const TJSContent *file, const char *url, TJSCachedResponse *response) {
    if (file->size < PREAMBLE_SIZE) {
        return false;
    }
    char *end = file->data + file->size;
    char *starts[LINE_COUNT + 1] = {file->data + PREAMBLE_SIZE};
    for (int line = 0; line < LINE_COUNT; line++) {
        char *newline = memchr(starts[line], '\n', (size_t)(end - starts[line]));
        if (!newline) {
            return false;
        }
        starts[line + 1] = newline + 1;
    }
    response->body = starts[LINE_COUNT];
    response->body_size = (size_t)(end - response->body);
    char preamble[PREAMBLE_SIZE + 1];
    format_preamble(preamble, starts[0], (size_t)(response->body - starts[0]), response);
    if (memcmp(preamble, file->data, PREAMBLE_SIZE) != 0) {
        return false;
    }
    for (int line = 1; line <= LINE_COUNT; line++) {
        starts[line][-1] = '\0';
    }
    response->date = strtoll(starts[LINE_DATE], NULL, 10);
    response->lifetime = strtoll(starts[LINE_LIFETIME], NULL, 10);
    response->etag = starts[LINE_ETAG];
    response->last_modified = starts[LINE_LAST_MODIFIED];
    response->media_type = starts[LINE_MEDIA_TYPE];
    response->location = starts[LINE_LOCATION];
    return strcmp(starts[LINE_URL], url) == 0;
}

bool tjs_cache_read(TJSModules *modules, const char *url, TJSCachedResponse *response, TJSContent *file) {
    JSContext *ctx = modules->ctx;
    *file = (TJSContent){0};
    size_t max_size = modules->options.max_size;
    max_size += max_size < SIZE_MAX - MAX_HEADER_SIZE ? MAX_HEADER_SIZE : 0;
    char *path = path_of(modules, url);
    bool is_hit = path && tjs_file_type(path) == S_IFREG && tjs_read_whole_file(ctx, path, max_size, file) == 0 &&
                  parse(file, url, response);
    if (!is_hit) {
        tjs_content_free(ctx, file);
    }
    js_free(ctx, path);
    JS_FreeValue(ctx, JS_GetException(ctx));
    return is_hit;
}

static void write_file(JSContext *ctx, char *path, const char *lines, const TJSCachedResponse *response) {
    /* Private, since URLs and bodies may hold secrets. */
    tjs_make_parent_folders(path, 0700);
    TJSReplacement replacement;
    if (tjs_replacement_begin(ctx, &replacement, path, 0600) < 0) {
        return;
    }
    char preamble[PREAMBLE_SIZE + 1];
    format_preamble(preamble, lines, strlen(lines), response);
    int status = tjs_write_exactly(replacement.file, preamble, PREAMBLE_SIZE, -1);
    status = status < 0 ? status : tjs_write_exactly(replacement.file, lines, strlen(lines), -1);
    status = status < 0 ? status : tjs_write_exactly(replacement.file, response->body, response->body_size, -1);
    tjs_replacement_end(ctx, &replacement, path, status);
}

void tjs_cache_write(TJSModules *modules, const char *url, const TJSCachedResponse *response) {
    JSContext *ctx = modules->ctx;
    char *path = path_of(modules, url);
    char *lines = NULL;
    if (path) {
        lines =
            tjs_sprintf(ctx, "%s\n%" PRId64 "\n%" PRId64 "\n%s\n%s\n%s\n%s\n", url, response->date, response->lifetime,
                        response->etag, response->last_modified, response->media_type, response->location);
    }
    if (lines) {
        write_file(ctx, path, lines, response);
    }
    js_free(ctx, lines);
    js_free(ctx, path);
    JS_FreeValue(ctx, JS_GetException(ctx));
}

void tjs_cache_remove(TJSModules *modules, const char *url) {
    char *path = path_of(modules, url);
    if (path) {
        tjs_remove_file(path);
    }
    js_free(modules->ctx, path);
    JS_FreeValue(modules->ctx, JS_GetException(modules->ctx));
}
