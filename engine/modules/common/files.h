/* Blocking file access for the module system. The functions without a context return libuv's error codes. */
#ifndef TJS_MODULES_FILES_H
#define TJS_MODULES_FILES_H

#include "modules/common/support.h"

#include <uv.h>

/* Never waits for the other end of a pipe. Returns the descriptor. */
int tjs_open_for_reading(const char *path, uv_stat_t *status);

/* Both transfer all `size` bytes or fail. An `offset` of -1 is the current position. */
int tjs_read_exactly(uv_file file, void *data, size_t size, int64_t offset);
int tjs_write_exactly(uv_file file, const void *data, size_t size, int64_t offset);

/* Keeps the locks that the process holds on the file. */
int tjs_close_file(uv_file file);

/* Follows links. */
int tjs_file_status(const char *path, uv_stat_t *status);

/* The file type bits, such as S_IFREG, or 0 when nothing is there. Follows links. */
uint64_t tjs_file_type(const char *path);

/* Makes the missing folders above `path`, which is changed only meanwhile. */
void tjs_make_parent_folders(char *path, int mode);

int tjs_remove_file(const char *path);

/* Reads a whole regular file. What it throws names the path. */
int tjs_read_whole_file(JSContext *ctx, const char *path, size_t max_size, TJSContent *content);

/* The absolute path free of links; a copy when they go round. Free it with js_free(). NULL throws. */
char *tjs_resolve_links(JSContext *ctx, const char *path);

/* A file that is written beside `path` and takes its place only when it is whole. */
typedef struct TJSReplacement {
    char *temporary_path;
    uv_file file;
} TJSReplacement;

int tjs_replacement_begin(JSContext *ctx, TJSReplacement *replacement, const char *path, int mode);

void tjs_replacement_discard(JSContext *ctx, TJSReplacement *replacement);

/* Commits, or discards when `status` is a libuv error. Throws that error or its own. */
int tjs_replacement_end(JSContext *ctx, TJSReplacement *replacement, const char *path, int status);

#endif
