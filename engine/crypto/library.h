/* OpenSSL's libcrypto, opened on first use. */
#ifndef TJS_CRYPTO_LIBRARY_H
#define TJS_CRYPTO_LIBRARY_H

#include "runtime/library.h"

#include <openssl/err.h>
#include <openssl/evp.h>

// clang-format off
#define TJS_CRYPTO_FUNCTIONS(X) \
    X(OPENSSL_atexit) X(OPENSSL_thread_stop) \
    X(ERR_set_mark) X(ERR_pop_to_mark) X(ERR_peek_last_error) X(ERR_reason_error_string) \
    X(EVP_sha1) X(EVP_sha256) X(EVP_sha384) X(EVP_sha512) X(EVP_MD_get0_name) X(EVP_EncodeBlock) \
    X(EVP_MD_CTX_new) X(EVP_MD_CTX_free) X(EVP_Digest) X(EVP_DigestInit_ex) X(EVP_DigestUpdate) X(EVP_DigestFinal_ex) \
    X(EVP_MAC_fetch) X(EVP_MAC_free) X(EVP_MAC_CTX_new) X(EVP_MAC_CTX_free) \
    X(EVP_MAC_init) X(EVP_MAC_update) X(EVP_MAC_final) \
    X(EVP_PKEY_new_raw_private_key) X(EVP_PKEY_new_raw_public_key) X(EVP_PKEY_get_raw_public_key) X(EVP_PKEY_free) \
    X(EVP_DigestSignInit) X(EVP_DigestSign) X(EVP_DigestVerifyInit) X(EVP_DigestVerify)
// clang-format on

typedef struct TJSCrypto {
    TJS_CRYPTO_FUNCTIONS(TJS_LIBRARY_FIELD)
} TJSCrypto;

/* Bracket each use, on any thread. NULL with the reason in `*problem`, and then there is nothing to end. */
const TJSCrypto *tjs_crypto_begin(const char **problem);

/* Leaves the thread's queue of errors, which the host may use too, as it was. */
void tjs_crypto_end(const TJSCrypto *crypto);

/* On a thread of ours. Also frees its state in OpenSSL, which the thread's own end could do in the middle of exit(). */
void tjs_crypto_end_on_worker(const TJSCrypto *crypto);

#endif
