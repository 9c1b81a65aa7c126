#include "generated/files.h"

#include "platform/thread_pool.h"
#include "platform/whole_file.h"

#include <stdlib.h>
#include <uv.h>

#define LARGEST_FILE ((uint64_t)INT32_MAX) /* the engine's largest ArrayBuffer */
#define FIRST_GUESS ((uint64_t)64 << 10)
#define FOLLOW (1u << 31) /* the check was of where a final link leads, or there was no such link */

/* False, having failed the call, when `status` is an error. */
static bool succeeded(TJSCall *call, int status, const char *operation, const char *path) {
    if (status < 0) {
        char code[48], reason[96];
        uv_err_name_r(status, code, sizeof code);
        uv_strerror_r(status, reason, sizeof reason);
        TJS_Fail(call, NULL, code, "%s: %s, %s '%s'", code, reason, operation, path);
    }
    return status >= 0;
}

static void fail_for_database(TJSCall *call, const char *operation, const char *path) {
    TJS_Fail(call, NULL, "EBUSY", "EBUSY: the file belongs to an SQLite database that is in use, %s '%s'", operation,
             path);
}

/* Passes on the status of a request whose work is done. */
static int finish(uv_fs_t *request, int status) {
    uv_fs_req_cleanup(request);
    return status;
}

static uint32_t type_of_entry(const char *path) {
    uv_fs_t request;
    return finish(&request, uv_fs_lstat(NULL, &request, path, NULL)) < 0 ? 0 : request.statbuf.st_mode & S_IFMT;
}

/* ---- Permits ---- */

typedef tjs_files_Permit Permit;

struct tjs_files_Permit {
    JSRuntime *heap;
    uint32_t access; /* TJS_ALLOW_* bits, and FOLLOW */
    char path[];
};

Permit *tjs_files_Permit_new(TJSCall *call, tjs_files_Access access, TJSString path, bool is_link_itself) {
    TJSRuntime *runtime = TJS_GetCallRuntime(call);
    const char *target = path.data;
    uint32_t bits = (access != TJS_FILES_ACCESS_WRITE ? TJS_ALLOW_READ : 0) |
                    (access != TJS_FILES_ACCESS_READ ? TJS_ALLOW_WRITE : 0);
    if (is_link_itself && type_of_entry(path.data) == S_IFLNK) {
        const char *slash = strrchr(path.data, '/');
        target = slash ? TJS_Format(call, "%.*s/", (int)(slash - path.data), path.data).data : ".";
    } else {
        bits |= FOLLOW;
    }
    if (TJS_HasFailed(call)) {
        return NULL;
    }
    if (((bits & TJS_ALLOW_READ) && TJS_CheckPermission(runtime, TJS_ALLOW_READ, target) < 0) ||
        ((bits & TJS_ALLOW_WRITE) && TJS_CheckPermission(runtime, TJS_ALLOW_WRITE, target) < 0)) {
        TJS_FailWithException(call);
        return NULL;
    }
    JSRuntime *heap = JS_GetRuntime(TJS_GetJSContext(runtime));
    Permit *self = js_malloc_rt(heap, sizeof *self + path.length + 1);
    if (!self) {
        TJS_FailOutOfMemory(call);
        return NULL;
    }
    self->heap = heap;
    self->access = bits;
    memcpy(self->path, path.data, path.length + 1);
    return self;
}

void tjs_files_Permit_finalize(TJSCall *call, Permit *self) {
    (void)call;
    js_free_rt(self->heap, self);
}

static bool allows(TJSCall *call, const Permit *permit, uint32_t access) {
    if ((permit->access & access) != access) {
        TJS_Fail(call, "NotAllowedError", NULL, "permission denied: the host was not asked about this use of %s",
                 permit->path);
    }
    return (permit->access & access) == access;
}

/* ---- Whole files ---- */

static bool is_null_device(const uv_stat_t *status) {
    uv_fs_t request;
    return S_ISCHR(status->st_mode) && finish(&request, uv_fs_stat(NULL, &request, "/dev/null", NULL)) == 0 &&
           request.statbuf.st_rdev == status->st_rdev;
}

/* A pipe or a device could hold a thread of the pool, and so TJS_FreeRuntime(), for ever. `stream` is the hint. */
static bool check_regular_file(TJSCall *call, const char *path, const char *stream, uint64_t *size) {
    uv_fs_t request;
    *size = 0;
    if (finish(&request, uv_fs_stat(NULL, &request, path, NULL)) < 0) {
        return true; /* opening it will make it, or say what is wrong */
    }
    const uv_stat_t *status = &request.statbuf;
    if (S_ISDIR(status->st_mode)) {
        return succeeded(call, UV_EISDIR, "open", path);
    }
    if (!S_ISREG(status->st_mode) && !is_null_device(status)) {
        TJS_Fail(call, NULL, "EINVAL", "EINVAL: not a regular file, open '%s' (for stdio use tjs.%s)", path, stream);
        return false;
    }
    *size = status->st_size;
    return true;
}

static bool is_cancelled(void *call) {
    return TJS_IsCancelled(call);
}

double tjs_files_read_into(TJSCall *call, Permit *permit, TJSBytes buffer) {
    const char *path = permit->path;
    uint64_t size;
    if (!allows(call, permit, TJS_ALLOW_READ | FOLLOW) || !check_regular_file(call, path, "stdin", &size)) {
        return 0;
    }
    if (size <= buffer.length) {
        TJSFileRead read = {
            .path = path, .buffer = buffer.data, .capacity = buffer.length, .is_cancelled = is_cancelled, .user = call};
        int status = tjs_read_file(&read);
        succeeded(call, status, read.is_open ? "read" : "open", path);
        size = read.has_more ? read.length + read.length / 2 + FIRST_GUESS : read.length;
    } else if (buffer.length > 0 && size < LARGEST_FILE / 2) {
        size += size / 2; /* it has grown since the last try, and may again */
    }
    if (size > LARGEST_FILE) {
        TJS_Fail(call, "RangeError", "EFBIG", "EFBIG: file is 2 GiB or larger, read '%s'", path);
    }
    return (double)size;
}

/* Neither cancelled nor cut short by exit() once it has begun, since that would leave half a file. */
void tjs_files_write(TJSCall *call, Permit *permit, TJSBytes bytes, tjs_files_WriteMethod method) {
    const char *path = permit->path;
    uint64_t old_size;
    if (!allows(call, permit, TJS_ALLOW_WRITE | FOLLOW) || !check_regular_file(call, path, "stdout", &old_size)) {
        return;
    }
    if (tjs_is_companion_in_use(path)) {
        fail_for_database(call, "write", path);
        return;
    }
    TJSFileWrite write = {.path = path,
                          .mode = (int)method.mode,
                          .may_create = method.may_create,
                          .may_exist = method.may_exist,
                          .appends = method.appends,
                          .flushes = method.flushes,
                          .bytes = bytes.data,
                          .length = bytes.length};
    if (!tjs_thread_pool_hold_exit()) {
        TJS_Fail(call, NULL, "ECANCELED", "ECANCELED: the process is exiting, write '%s'", path);
        return;
    }
    int status = tjs_write_file(&write);
    tjs_thread_pool_release_exit();
    if (status == UV_EBUSY && write.is_open) {
        fail_for_database(call, "write", path);
    } else {
        succeeded(call, status, write.is_open ? "write" : "open", path);
    }
}

/* ---- Metadata and folders ---- */

static double to_milliseconds(uv_timespec_t time) {
    long whole_milliseconds = time.tv_nsec / 1000000;
    return (double)time.tv_sec * 1000 + (double)whole_milliseconds;
}

tjs_files_Status tjs_files_status(TJSCall *call, Permit *permit, bool follows_links) {
    if (follows_links && !allows(call, permit, FOLLOW)) {
        return (tjs_files_Status){0};
    }
    const char *path = permit->path;
    uv_fs_t request;
    int status = (follows_links ? uv_fs_stat : uv_fs_lstat)(NULL, &request, path, NULL);
    if (!succeeded(call, finish(&request, status), "stat", path)) {
        return (tjs_files_Status){0};
    }
    const uv_stat_t *found = &request.statbuf;
    return (tjs_files_Status){
        .dev = (double)found->st_dev,
        .mode = (uint32_t)found->st_mode,
        .nlink = (double)found->st_nlink,
        .uid = (double)found->st_uid,
        .gid = (double)found->st_gid,
        .rdev = (double)found->st_rdev,
        .ino = (double)found->st_ino,
        .size = (double)found->st_size,
        .blksize = (double)found->st_blksize,
        .blocks = (double)found->st_blocks,
        .flags = (double)found->st_flags,
        .atim = to_milliseconds(found->st_atim),
        .mtim = to_milliseconds(found->st_mtim),
        .ctim = to_milliseconds(found->st_ctim),
        .birthtim = to_milliseconds(found->st_birthtim),
    };
}

static uint32_t type_in_folder(TJSCall *call, const char *folder, const uv_dirent_t *entry) {
    switch (entry->type) {
    case UV_DIRENT_FILE:
        return S_IFREG;
    case UV_DIRENT_DIR:
        return S_IFDIR;
    case UV_DIRENT_LINK:
        return S_IFLNK;
    default: { /* a rare type, or a file system that does not tell */
        TJSString path = TJS_Format(call, "%s/%s", folder, entry->name);
        return TJS_HasFailed(call) ? 0 : type_of_entry(path.data);
    }
    }
}

tjs_files_EntryArray tjs_files_list(TJSCall *call, Permit *permit) {
    if (!allows(call, permit, FOLLOW)) {
        return (tjs_files_EntryArray){0};
    }
    const char *path = permit->path;
    uv_fs_t request;
    int count = uv_fs_scandir(NULL, &request, path, 0, NULL);
    bool is_read = succeeded(call, count, "scandir", path);
    tjs_files_Entry *entries = is_read ? TJS_Alloc(call, (size_t)count + 1, sizeof *entries) : NULL;
    size_t length = 0;
    for (uv_dirent_t entry; entries && uv_fs_scandir_next(&request, &entry) == 0; length++) {
        entries[length].name = TJS_CopyString(call, entry.name, strlen(entry.name));
        entries[length].type = type_in_folder(call, path, &entry);
    }
    uv_fs_req_cleanup(&request);
    return (tjs_files_EntryArray){entries, length};
}

void tjs_files_make_folder(TJSCall *call, Permit *permit, uint32_t mode) {
    if (!allows(call, permit, TJS_ALLOW_WRITE)) {
        return;
    }
    const char *path = permit->path;
    uv_fs_t request;
    succeeded(call, finish(&request, uv_fs_mkdir(NULL, &request, path, (int)mode, NULL)), "mkdir", path);
}

TJSString tjs_files_make_temporary_folder(TJSCall *call, Permit *pattern) {
    if (!allows(call, pattern, TJS_ALLOW_WRITE)) {
        return (TJSString){0};
    }
    uv_fs_t request;
    TJSString path = {0};
    if (succeeded(call, uv_fs_mkdtemp(NULL, &request, pattern->path, NULL), "mkdtemp", pattern->path)) {
        path = TJS_CopyString(call, request.path, strlen(request.path));
    }
    uv_fs_req_cleanup(&request);
    return path;
}

void tjs_files_move(TJSCall *call, Permit *permit, Permit *destination) {
    if (!allows(call, permit, TJS_ALLOW_READ | TJS_ALLOW_WRITE) || !allows(call, destination, TJS_ALLOW_WRITE)) {
        return;
    }
    if (tjs_is_companion_in_use(destination->path)) {
        fail_for_database(call, "rename to", destination->path);
        return;
    }
    const char *path = permit->path;
    uv_fs_t request;
    TJSString operation = TJS_Format(call, "rename '%s' ->", path);
    if (!TJS_HasFailed(call)) {
        int status = uv_fs_rename(NULL, &request, path, destination->path, NULL);
        succeeded(call, finish(&request, status), operation.data, destination->path);
    }
}

void tjs_files_remove_entry(TJSCall *call, Permit *permit, bool is_folder) {
    if (!allows(call, permit, TJS_ALLOW_WRITE)) {
        return;
    }
    const char *path = permit->path;
    uv_fs_t request;
    int status = (is_folder ? uv_fs_rmdir : uv_fs_unlink)(NULL, &request, path, NULL);
    succeeded(call, finish(&request, status), is_folder ? "rmdir" : "unlink", path);
}
