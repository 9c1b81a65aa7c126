/* Digests, from libcrypto, which is opened on first use. */
#ifndef TJS_MODULES_INTEGRITY_H
#define TJS_MODULES_INTEGRITY_H

#include "modules/common/support.h"

#define TJS_SHA256_SIZE 32

/* Throws unless the bytes match Subresource Integrity metadata, such as "sha384-...". */
int tjs_check_integrity(JSContext *ctx, const TJSContent *bytes, const char *metadata);

/* The SHA-256 of `size` bytes of a file, from `offset`. */
int tjs_hash_file_range(JSContext *ctx, uv_file file, uint64_t offset, uint64_t size, uint8_t *digest);

#endif
