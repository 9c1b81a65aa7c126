#include "platform/file_copy.h"

#include "platform/output.h"
#include "platform/whole_file.h"

#include <errno.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>
#include <uv.h>

#ifdef MFD_CLOEXEC
/* Descriptors' numbers are reused, so a serial number is spelled out in steps that lead nowhere: "./" and "/". */
static void name_copy(TJSFileCopy *copy) {
    static atomic_ullong last_serial;
    char *end = stpcpy(copy->path, "/proc/self/fd/");
    for (unsigned long long rest = atomic_fetch_add(&last_serial, 1); rest > 0; rest >>= 1) {
        end = stpcpy(end, rest & 1 ? "./" : "/");
    }
    snprintf(end, (size_t)(copy->path + sizeof copy->path - end), "%d", copy->descriptor);
}

static int open_copy(TJSFileCopy *copy) {
    copy->descriptor = memfd_create("txiki", MFD_CLOEXEC);
    if (copy->descriptor < 0) {
        return errno == EMFILE || errno == ENFILE || errno == ENOMEM ? uv_translate_sys_error(errno) : UV_ENOTSUP;
    }
    name_copy(copy);
    return access(copy->path, R_OK) == 0 ? 0 : UV_ENOTSUP;
}
#else
static int open_copy(TJSFileCopy *copy) {
    copy->descriptor = -1;
    return UV_ENOTSUP;
}
#endif

static int fill_copy(const TJSFileCopy *copy, const char *path, size_t size) {
    TJSFileRead read = {.path = path, .buffer = malloc(size + 1), .capacity = size};
    int status = read.buffer ? tjs_read_file(&read) : UV_ENOMEM;
    status = status < 0 ? status : tjs_write_all(copy->descriptor, read.buffer, read.length, (TJSWriteWatch){0});
    free(read.buffer);
    return status;
}

int tjs_file_copy_make(TJSFileCopy *copy, const char *path, size_t size) {
    int status = open_copy(copy);
    status = status < 0 ? status : fill_copy(copy, path, size);
    if (status < 0) {
        tjs_file_copy_free(copy);
    }
    return status;
}

void tjs_file_copy_free(TJSFileCopy *copy) {
    if (copy->descriptor >= 0) {
        close(copy->descriptor);
        copy->descriptor = -1;
    }
}
