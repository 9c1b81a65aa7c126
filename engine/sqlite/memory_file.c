#include "sqlite/memory_file.h"

#include "base/buffer.h"

#include <string.h>

#define SECTOR_SIZE 4096

typedef struct MemoryFile {
    sqlite3_file base;
    JSRuntime *engine;
    TJSBuffer content;
} MemoryFile;

static int close_file(sqlite3_file *base) {
    MemoryFile *file = (MemoryFile *)base;
    tjs_buffer_free(file->engine, &file->content);
    return SQLITE_OK;
}

static int read_file(sqlite3_file *base, void *buffer, int amount, sqlite3_int64 offset) {
    MemoryFile *file = (MemoryFile *)base;
    size_t wanted = (size_t)amount;
    size_t rest = (uint64_t)offset < file->content.size ? file->content.size - (size_t)offset : 0;
    if (rest > 0) {
        memcpy(buffer, file->content.data + offset, rest < wanted ? rest : wanted);
    }
    if (rest >= wanted) {
        return SQLITE_OK;
    }
    memset((char *)buffer + rest, 0, wanted - rest);
    return SQLITE_IOERR_SHORT_READ;
}

static int resize_file(sqlite3_file *base, sqlite3_int64 new_size) {
    MemoryFile *file = (MemoryFile *)base;
    if ((uint64_t)new_size > SIZE_MAX / 2) {
        return SQLITE_IOERR_NOMEM;
    }
    size_t size = (size_t)new_size;
    if (size > file->content.size) {
        if (!tjs_buffer_reserve(file->engine, &file->content, size - file->content.size)) {
            return SQLITE_IOERR_NOMEM;
        }
        memset(file->content.data + file->content.size, 0, size - file->content.size);
    }
    file->content.size = size;
    return SQLITE_OK;
}

static int write_file(sqlite3_file *base, const void *buffer, int amount, sqlite3_int64 offset) {
    MemoryFile *file = (MemoryFile *)base;
    int status = (uint64_t)(offset + amount) > file->content.size ? resize_file(base, offset + amount) : SQLITE_OK;
    if (status == SQLITE_OK && amount > 0) {
        memcpy(file->content.data + offset, buffer, (size_t)amount);
    }
    return status;
}

static int get_size(sqlite3_file *base, sqlite3_int64 *size) {
    *size = (sqlite3_int64)((MemoryFile *)base)->content.size;
    return SQLITE_OK;
}

/* Nobody else sees the file, so there is nothing to lock or to sync. */
static int do_nothing(sqlite3_file *base, int level) {
    (void)base;
    (void)level;
    return SQLITE_OK;
}

static int check_lock(sqlite3_file *base, int *is_locked) {
    (void)base;
    *is_locked = false;
    return SQLITE_OK;
}

static int control_file(sqlite3_file *base, int operation, void *argument) {
    (void)base;
    (void)operation;
    (void)argument;
    return SQLITE_NOTFOUND;
}

static int get_sector_size(sqlite3_file *base) {
    (void)base;
    return SECTOR_SIZE;
}

static int get_characteristics(sqlite3_file *base) {
    (void)base;
    return SQLITE_IOCAP_POWERSAFE_OVERWRITE;
}

void tjs_sqlite_open_memory_file(TJSRuntime *runtime, sqlite3_file *file) {
    static const sqlite3_io_methods methods = {
        .iVersion = 1,
        .xClose = close_file,
        .xRead = read_file,
        .xWrite = write_file,
        .xTruncate = resize_file,
        .xSync = do_nothing,
        .xFileSize = get_size,
        .xLock = do_nothing,
        .xUnlock = do_nothing,
        .xCheckReservedLock = check_lock,
        .xFileControl = control_file,
        .xSectorSize = get_sector_size,
        .xDeviceCharacteristics = get_characteristics,
    };
    *(MemoryFile *)file = (MemoryFile){.base = {&methods}, .engine = JS_GetRuntime(TJS_GetJSContext(runtime))};
}
