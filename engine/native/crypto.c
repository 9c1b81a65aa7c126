#include "generated/crypto.h"

#include "crypto/library.h"
#include "runtime/openssl_guard.h"

/* How much is hashed between looks at whether the result is still wanted. */
#define STEP_SIZE ((size_t)1 << 20)

/* Opens the library and makes room for any result. Unless it returns NULL, the use must be ended. */
static const TJSCrypto *begin(TJSCall *call, TJSBytes *result) {
    *result = (TJSBytes){.data = TJS_Alloc(call, EVP_MAX_MD_SIZE, 1), .length = EVP_MAX_MD_SIZE};
    const char *problem = NULL;
    const TJSCrypto *crypto = result->data ? tjs_crypto_begin(&problem) : NULL;
    if (problem) {
        TJS_Fail(call, "NotSupportedError", NULL, "%s", problem);
    }
    return crypto;
}

static void check(TJSCall *call, const TJSCrypto *crypto, bool has_succeeded) {
    if (!has_succeeded) {
        const char *reason = crypto->ERR_reason_error_string(crypto->ERR_peek_last_error());
        TJS_Fail(call, "OperationError", NULL, "OpenSSL failed: %s", reason ? reason : "no reason given");
    }
}

/* The size of the next step from `offset`, or 0 at the end and when the work should be given up. */
static size_t next_step(TJSCall *call, TJSBytes data, size_t offset) {
    size_t rest = data.length - offset;
    if (offset > 0 && (TJS_IsCancelled(call) || !tjs_openssl_may_continue())) {
        return 0;
    }
    return rest < STEP_SIZE ? rest : STEP_SIZE;
}

static const EVP_MD *find_hash(const TJSCrypto *crypto, tjs_crypto_Hash hash) {
    const EVP_MD *(*const getters[])(void) = {crypto->EVP_sha1, crypto->EVP_sha256, crypto->EVP_sha384,
                                              crypto->EVP_sha512};
    return getters[hash]();
}

static bool digest(TJSCall *call, const TJSCrypto *crypto, const tjs_crypto_DigestJob *job, TJSBytes *result) {
    EVP_MD_CTX *context = crypto->EVP_MD_CTX_new();
    bool is_fine = context && crypto->EVP_DigestInit_ex(context, find_hash(crypto, job->hash), NULL);
    for (size_t done = 0, size; is_fine && done < job->data.length; done += size) {
        size = next_step(call, job->data, done);
        is_fine = size > 0 && crypto->EVP_DigestUpdate(context, job->data.data + done, size);
    }
    unsigned length = 0;
    is_fine = is_fine && crypto->EVP_DigestFinal_ex(context, result->data, &length);
    result->length = length;
    crypto->EVP_MD_CTX_free(context);
    return is_fine;
}

static bool hmac(TJSCall *call, const TJSCrypto *crypto, const tjs_crypto_HmacJob *job, TJSBytes *result) {
    char *hash_name = (char *)crypto->EVP_MD_get0_name(find_hash(crypto, job->hash));
    OSSL_PARAM parameters[] = {OSSL_PARAM_utf8_string("digest", hash_name, strlen(hash_name)), OSSL_PARAM_END};
    EVP_MAC *algorithm = crypto->EVP_MAC_fetch(NULL, "HMAC", NULL);
    EVP_MAC_CTX *context = algorithm ? crypto->EVP_MAC_CTX_new(algorithm) : NULL;
    bool is_fine = context && crypto->EVP_MAC_init(context, job->key.data, job->key.length, parameters);
    for (size_t done = 0, size; is_fine && done < job->data.length; done += size) {
        size = next_step(call, job->data, done);
        is_fine = size > 0 && crypto->EVP_MAC_update(context, job->data.data + done, size);
    }
    is_fine = is_fine && crypto->EVP_MAC_final(context, result->data, &result->length, EVP_MAX_MD_SIZE);
    crypto->EVP_MAC_CTX_free(context);
    crypto->EVP_MAC_free(algorithm);
    return is_fine;
}

static bool sign(const TJSCrypto *crypto, const tjs_crypto_SignJob *job, TJSBytes *result) {
    EVP_PKEY *key = crypto->EVP_PKEY_new_raw_private_key(EVP_PKEY_ED25519, NULL, job->key.data, job->key.length);
    EVP_MD_CTX *context = crypto->EVP_MD_CTX_new();
    bool has_succeeded =
        key && context && crypto->EVP_DigestSignInit(context, NULL, NULL, NULL, key) == 1 &&
        crypto->EVP_DigestSign(context, result->data, &result->length, job->data.data, job->data.length) == 1;
    crypto->EVP_MD_CTX_free(context);
    crypto->EVP_PKEY_free(key);
    return has_succeeded;
}

static bool verify(const TJSCrypto *crypto, const tjs_crypto_VerifyJob *job, TJSBytes *result) {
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

static bool run_job(TJSCall *call, const TJSCrypto *crypto, const tjs_crypto_Job *job, TJSBytes *result) {
    switch (job->tag) {
    case TJS_CRYPTO_JOB_DIGEST:
        return digest(call, crypto, &job->as.digest, result);
    case TJS_CRYPTO_JOB_HMAC:
        return hmac(call, crypto, &job->as.hmac, result);
    case TJS_CRYPTO_JOB_SIGN:
        return sign(crypto, &job->as.sign, result);
    case TJS_CRYPTO_JOB_VERIFY:
        return verify(crypto, &job->as.verify, result);
    }
    return false;
}

static TJSBytes compute(TJSCall *call, const tjs_crypto_Job *job, void (*end)(const TJSCrypto *crypto)) {
    TJSBytes result = {0};
    const TJSCrypto *crypto = begin(call, &result);
    if (crypto) {
        check(call, crypto, run_job(call, crypto, job, &result));
        end(crypto);
    }
    return result;
}

TJSBytes tjs_crypto_compute(TJSCall *call, tjs_crypto_Job job) {
    return compute(call, &job, tjs_crypto_end);
}

TJSBytes tjs_crypto_compute_on_pool(TJSCall *call, tjs_crypto_Job job) {
    return compute(call, &job, tjs_crypto_end_on_worker);
}

TJSBytes tjs_crypto_ed25519_public_key(TJSCall *call, TJSBytes private_key) {
    TJSBytes result = {0};
    const TJSCrypto *crypto = begin(call, &result);
    if (crypto) {
        EVP_PKEY *key =
            crypto->EVP_PKEY_new_raw_private_key(EVP_PKEY_ED25519, NULL, private_key.data, private_key.length);
        check(call, crypto, key && crypto->EVP_PKEY_get_raw_public_key(key, result.data, &result.length) == 1);
        crypto->EVP_PKEY_free(key);
        tjs_crypto_end(crypto);
    }
    return result;
}
