#include "modules/common/files.h"

#include "base/system_error.h"
#include "platform/file_locks.h"
#include "platform/signals.h"
#include "platform/whole_file.h"
#include "runtime/real_path.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>

#define MAX_TRANSFER ((size_t)1 << 30)
#define LEAST_GROWTH ((size_t)4096)

/* Cleans up a finished request and passes its result on. */
static int finish(uv_fs_t *request, int result) {
    uv_fs_req_cleanup(request);
    return result;
}

int tjs_close_file(uv_file file) {
    return tjs_shared_file_close(file) < 0 ? uv_translate_sys_error(errno) : 0;
}

int tjs_open_for_reading(const char *path, uv_stat_t *status) {
    int file = tjs_shared_file_open(path, O_RDONLY | O_NONBLOCK | O_NOCTTY, 0);
    if (file < 0) {
        return uv_translate_sys_error(errno);
    }
    uv_fs_t request;
    int result = finish(&request, uv_fs_fstat(NULL, &request, file, NULL));
    if (result < 0) {
        tjs_close_file(file);
        return result;
    }
    *status = request.statbuf;
    return file;
}

static int transfer(uv_file file, char *data, size_t size, int64_t offset, bool is_write) {
    for (size_t done = 0; done < size;) {
        uv_fs_t request;
        uv_buf_t buffer = uv_buf_init(data + done, (unsigned)(size - done < MAX_TRANSFER ? size - done : MAX_TRANSFER));
        int64_t position = offset < 0 ? -1 : offset + (int64_t)done;
        int count =
            finish(&request, (is_write ? uv_fs_write : uv_fs_read)(NULL, &request, file, &buffer, 1, position, NULL));
        if (count <= 0) {
            return count < 0 ? count : UV_EOF;
        }
        done += (size_t)count;
    }
    return 0;
}

int tjs_read_exactly(uv_file file, void *data, size_t size, int64_t offset) {
    return transfer(file, data, size, offset, false);
}

int tjs_write_exactly(uv_file file, const void *data, size_t size, int64_t offset) {
    TJSQuietWrites writes;
    tjs_begin_quiet_writes(&writes);
    int status = transfer(file, (char *)data, size, offset, true);
    tjs_end_quiet_writes(&writes, status == 0);
    return status;
}

int tjs_file_status(const char *path, uv_stat_t *status) {
    uv_fs_t request = {0};
    int result = finish(&request, uv_fs_stat(NULL, &request, path, NULL));
    *status = request.statbuf;
    return result;
}

uint64_t tjs_file_type(const char *path) {
    uv_stat_t status;
    return tjs_file_status(path, &status) < 0 ? 0 : status.st_mode & S_IFMT;
}

void tjs_make_parent_folders(char *path, int mode) {
    for (char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        uv_fs_t request;
        *slash = '\0';
        finish(&request, uv_fs_mkdir(NULL, &request, path, mode, NULL));
        *slash = '/';
    }
}

int tjs_remove_file(const char *path) {
    uv_fs_t request;
    return finish(&request, uv_fs_unlink(NULL, &request, path, NULL));
}

/* The size that the system gives is wrong for a file that changes, or one below /proc. So it may take several tries. */
static int read_to_end(JSContext *ctx, const char *path, size_t capacity, size_t max_size, TJSContent *content) {
    for (;;) {
        char *grown = js_realloc(ctx, content->data, capacity + 1);
        if (!grown) {
            return -1;
        }
        content->data = grown;
        TJSFileRead read = {.path = path, .buffer = grown, .capacity = capacity};
        int status = tjs_read_file(&read);
        if (status < 0) {
            return tjs_fail(ctx, "%s: %s", path, TJS_SYSTEM_ERROR_TEXT(status));
        }
        if (!read.has_more) {
            content->size = read.length;
            content->data[read.length] = '\0';
            return 0;
        }
        if (capacity == max_size) {
            return tjs_fail(ctx, "%s is larger than the limit of %zu bytes", path, max_size);
        }
        size_t growth = capacity + LEAST_GROWTH;
        capacity = growth < max_size - capacity ? capacity + growth : max_size;
    }
}

int tjs_read_whole_file(JSContext *ctx, const char *path, size_t max_size, TJSContent *content) {
    *content = (TJSContent){0};
    uv_stat_t status;
    int result = tjs_file_status(path, &status);
    if (result < 0) {
        return tjs_fail(ctx, "%s: %s", path, TJS_SYSTEM_ERROR_TEXT(result));
    }
    if ((status.st_mode & S_IFMT) != S_IFREG) {
        return tjs_fail(ctx, "%s is %s", path, (status.st_mode & S_IFMT) == S_IFDIR ? "a folder" : "no regular file");
    }
    if (status.st_size > max_size) {
        return tjs_fail(ctx, "%s has %" PRIu64 " bytes, past the limit of %zu", path, status.st_size, max_size);
    }
    result = read_to_end(ctx, path, (size_t)status.st_size, max_size, content);
    if (result < 0) {
        tjs_content_free(ctx, content);
    }
    return result;
}

char *tjs_resolve_links(JSContext *ctx, const char *path) {
    char *real = tjs_real_path(path);
    char *copy = js_strdup(ctx, real ? real : path);
    free(real);
    return copy;
}

int tjs_replacement_begin(JSContext *ctx, TJSReplacement *replacement, const char *path, int mode) {
    uint64_t noise = uv_hrtime();
    (void)uv_random(NULL, NULL, &noise, sizeof(noise), 0, NULL);
    replacement->temporary_path = tjs_sprintf(ctx, "%s.%016" PRIx64 ".tmp", path, noise);
    if (!replacement->temporary_path) {
        return -1;
    }
    uv_fs_t request;
    int flags = UV_FS_O_RDWR | UV_FS_O_CREAT | UV_FS_O_EXCL;
    replacement->file = finish(&request, uv_fs_open(NULL, &request, replacement->temporary_path, flags, mode, NULL));
    if (replacement->file < 0) {
        js_free(ctx, replacement->temporary_path);
        return tjs_fail(ctx, "cannot write %s: %s", path, TJS_SYSTEM_ERROR_TEXT(replacement->file));
    }
    return 0;
}

void tjs_replacement_discard(JSContext *ctx, TJSReplacement *replacement) {
    tjs_close_file(replacement->file);
    tjs_remove_file(replacement->temporary_path);
    js_free(ctx, replacement->temporary_path);
}

int tjs_replacement_end(JSContext *ctx, TJSReplacement *replacement, const char *path, int status) {
    uv_fs_t request;
    int closed = tjs_close_file(replacement->file);
    status = status < 0 ? status : closed;
    if (status >= 0) {
        status = finish(&request, uv_fs_rename(NULL, &request, replacement->temporary_path, path, NULL));
    }
    if (status < 0) {
        tjs_remove_file(replacement->temporary_path);
    }
    js_free(ctx, replacement->temporary_path);
    return status < 0 ? tjs_fail(ctx, "cannot write %s: %s", path, TJS_SYSTEM_ERROR_TEXT(status)) : 0;
}
