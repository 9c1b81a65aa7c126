/* A range of a file as a source for libzip, whose own file source would drop the process's locks when it closes. */
#ifndef TJS_MODULES_ZIP_FILE_SOURCE_H
#define TJS_MODULES_ZIP_FILE_SOURCE_H

#include "modules/package/archive.h"

/* The file is open only while libzip has the source open. NULL with the reason in `*error`, which may be NULL. */
zip_source_t *tjs_zip_file_source(const TJSZip *zip, const char *path, uint64_t offset, uint64_t size,
                                  zip_error_t *error);

#endif
