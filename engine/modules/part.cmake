option(TXIKI_WITH_PACKAGES "Read and write .tpk app packages, with libzip" ON)
if(TXIKI_WITH_PACKAGES)
  txiki_link_library(libzip)
  txiki_leave_out(TXIKI_WITH_PACKAGES modules/package/without_packages.c)
else()
  txiki_leave_out(TXIKI_WITH_PACKAGES
    modules/package/archive.c modules/package/pack.c modules/package/package.c modules/package/zip_file_source.c)
endif()

# engine/web declares this option, and brings libcrypto.
if(DEFINED TXIKI_WITH_CRYPTO AND NOT TXIKI_WITH_CRYPTO)
  txiki_leave_out(TXIKI_WITH_CRYPTO modules/common/integrity.c)
else()
  txiki_leave_out(TXIKI_WITH_CRYPTO modules/common/without_crypto.c)
endif()

option(TXIKI_WITH_TYPESCRIPT "Run .ts modules, by embedding a type stripper" ON)
if(NOT TXIKI_WITH_TYPESCRIPT)
  txiki_leave_out(TXIKI_WITH_TYPESCRIPT std/strip-types)
endif()
