#include "modules/common/integrity.h"

#include "base/base64.h"
#include "base/system_error.h"
#include "crypto/library.h"
#include "modules/common/files.h"

#define BLANKS " \t\n\f\r"

enum {
    MAX_ENCODED_SIZE = EVP_MAX_MD_SIZE * 2,
    READ_SIZE = 64 * 1024,
};

/* Weakest first. */
static const char *const prefixes[] = {"sha256-", "sha384-", "sha512-"};

static const TJSCrypto *begin_hashing(JSContext *ctx) {
    const char *problem;
    const TJSCrypto *crypto = tjs_crypto_begin(&problem);
    if (!crypto) {
        tjs_fail(ctx, "%s", problem);
    }
    return crypto;
}

/* The index of the entry's prefix, or -1. */
static int strength_of(const char *entry) {
    int strength = (int)TJS_COUNT_OF(prefixes) - 1;
    while (strength >= 0 && !tjs_starts_with_any_case(entry, prefixes[strength])) {
        strength--;
    }
    return strength;
}

static const char *next_entry(const char *entry) {
    entry += strcspn(entry, BLANKS);
    return entry + strspn(entry, BLANKS);
}

static bool matches(const char *encoded, const unsigned char *digest, size_t digest_size) {
    char expected[MAX_ENCODED_SIZE];
    size_t length = strcspn(encoded, "?" BLANKS);
    size_t size;
    return length <= sizeof(expected) && tjs_base64_decode(expected, &size, encoded, length) && size == digest_size &&
           memcmp(expected, digest, size) == 0;
}

int tjs_check_integrity(JSContext *ctx, const TJSContent *bytes, const char *metadata) {
    int strongest = -1;
    for (const char *entry = metadata; *entry; entry = next_entry(entry)) {
        strongest = strength_of(entry) > strongest ? strength_of(entry) : strongest;
    }
    /* The standard lets metadata with no known algorithm pass. */
    if (strongest < 0) {
        return 0;
    }
    const TJSCrypto *crypto = begin_hashing(ctx);
    if (!crypto) {
        return -1;
    }
    const EVP_MD *algorithm = strongest == 0   ? crypto->EVP_sha256()
                              : strongest == 1 ? crypto->EVP_sha384()
                                               : crypto->EVP_sha512();
    unsigned char digest[EVP_MAX_MD_SIZE];
    unsigned size;
    bool is_hashed = crypto->EVP_Digest(bytes->data, bytes->size, digest, &size, algorithm, NULL);
    tjs_crypto_end(crypto);
    if (!is_hashed) {
        return tjs_fail(ctx, "libcrypto cannot compute the digest");
    }
    for (const char *entry = metadata; *entry; entry = next_entry(entry)) {
        if (strength_of(entry) == strongest && matches(entry + strlen(prefixes[strongest]), digest, size)) {
            return 0;
        }
    }
    unsigned char encoded[MAX_ENCODED_SIZE];
    crypto->EVP_EncodeBlock(encoded, digest, (int)size);
    return tjs_fail(ctx, "expected %s, but the content has %s%s", metadata, prefixes[strongest], (const char *)encoded);
}

int tjs_hash_file_range(JSContext *ctx, uv_file file, uint64_t offset, uint64_t size, uint8_t *digest) {
    char *buffer = js_malloc(ctx, READ_SIZE);
    const TJSCrypto *crypto = buffer ? begin_hashing(ctx) : NULL;
    if (!crypto) {
        js_free(ctx, buffer);
        return -1;
    }
    EVP_MD_CTX *state = crypto->EVP_MD_CTX_new();
    bool is_hashing = state && crypto->EVP_DigestInit_ex(state, crypto->EVP_sha256(), NULL);
    int status = 0;
    for (uint64_t done = 0; is_hashing && done < size; done += READ_SIZE) {
        size_t count = size - done < READ_SIZE ? (size_t)(size - done) : READ_SIZE;
        status = tjs_read_exactly(file, buffer, count, (int64_t)(offset + done));
        is_hashing = status == 0 && crypto->EVP_DigestUpdate(state, buffer, count);
    }
    bool is_hashed = is_hashing && crypto->EVP_DigestFinal_ex(state, digest, NULL);
    crypto->EVP_MD_CTX_free(state);
    tjs_crypto_end(crypto);
    js_free(ctx, buffer);
    return is_hashed
               ? 0
               : tjs_fail(ctx, "%s", status < 0 ? TJS_SYSTEM_ERROR_TEXT(status) : "libcrypto cannot compute SHA-256");
}
