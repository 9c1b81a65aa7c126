#include "crypto/library.h"

#include "runtime/openssl_guard.h"

TJS_DEFINE_LIBRARY(crypto_library, TJSCrypto, TJS_CRYPTO_FUNCTIONS, "libcrypto.so.3", "libcrypto.3.dylib");

const TJSCrypto *tjs_crypto_begin(const char **problem) {
    if (!tjs_openssl_enter()) {
        *problem = TJS_OPENSSL_IS_GONE;
        return NULL;
    }
    const TJSCrypto *crypto = tjs_library_open(&crypto_library, problem);
    if (!crypto) {
        tjs_openssl_leave();
        return NULL;
    }
    tjs_openssl_watch(crypto->OPENSSL_atexit);
    crypto->ERR_set_mark();
    return crypto;
}

void tjs_crypto_end(const TJSCrypto *crypto) {
    crypto->ERR_pop_to_mark();
    tjs_openssl_leave();
}

void tjs_crypto_end_on_worker(const TJSCrypto *crypto) {
    crypto->OPENSSL_thread_stop();
    tjs_openssl_leave();
}
