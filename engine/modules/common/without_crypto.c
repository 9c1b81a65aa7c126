/* Built in place of integrity.c when TXIKI_WITH_CRYPTO is off. What cannot be checked is refused. */
#include "modules/common/integrity.h"

#define PROBLEM "this build has no digests: turn on the CMake option TXIKI_WITH_CRYPTO"

int tjs_check_integrity(JSContext *ctx, const TJSContent *bytes, const char *metadata) {
    (void)bytes;
    (void)metadata;
    return tjs_fail(ctx, PROBLEM);
}

int tjs_hash_file_range(JSContext *ctx, uv_file file, uint64_t offset, uint64_t size, uint8_t *digest) {
    (void)file;
    (void)offset;
    (void)size;
    (void)digest;
    return tjs_fail(ctx, PROBLEM);
}
