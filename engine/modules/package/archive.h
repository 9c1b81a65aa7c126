/* What reading and writing app packages share: libzip, the limits, and the trailer of an executable. */
#ifndef TJS_MODULES_ARCHIVE_H
#define TJS_MODULES_ARCHIVE_H

#include "modules/common/integrity.h"
#include "runtime/library.h"

#include <zip.h>

#define TJS_MAX_PACKAGE_ENTRIES 100000

#define TJS_ZIP_FUNCTIONS(X)                                                                                           \
    X(zip_close)                                                                                                       \
    X(zip_discard)                                                                                                     \
    X(zip_error_fini)                                                                                                  \
    X(zip_error_init)                                                                                                  \
    X(zip_error_set)                                                                                                   \
    X(zip_error_strerror)                                                                                              \
    X(zip_error_to_data)                                                                                               \
    X(zip_fclose)                                                                                                      \
    X(zip_file_add)                                                                                                    \
    X(zip_file_set_external_attributes)                                                                                \
    X(zip_file_strerror)                                                                                               \
    X(zip_fopen_index)                                                                                                 \
    X(zip_fread)                                                                                                       \
    X(zip_get_num_entries)                                                                                             \
    X(zip_open_from_source)                                                                                            \
    X(zip_source_buffer_create)                                                                                        \
    X(zip_source_close)                                                                                                \
    X(zip_source_free)                                                                                                 \
    X(zip_source_function_create)                                                                                      \
    X(zip_source_keep)                                                                                                 \
    X(zip_source_open)                                                                                                 \
    X(zip_source_read)                                                                                                 \
    X(zip_source_seek_compute_offset)                                                                                  \
    X(zip_stat_index)                                                                                                  \
    X(zip_strerror)

typedef struct TJSZip {
    TJS_ZIP_FUNCTIONS(TJS_LIBRARY_FIELD)
} TJSZip;

/* NULL throws. */
const TJSZip *tjs_zip_library(JSContext *ctx);

/* Where an archive lies in an executable. */
typedef struct TJSTrailer {
    uint64_t archive_offset;
    uint64_t archive_size;
    uint8_t digest[TJS_SHA256_SIZE];
    uint8_t version;
} TJSTrailer;

#define TJS_TRAILER_VERSION 1

/* False when the file does not end in a trailer. A damaged one has an `archive_size` of 0. */
bool tjs_read_trailer(uv_file file, uint64_t file_size, TJSTrailer *trailer);

/* At the file's current position. Returns a libuv error code. */
int tjs_write_trailer(uv_file file, const TJSTrailer *trailer);

#endif
