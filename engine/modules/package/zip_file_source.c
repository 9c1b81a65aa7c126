#include "modules/package/zip_file_source.h"

#include "modules/common/files.h"

#include <stdlib.h>

typedef struct FileSource {
    const TJSZip *zip;
    zip_error_t error;
    uv_file file; /* negative while it is closed */
    uint64_t offset;
    uint64_t size;
    uint64_t position; /* from `offset` */
    char path[];
} FileSource;

/* `status` is libuv's, which is the negative of errno. */
static zip_int64_t fail(FileSource *source, int code, int status) {
    source->zip->zip_error_set(&source->error, status == UV_EOF ? ZIP_ER_EOF : code, -status);
    return -1;
}

static zip_int64_t open_file(FileSource *source) {
    source->position = 0;
    source->file = tjs_open_for_reading(source->path, &(uv_stat_t){0});
    return source->file < 0 ? fail(source, ZIP_ER_OPEN, source->file) : 0;
}

static void close_file(FileSource *source) {
    if (source->file >= 0) {
        tjs_close_file(source->file);
        source->file = -1;
    }
}

static zip_int64_t read_bytes(FileSource *source, void *buffer, uint64_t wanted) {
    uint64_t rest = source->size - source->position;
    size_t count = (size_t)(wanted < rest ? wanted : rest);
    int status = tjs_read_exactly(source->file, buffer, count, (int64_t)(source->offset + source->position));
    if (status < 0) {
        return fail(source, ZIP_ER_READ, status);
    }
    source->position += count;
    return (zip_int64_t)count;
}

static zip_int64_t seek(FileSource *source, void *arguments, uint64_t length) {
    zip_int64_t position =
        source->zip->zip_source_seek_compute_offset(source->position, source->size, arguments, length, &source->error);
    if (position < 0) {
        return -1;
    }
    source->position = (uint64_t)position;
    return 0;
}

static zip_int64_t describe(const FileSource *source, zip_stat_t *description) {
    description->size = source->size;
    description->valid |= ZIP_STAT_SIZE;
    uv_stat_t status;
    if (tjs_file_status(source->path, &status) == 0) {
        description->mtime = status.st_mtim.tv_sec;
        description->valid |= ZIP_STAT_MTIME;
    }
    return sizeof *description;
}

static zip_int64_t run_command(void *user, void *data, zip_uint64_t length, zip_source_cmd_t command) {
    FileSource *source = user;
    switch (command) {
    case ZIP_SOURCE_SUPPORTS:
        return ZIP_SOURCE_SUPPORTS_SEEKABLE;
    case ZIP_SOURCE_OPEN:
        return open_file(source);
    case ZIP_SOURCE_READ:
        return read_bytes(source, data, length);
    case ZIP_SOURCE_SEEK:
        return seek(source, data, length);
    case ZIP_SOURCE_TELL:
        return (zip_int64_t)source->position;
    case ZIP_SOURCE_STAT:
        return describe(source, data);
    case ZIP_SOURCE_ERROR:
        return source->zip->zip_error_to_data(&source->error, data, length);
    case ZIP_SOURCE_CLOSE:
        close_file(source);
        return 0;
    case ZIP_SOURCE_FREE:
        close_file(source);
        source->zip->zip_error_fini(&source->error);
        free(source);
        return 0;
    default:
        return fail(source, ZIP_ER_OPNOTSUPP, 0);
    }
}

zip_source_t *tjs_zip_file_source(const TJSZip *zip, const char *path, uint64_t offset, uint64_t size,
                                  zip_error_t *error) {
    size_t path_size = strlen(path) + 1;
    FileSource *source = malloc(sizeof *source + path_size);
    if (!source) {
        zip->zip_error_set(error, ZIP_ER_MEMORY, 0);
        return NULL;
    }
    *source = (FileSource){.zip = zip, .file = -1, .offset = offset, .size = size};
    memcpy(source->path, path, path_size);
    zip->zip_error_init(&source->error);
    zip_source_t *created = zip->zip_source_function_create(run_command, source, error);
    if (!created) {
        free(source);
    }
    return created;
}
