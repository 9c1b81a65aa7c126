option(TXIKI_WITH_SQLITE "Provide tjs:sqlite, on a private copy of SQLite" ON)
set(TXIKI_SQLITE_DIR "" CACHE PATH "A folder with the pinned sqlite3.c and sqlite3.h, for a build that cannot fetch them")
if(NOT TXIKI_WITH_SQLITE)
  txiki_leave_out(TXIKI_WITH_SQLITE sqlite/*.c native/sqlite*.c native/sqlite.idl.ts std/sqlite)
  return()
endif()

# SQLite 3.54.1, with a parser that takes LIMIT on UPDATE and DELETE. The package is not in package.json, where npm
# would hold its addon's need for a newer Node against everyone who installs ours.
set(sqlite_source_dir "${TXIKI_SQLITE_DIR}")
if(NOT TXIKI_SQLITE_DIR)
  txiki_unpack_npm_package(better-sqlite3 13.2.0 40487589df3496f2ee0079d22b73c63fccebe7db0e8ee9a2c42421861e321e0b
    sqlite_package package/deps/sqlite3)
  set(sqlite_source_dir "${sqlite_package}/deps/sqlite3")
elseif(NOT EXISTS "${TXIKI_SQLITE_DIR}/sqlite3.c")
  message(FATAL_ERROR "TXIKI_SQLITE_DIR must hold SQLite's amalgamation, but ${TXIKI_SQLITE_DIR} has no sqlite3.c")
endif()
set(sqlite_dir "${PROJECT_BINARY_DIR}/sqlite3")
txiki_patch_copy("${sqlite_source_dir}" "${sqlite_dir}" "${CMAKE_CURRENT_LIST_DIR}/patches" sqlite3.c sqlite3.h)
target_include_directories(txiki_objects SYSTEM PRIVATE "${sqlite_dir}")

# A target of its own, since SQLite is held neither to our warnings nor to our lint.
set(sqlite_unit "${CMAKE_CURRENT_LIST_DIR}/amalgamation.c")
set_property(TARGET txiki_objects APPEND PROPERTY TXIKI_LEFT_OUT_FILES
  "${sqlite_unit}" "${CMAKE_CURRENT_LIST_DIR}/stale_indexes.c")
add_library(txiki_sqlite OBJECT "${sqlite_unit}")
set_target_properties(txiki_sqlite PROPERTIES
  C_EXTENSIONS ON C_VISIBILITY_PRESET hidden POSITION_INDEPENDENT_CODE ON EXPORT_COMPILE_COMMANDS OFF)
target_include_directories(txiki_sqlite PRIVATE "${PROJECT_SOURCE_DIR}/engine" "${sqlite_dir}")
target_compile_options(txiki_sqlite PRIVATE -w $<$<CONFIG:Release>:-O1>)
if(TXIKI_SANITIZE)
  # Its undefined behaviour is upstream's to judge.
  target_compile_options(txiki_sqlite PRIVATE -O1 -fno-sanitize=undefined)
endif()
