option(TXIKI_WITH_CRYPTO "Provide crypto.subtle, on OpenSSL's libcrypto" ON)

if(TXIKI_WITH_CRYPTO)
  txiki_link_library(libcrypto>=3.0)
else()
  txiki_leave_out(TXIKI_WITH_CRYPTO native/crypto.idl.ts native/crypto.c crypto/*.c)
endif()
