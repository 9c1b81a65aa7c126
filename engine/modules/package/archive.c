/* A trailer is the archive's SHA-256, its size in 8 bytes with the lowest first, a version byte, and a mark. */
#include "modules/package/archive.h"

#include "modules/common/files.h"

#define MARK "tjs-app"

enum {
    SIZE_AT = TJS_SHA256_SIZE,
    VERSION_AT = SIZE_AT + 8,
    MARK_AT = VERSION_AT + 1,
    TRAILER_SIZE = MARK_AT + sizeof(MARK) - 1,
};

TJS_DEFINE_LIBRARY(zip_library, TJSZip, TJS_ZIP_FUNCTIONS, "libzip.so.5", "libzip.so.4", "libzip.5.dylib");

const TJSZip *tjs_zip_library(JSContext *ctx) {
    const char *problem;
    const TJSZip *zip = tjs_library_open(&zip_library, &problem);
    if (!zip) {
        tjs_fail(ctx, "%s", problem);
    }
    return zip;
}

bool tjs_read_trailer(uv_file file, uint64_t file_size, TJSTrailer *trailer) {
    uint8_t bytes[TRAILER_SIZE];
    if (file_size < TRAILER_SIZE ||
        tjs_read_exactly(file, bytes, TRAILER_SIZE, (int64_t)(file_size - TRAILER_SIZE)) < 0 ||
        memcmp(bytes + MARK_AT, MARK, sizeof(MARK) - 1) != 0) {
        return false;
    }
    uint64_t size = 0;
    for (int i = 7; i >= 0; i--) {
        size = size << 8 | bytes[SIZE_AT + i];
    }
    trailer->archive_size = size <= file_size - TRAILER_SIZE ? size : 0;
    trailer->archive_offset = file_size - TRAILER_SIZE - trailer->archive_size;
    trailer->version = bytes[VERSION_AT];
    memcpy(trailer->digest, bytes, TJS_SHA256_SIZE);
    return true;
}

int tjs_write_trailer(uv_file file, const TJSTrailer *trailer) {
    uint8_t bytes[TRAILER_SIZE];
    memcpy(bytes, trailer->digest, TJS_SHA256_SIZE);
    for (int i = 0; i < 8; i++) {
        bytes[SIZE_AT + i] = (uint8_t)(trailer->archive_size >> (8 * i));
    }
    bytes[VERSION_AT] = trailer->version;
    memcpy(bytes + MARK_AT, MARK, sizeof(MARK) - 1);
    return tjs_write_exactly(file, bytes, TRAILER_SIZE, -1);
}

bool TJS_HasEmbeddedApp(const char *executable) {
    uv_stat_t status;
    TJSTrailer trailer;
    int file = tjs_open_for_reading(executable, &status);
    if (file < 0) {
        return false;
    }
    bool has_trailer = tjs_read_trailer(file, status.st_size, &trailer);
    tjs_close_file(file);
    return has_trailer;
}
