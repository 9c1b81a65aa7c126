#include "generated/crypto.h"

#include "runtime/library.h"

#include <limits.h>
#include <openssl/err.h>
#include <openssl/evp.h>
#include <openssl/hmac.h>

// clang-format off
#define CRYPTO_FUNCTIONS(X)                                                                                            \
    X(ERR_set_mark) X(ERR_pop_to_mark) X(ERR_peek_last_error) X(ERR_reason_error_string)                               \
    X(EVP_sha1) X(EVP_sha256) X(EVP_sha384) X(EVP_sha512) X(EVP_Digest) X(HMAC)                                        \
    X(EVP_PKEY_new_raw_private_key) X(EVP_PKEY_new_raw_public_key) X(EVP_PKEY_get_raw_public_key) X(EVP_PKEY_free)     \
    X(EVP_MD_CTX_new) X(EVP_MD_CTX_free)                                                                               \
    X(EVP_DigestSignInit) X(EVP_DigestSign) X(EVP_DigestVerifyInit) X(EVP_DigestVerify)
// clang-format on

typedef struct Crypto {
    CRYPTO_FUNCTIONS(TJS_LIBRARY_FIELD)
} Crypto;

TJS_DEFINE_LIBRARY(crypto_library, Crypto, CRYPTO_FUNCTIONS, "libcrypto.so.3", "libcrypto.3.dylib");

/* Opens the library and makes room for any result. Unless it returns NULL, call end(). */
static const Crypto *begin(TJSCall *call, TJSBytes *result) {
    const char *problem;
    const Crypto *crypto = tjs_library_open(&crypto_library, &problem);
    if (!crypto) {
        TJS_Fail(call, "NotSupportedError", NULL, "%s", problem);
        return NULL;
    }
    *result = (TJSBytes){.data = TJS_Alloc(call, EVP_MAX_MD_SIZE, 1), .length = EVP_MAX_MD_SIZE};
    if (!result->data) {
        return NULL;
    }
    crypto->ERR_set_mark();
    return crypto;
}

/* Leaves the thread's error queue, which the host may use too, as it was. */
static void end(TJSCall *call, const Crypto *crypto, bool has_succeeded) {
    if (!has_succeeded) {
        const char *reason = crypto->ERR_reason_error_string(crypto->ERR_peek_last_error());
        TJS_Fail(call, "OperationError", NULL, "OpenSSL failed: %s", reason ? reason : "no reason given");
    }
    crypto->ERR_pop_to_mark();
}

static const EVP_MD *find_hash(const Crypto *crypto, tjs_crypto_Hash hash) {
    const EVP_MD *(*const getters[])(void) = {crypto->EVP_sha1, crypto->EVP_sha256, crypto->EVP_sha384,
                                              crypto->EVP_sha512};
    return getters[hash]();
}

static bool digest(const Crypto *crypto, const tjs_crypto_DigestJob *job, TJSBytes *result) {
    unsigned length = 0;
    int status =
        crypto->EVP_Digest(job->data.data, job->data.length, result->data, &length, find_hash(crypto, job->hash), NULL);
    result->length = length;
    return status == 1;
}

static bool hmac(const Crypto *crypto, const tjs_crypto_HmacJob *job, TJSBytes *result) {
    unsigned length = 0;
    bool has_succeeded =
        job->key.length <= INT_MAX && crypto->HMAC(find_hash(crypto, job->hash), job->key.data, (int)job->key.length,
                                                   job->data.data, job->data.length, result->data, &length);
    result->length = length;
    return has_succeeded;
}

static bool sign(const Crypto *crypto, const tjs_crypto_SignJob *job, TJSBytes *result) {
    EVP_PKEY *key = crypto->EVP_PKEY_new_raw_private_key(EVP_PKEY_ED25519, NULL, job->key.data, job->key.length);
    EVP_MD_CTX *context = crypto->EVP_MD_CTX_new();
    bool has_succeeded =
        key && context && crypto->EVP_DigestSignInit(context, NULL, NULL, NULL, key) == 1 &&
        crypto->EVP_DigestSign(context, result->data, &result->length, job->data.data, job->data.length) == 1;
    crypto->EVP_MD_CTX_free(context);
    crypto->EVP_PKEY_free(key);
    return has_succeeded;
}

static bool verify(const Crypto *crypto, const tjs_crypto_VerifyJob *job, TJSBytes *result) {
    EVP_PKEY *key = crypto->EVP_PKEY_new_raw_public_key(EVP_PKEY_ED25519, NULL, job->key.data, job->key.length);
    EVP_MD_CTX *context = crypto->EVP_MD_CTX_new();
    bool is_ready = key && context && crypto->EVP_DigestVerifyInit(context, NULL, NULL, NULL, key) == 1;
    result->length = 1;
    result->data[0] = is_ready && crypto->EVP_DigestVerify(context, job->signature.data, job->signature.length,
                                                           job->data.data, job->data.length) == 1;
    crypto->EVP_MD_CTX_free(context);
    crypto->EVP_PKEY_free(key);
    return is_ready;
}

static bool run_job(const Crypto *crypto, const tjs_crypto_Job *job, TJSBytes *result) {
    switch (job->tag) {
    case TJS_CRYPTO_JOB_DIGEST:
        return digest(crypto, &job->as.digest, result);
    case TJS_CRYPTO_JOB_HMAC:
        return hmac(crypto, &job->as.hmac, result);
    case TJS_CRYPTO_JOB_SIGN:
        return sign(crypto, &job->as.sign, result);
    case TJS_CRYPTO_JOB_VERIFY:
        return verify(crypto, &job->as.verify, result);
    }
    return false;
}

TJSBytes tjs_crypto_compute(TJSCall *call, tjs_crypto_Job job) {
    TJSBytes result = {0};
    const Crypto *crypto = begin(call, &result);
    if (crypto) {
        end(call, crypto, run_job(crypto, &job, &result));
    }
    return result;
}

TJSBytes tjs_crypto_compute_on_pool(TJSCall *call, tjs_crypto_Job job) {
    return tjs_crypto_compute(call, job);
}

TJSBytes tjs_crypto_ed25519_public_key(TJSCall *call, TJSBytes private_key) {
    TJSBytes result = {0};
    const Crypto *crypto = begin(call, &result);
    if (crypto) {
        EVP_PKEY *key =
            crypto->EVP_PKEY_new_raw_private_key(EVP_PKEY_ED25519, NULL, private_key.data, private_key.length);
        end(call, crypto, key && crypto->EVP_PKEY_get_raw_public_key(key, result.data, &result.length) == 1);
        crypto->EVP_PKEY_free(key);
    }
    return result;
}
