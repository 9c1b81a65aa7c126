/*
 * A redirect is a response like any other here, rather than followed by the transfer. So each hop is cached by its own
 * headers, and a URL that several others lead to is downloaded once.
 */
#include "modules/load/remote.h"

#include "modules/common/location.h"
#include "modules/load/cache.h"
#include "modules/load/freshness.h"
#include "modules/load/graph.h"

#include <time.h>

struct TJSDownload {
    TJSTransfer *transfer;
    TJSCachedResponse stale; /* being revalidated, if there is a `cache_file` */
    TJSContent cache_file;
};

void TJS_SetDownloadCallback(TJSRuntime *runtime, TJSDownloadCallback *callback, void *user) {
    TJSModules *modules = tjs_modules(runtime);
    if (modules) {
        modules->on_download = callback;
        modules->download_user = user;
    }
}

static void report_progress(const TJSModules *modules, const TJSModuleSource *source) {
    if (modules->on_download) {
        modules->on_download(source->url, modules->downloads_begun, modules->downloads_ended, modules->download_user);
    }
}

static int follow_redirect(TJSModules *modules, TJSModuleSource *source, const char *location) {
    JSContext *ctx = modules->ctx;
    char *url;
    if (tjs_join_url(ctx, location, source->url, &url) < 0) {
        return -1;
    }
    int result = url && tjs_is_http_url(url)
                     ? tjs_source_redirect(modules, source, url)
                     : tjs_fail(ctx, "%s redirects to %s, which is no HTTP URL", source->url, location);
    js_free(ctx, url);
    return result;
}

static int use_response(TJSModules *modules, TJSModuleSource *source, const TJSCachedResponse *response) {
    JSContext *ctx = modules->ctx;
    if (*response->location) {
        return follow_redirect(modules, source, response->location);
    }
    if (tjs_check_module_size(modules, response->body_size) < 0 ||
        !(source->media_type = js_strdup(ctx, response->media_type))) {
        return -1;
    }
    return tjs_content_copy(ctx, &source->bytes, response->body, response->body_size);
}

static void on_transfer_change(TJSTransfer *transfer, void *source) {
    if (tjs_transfer_is_done(transfer)) {
        tjs_graph_wake_waiters(source);
    }
}

static int start_download(TJSModules *modules, TJSModuleSource *source, TJSDownload *download) {
    TJSHttpHeader headers[1];
    TJSTransferRequest request = {
        .url = source->url,
        .headers = headers,
        .redirect = TJS_REDIRECT_MANUAL,
        .timeout_ms = modules->options.timeout_ms < UINT32_MAX ? (uint32_t)modules->options.timeout_ms : UINT32_MAX,
        .max_body_size = modules->options.max_size,
        .is_collected = true,
    };
    if (download->cache_file.data && *download->stale.etag) {
        headers[request.header_count++] = (TJSHttpHeader){"If-None-Match", download->stale.etag};
    } else if (download->cache_file.data && *download->stale.last_modified) {
        headers[request.header_count++] = (TJSHttpHeader){"If-Modified-Since", download->stale.last_modified};
    }
    download->transfer = tjs_transfer_start(modules->runtime, &request, on_transfer_change, source);
    if (!download->transfer) {
        JS_ThrowOutOfMemory(modules->ctx);
        return -1;
    }
    source->download = download;
    modules->downloads_begun++;
    report_progress(modules, source);
    return 0;
}

static bool is_fresh(const TJSCachedResponse *response) {
    int64_t now = time(NULL);
    return now >= response->date && now - response->date < response->lifetime;
}

static int begin(TJSModules *modules, TJSModuleSource *source) {
    JSContext *ctx = modules->ctx;
    uint32_t flags = modules->options.flags;
    TJSDownload *download = js_mallocz(ctx, sizeof(*download));
    if (!download) {
        return -1;
    }
    bool is_cached =
        !(flags & TJS_MODULES_RELOAD) && tjs_cache_read(modules, source->url, &download->stale, &download->cache_file);
    int result;
    if (!(flags & TJS_MODULES_OFFLINE) && !(is_cached && is_fresh(&download->stale))) {
        result = start_download(modules, source, download);
    } else if (TJS_CheckPermission(modules->runtime, TJS_ALLOW_NET, source->url) < 0) {
        result = -1;
    } else {
        result = is_cached ? use_response(modules, source, &download->stale)
                           : tjs_fail(ctx, "%s is not in the cache, and offline mode allows no download", source->url);
    }
    if (!source->download) {
        tjs_content_free(ctx, &download->cache_file);
        js_free(ctx, download);
    }
    return result;
}

static int throw_transfer_error(TJSModules *modules, const TJSModuleSource *source, const TJSTransferError *error) {
    JSContext *ctx = modules->ctx;
    switch (error->code) {
    case TJS_NET_OUT_OF_MEMORY:
        JS_ThrowOutOfMemory(ctx);
        return -1;
    case TJS_NET_ACCESS_DENIED:
        if (error->denied_access) {
            tjs_fail(ctx, "%s", error->message);
            tjs_rename_error(ctx, "NotAllowedError");
            return -1;
        }
        break;
    }
    tjs_fail(ctx, "the download of %s failed: %s", source->url, error->message);
    if (source->download->cache_file.data) {
        tjs_add_advice(ctx, "The cache has an older copy, which offline mode would use");
    }
    return -1;
}

static const char *header_or(const TJSTransferResponse *response, const char *name, const char *fallback) {
    const char *value = tjs_http_find_header(response->headers, response->header_count, name);
    return value ? value : fallback;
}

static bool is_redirect(int status) {
    return status == 301 || status == 302 || status == 303 || status == 307 || status == 308;
}

static int finish(TJSModules *modules, TJSModuleSource *source) {
    const TJSDownload *download = source->download;
    const TJSTransferError *error = tjs_transfer_error(download->transfer);
    if (error) {
        return throw_transfer_error(modules, source, error);
    }
    const TJSTransferResponse *head = tjs_transfer_response(download->transfer);
    TJSCachedResponse response = {.etag = "", .last_modified = "", .media_type = "", .location = "", .body = ""};
    if (head->status == 304 && download->cache_file.data) {
        response = download->stale;
    } else if (is_redirect(head->status) && *header_or(head, "Location", "")) {
        response.location = header_or(head, "Location", "");
    } else if (head->status >= 200 && head->status <= 299 && head->status != 206) {
        response.media_type = header_or(head, "Content-Type", "");
        response.body = (const char *)tjs_transfer_body(download->transfer, &response.body_size);
    } else {
        return tjs_fail(modules->ctx, "%s answered with HTTP status %d%s%s", source->url, head->status,
                        *head->status_text ? " " : "", head->status_text);
    }
    int64_t now = time(NULL);
    TJSFreshness freshness = tjs_read_freshness(head, now);
    response.date = now - freshness.age;
    response.lifetime = freshness.lifetime < 0 ? response.lifetime : freshness.lifetime;
    response.etag = header_or(head, "ETag", response.etag);
    response.last_modified = header_or(head, "Last-Modified", response.last_modified);
    if (!freshness.may_store) {
        tjs_cache_remove(modules, source->url);
    } else if (head->status != 304 || response.lifetime > 0 || download->stale.lifetime > 0) {
        tjs_cache_write(modules, source->url, &response);
    }
    return use_response(modules, source, &response);
}

static void end_download(TJSModules *modules, TJSModuleSource *source) {
    TJSDownload *download = source->download;
    source->download = NULL;
    tjs_transfer_free(download->transfer);
    tjs_content_free(modules->ctx, &download->cache_file);
    js_free(modules->ctx, download);
    modules->downloads_ended++;
    report_progress(modules, source);
}

int tjs_remote_load(TJSModules *modules, TJSModuleSource *source) {
    if (!source->download) {
        return begin(modules, source);
    }
    if (!tjs_transfer_is_done(source->download->transfer)) {
        return 0;
    }
    /* The transfer may not have announced its end yet, and now never will. */
    tjs_graph_wake_waiters(source);
    int result = finish(modules, source);
    end_download(modules, source);
    return result;
}

void tjs_remote_abandon(TJSModules *modules, TJSModuleSource *source) {
    end_download(modules, source);
    source->state = TJS_SOURCE_UNLOADED;
}
