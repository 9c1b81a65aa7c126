/*
 * A copy of a file in memory that has a path of its own. It is for a library that insists on opening a file by name,
 * and would drop the process's locks on the real one when it closes that.
 */
#ifndef TJS_PLATFORM_FILE_COPY_H
#define TJS_PLATFORM_FILE_COPY_H

#include <stddef.h>

#define TJS_FILE_COPY_PATH_SIZE 192

typedef struct TJSFileCopy {
    int descriptor;
    /* No two copies in a process ever have the same, so what a library remembers by path is never another file's. */
    char path[TJS_FILE_COPY_PATH_SIZE];
} TJSFileCopy;

/* Copies up to `size` bytes. 0 or a libuv error, which is UV_ENOTSUP where the system has no such files. */
int tjs_file_copy_make(TJSFileCopy *copy, const char *path, size_t size);
void tjs_file_copy_free(TJSFileCopy *copy);

#endif
