option(TXIKI_WITH_PACKAGES "Read and write .tpk app packages, with libzip" ON)
if(TXIKI_WITH_PACKAGES)
  txiki_link_library(libzip)
  txiki_leave_out(TXIKI_WITH_PACKAGES modules/without_packages.c)
else()
  txiki_leave_out(TXIKI_WITH_PACKAGES modules/archive.c modules/pack.c modules/package.c modules/zip_file_source.c)
endif()

# engine/web declares this option, and brings libcrypto.
if(DEFINED TXIKI_WITH_CRYPTO AND NOT TXIKI_WITH_CRYPTO)
  txiki_leave_out(TXIKI_WITH_CRYPTO modules/integrity.c)
else()
  txiki_leave_out(TXIKI_WITH_CRYPTO modules/without_crypto.c)
endif()

option(TXIKI_WITH_TYPESCRIPT "Run .ts modules, by embedding a type stripper" ON)
if(NOT TXIKI_WITH_TYPESCRIPT)
  txiki_leave_out(TXIKI_WITH_TYPESCRIPT std/strip-types)
endif()
