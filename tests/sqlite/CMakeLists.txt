# A host with an SQLite of its own, the system's, in each way that it can be linked.
find_path(TXIKI_HOST_SQLITE_INCLUDE sqlite3.h)
find_library(TXIKI_HOST_SQLITE_STATIC libsqlite3.a)
find_library(TXIKI_HOST_SQLITE_SHARED libsqlite3.so)

# add_host(NAME LIBRARY...): the libraries are linked in that order.
function(add_host name)
  if(NOT (TXIKI_HOST_SQLITE_INCLUDE AND TXIKI_HOST_SQLITE_STATIC AND TXIKI_HOST_SQLITE_SHARED))
    txiki_add_test(sqlite/${name} sh -c "exit 77")
    return()
  endif()
  add_executable(sqlite_${name} host.c ../support/check.c ../support/host.c)
  txiki_own_code(sqlite_${name})
  target_compile_options(sqlite_${name} PRIVATE -O0)
  target_include_directories(sqlite_${name} PRIVATE .. "${TXIKI_HOST_SQLITE_INCLUDE}")
  target_link_libraries(sqlite_${name} PRIVATE ${ARGN} PkgConfig::TXIKI_LIBUV m ${CMAKE_DL_LIBS})
  txiki_add_test(sqlite/${name} sqlite_${name})
endfunction()

add_host(static_before "${TXIKI_HOST_SQLITE_STATIC}" txiki_static)
add_host(static_after_exported txiki_static "${TXIKI_HOST_SQLITE_STATIC}" -rdynamic)
add_host(static_exported_to_shared "${TXIKI_HOST_SQLITE_STATIC}" txiki_shared -rdynamic)
add_host(shared_before "${TXIKI_HOST_SQLITE_SHARED}" txiki_shared)
add_host(shared_after txiki_static "${TXIKI_HOST_SQLITE_SHARED}")
