#include "modules/files.h"

#include "runtime/real_path.h"
#include "runtime/system_error.h"

#include <inttypes.h>
#include <stdlib.h>

#define MAX_TRANSFER ((size_t)1 << 30)

/* Cleans up a finished request and passes its result on. */
static int finish(uv_fs_t *request, int result) {
    uv_fs_req_cleanup(request);
    return result;
}

int tjs_close_file(uv_file file) {
    uv_fs_t request;
    return finish(&request, uv_fs_close(NULL, &request, file, NULL));
}

int tjs_open_for_reading(const char *path, uv_stat_t *status) {
    uv_fs_t request;
    int file = finish(&request, uv_fs_open(NULL, &request, path, UV_FS_O_RDONLY | UV_FS_O_NONBLOCK, 0, NULL));
    if (file < 0) {
        return file;
    }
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
    return transfer(file, (char *)data, size, offset, true);
}

uint64_t tjs_file_type(const char *path) {
    uv_fs_t request;
    return finish(&request, uv_fs_stat(NULL, &request, path, NULL)) < 0 ? 0 : request.statbuf.st_mode & S_IFMT;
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

/* Reads to the end, since the size that the system gives is wrong for a file that changes, or one below /proc. */
static int read_to_end(JSContext *ctx, uv_file file, const char *path, size_t capacity, size_t max_size,
                       TJSContent *content) {
    for (;;) {
        if (!content->data || content->size == capacity) {
            capacity = content->data ? capacity * 2 : capacity + 1;
            char *grown = js_realloc(ctx, content->data, capacity);
            if (!grown) {
                return -1;
            }
            content->data = grown;
        }
        uv_fs_t request;
        size_t room = capacity - content->size;
        uv_buf_t buffer =
            uv_buf_init(content->data + content->size, (unsigned)(room < MAX_TRANSFER ? room : MAX_TRANSFER));
        int count = finish(&request, uv_fs_read(NULL, &request, file, &buffer, 1, -1, NULL));
        if (count < 0) {
            return tjs_fail(ctx, "%s: %s", path, TJS_SYSTEM_ERROR_TEXT(count));
        }
        if (count == 0) {
            content->data[content->size] = '\0';
            return 0;
        }
        content->size += (size_t)count;
        if (content->size > max_size) {
            return tjs_fail(ctx, "%s is larger than the limit of %zu bytes", path, max_size);
        }
    }
}

int tjs_read_whole_file(JSContext *ctx, const char *path, size_t max_size, TJSContent *content) {
    *content = (TJSContent){0};
    uv_stat_t status = {0};
    int file = tjs_open_for_reading(path, &status);
    if (file < 0) {
        return tjs_fail(ctx, "%s: %s", path, TJS_SYSTEM_ERROR_TEXT(file));
    }
    int result;
    if ((status.st_mode & S_IFMT) != S_IFREG) {
        result = tjs_fail(ctx, "%s is %s", path, (status.st_mode & S_IFMT) == S_IFDIR ? "a folder" : "no regular file");
    } else if (status.st_size > max_size) {
        result = tjs_fail(ctx, "%s has %" PRIu64 " bytes, past the limit of %zu", path, status.st_size, max_size);
    } else {
        result = read_to_end(ctx, file, path, (size_t)status.st_size, max_size, content);
    }
    tjs_close_file(file);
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
