#include "file.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

char *read_file(const char *path, size_t *length) {
    struct stat status;
    FILE *file = stat(path, &status) == 0 ? fopen(path, "rb") : NULL;
    if (!file) {
        return NULL;
    }
    char *text = calloc((size_t)status.st_size + 1, 1);
    *length = text ? fread(text, 1, (size_t)status.st_size, file) : 0;
    if (ferror(file)) {
        free(text);
        text = NULL;
    }
    fclose(file);
    return text;
}
