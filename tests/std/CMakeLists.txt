if(NOT TXIKI_WITH_SQLITE)
  set_property(TEST std/sqlite_test std/sqlite.tjs DIRECTORY .. PROPERTY DISABLED ON)
endif()
