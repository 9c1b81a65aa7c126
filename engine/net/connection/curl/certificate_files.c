#include "net/connection/curl/certificate_files.h"

#include "base/system_error.h"
#include "platform/file_copy.h"
#include "runtime/loop.h"

#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define LARGEST_FILE_MIB 16
#define MOST_KEPT 16

struct TJSCertificateFile {
    TJSLink link;      /* in the cache, while that has a reference */
    size_t references; /* the cache's, and each handle's */
    TJSFileCopy copy;
    uv_stat_t status; /* of the real file, when it was copied */
    char path[];
};

typedef struct Cache {
    TJSLink files; /* the one that was used longest ago comes first */
    size_t count;
} Cache;

static void release(TJSCertificateFile *file) {
    if (--file->references == 0) {
        tjs_file_copy_free(&file->copy);
        free(file);
    }
}

static void shrink_cache(Cache *cache, size_t count) {
    for (; cache->count > count; cache->count--) {
        release(TJS_CONTAINER_OF(tjs_list_shift(&cache->files), TJSCertificateFile, link));
    }
}

static bool init_cache(TJSRuntime *runtime, void *cache) {
    (void)runtime;
    tjs_list_init(&((Cache *)cache)->files);
    return true;
}

static void destroy_cache(void *cache) {
    shrink_cache(cache, 0);
}

static const TJSPartType cache_part = {.size = sizeof(Cache), .init = init_cache, .destroy = destroy_cache};

static bool is_unchanged(const uv_stat_t *before, const uv_stat_t *now) {
    return before->st_dev == now->st_dev && before->st_ino == now->st_ino && before->st_size == now->st_size &&
           before->st_ctim.tv_sec == now->st_ctim.tv_sec && before->st_ctim.tv_nsec == now->st_ctim.tv_nsec;
}

static TJSCertificateFile *find_copy(Cache *cache, const char *path, const uv_stat_t *status) {
    for (TJSLink *link = cache->files.previous; link != &cache->files; link = link->previous) {
        TJSCertificateFile *file = TJS_CONTAINER_OF(link, TJSCertificateFile, link);
        if (is_unchanged(&file->status, status) && strcmp(file->path, path) == 0) {
            tjs_list_remove(link);
            tjs_list_append(&cache->files, link);
            return file;
        }
    }
    return NULL;
}

static int make_copy(Cache *cache, const char *path, const uv_stat_t *status, TJSCertificateFile **made) {
    size_t path_size = strlen(path) + 1;
    TJSCertificateFile *file = malloc(sizeof *file + path_size);
    int result = file ? tjs_file_copy_make(&file->copy, path, (size_t)status->st_size) : UV_ENOMEM;
    if (result < 0) {
        free(file);
        return result;
    }
    file->references = 1;
    file->status = *status;
    memcpy(file->path, path, path_size);
    shrink_cache(cache, MOST_KEPT - 1);
    tjs_list_append(&cache->files, &file->link);
    cache->count++;
    *made = file;
    return 0;
}

static int get_copy(TJSRuntime *runtime, const char *path, TJSCertificateFile **file) {
    uv_fs_t request;
    int result = uv_fs_stat(NULL, &request, path, NULL);
    uv_fs_req_cleanup(&request);
    const uv_stat_t *status = &request.statbuf;
    if (result < 0) {
        return result;
    }
    if (!S_ISREG(status->st_mode) && !S_ISCHR(status->st_mode)) {
        return UV_EFTYPE; /* libcurl would wait for a pipe on the runtime's thread; a device is copied as empty */
    }
    if (status->st_size > (uint64_t)LARGEST_FILE_MIB << 20) {
        return UV_EFBIG;
    }
    Cache *cache = tjs_part(runtime, &cache_part);
    if (!cache) {
        return UV_ENOMEM;
    }
    *file = find_copy(cache, path, status);
    return *file ? 0 : make_copy(cache, path, status, file);
}

const char *tjs_certificate_files_add(TJSCertificateFiles *files, TJSRuntime *runtime, const char *path, int code,
                                      TJSNetError *error) {
    assert(files->count < TJS_COUNT_OF(files->items));
    TJSCertificateFile *file = NULL;
    int status = get_copy(runtime, path, &file);
    if (file) {
        file->references++;
        files->items[files->count++] = file;
        return file->copy.path;
    }
    if (status == UV_ENOTSUP) {
        return path;
    }
    if (status == UV_ENOMEM) {
        tjs_net_fail_for_memory(error);
    } else if (status == UV_EFBIG) {
        tjs_net_fail(error, code, "%s is larger than the limit of %d MiB", path, LARGEST_FILE_MIB);
    } else {
        tjs_net_fail(error, code, "cannot read the certificate or key file %s: %s", path,
                     status == UV_EFTYPE ? "it is not a regular file" : TJS_SYSTEM_ERROR_TEXT(status));
    }
    return NULL;
}

void tjs_certificate_files_explain(const TJSCertificateFiles *files, char *message, size_t size) {
    for (size_t i = 0; i < files->count; i++) {
        const TJSCertificateFile *file = files->items[i];
        const char *found = strstr(message, file->copy.path);
        if (!found) {
            continue;
        }
        char *explained =
            tjs_format("%.*s%s%s", (int)(found - message), message, file->path, found + strlen(file->copy.path));
        if (explained) {
            snprintf(message, size, "%s", explained);
        }
        free(explained);
    }
}

void tjs_certificate_files_release(TJSCertificateFiles *files) {
    while (files->count > 0) {
        release(files->items[--files->count]);
    }
}
