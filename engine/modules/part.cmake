txiki_link_library(libzip)
txiki_link_library(libcrypto)

option(TXIKI_WITH_TYPESCRIPT "Run .ts modules, by embedding a type stripper" ON)
if(NOT TXIKI_WITH_TYPESCRIPT)
  txiki_leave_out(TXIKI_WITH_TYPESCRIPT std/strip-types)
endif()
