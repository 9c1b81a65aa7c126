#ifndef SHOWCASE_FILE_H
#define SHOWCASE_FILE_H

#include <stddef.h>

/* The file's bytes and a NUL, for free(). NULL, with errno set, if it cannot be read. */
char *read_file(const char *path, size_t *length);

#endif
