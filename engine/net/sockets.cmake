# Sockets, WebSockets and the HTTP server, which needs llhttp.

if(NOT TXIKI_WITH_NET)
  txiki_leave_out(TXIKI_WITH_NET
    net/server/*.c net/socket/*.c net/websocket/*.c native/sockets.idl.ts native/sockets*.c
    net/session/*.c native/curl.idl.ts native/curl*.c std/curl std/serve web/direct-sockets web/websocket)
  return()
endif()

find_path(TXIKI_LLHTTP_DIR llhttp.c PATHS /usr/share/llhttp /usr/local/share/llhttp PATH_SUFFIXES src
  DOC "llhttp's released C sources, to compile in; without them the system's library is linked")
set(renames "")
if(TXIKI_LLHTTP_DIR)
  find_path(TXIKI_LLHTTP_INCLUDE_DIR llhttp.h REQUIRED
    HINTS "${TXIKI_LLHTTP_DIR}" "${TXIKI_LLHTTP_DIR}/../include" "${TXIKI_LLHTTP_DIR}/../include/llhttp")
  set(llhttp_sources "${TXIKI_LLHTTP_DIR}/api.c" "${TXIKI_LLHTTP_DIR}/http.c" "${TXIKI_LLHTTP_DIR}/llhttp.c")
  target_sources(txiki_objects PRIVATE ${llhttp_sources})
  target_include_directories(txiki_objects SYSTEM PRIVATE "${TXIKI_LLHTTP_INCLUDE_DIR}")
  set_source_files_properties(${llhttp_sources} PROPERTIES
    COMPILE_OPTIONS "-w;-O1;-include;${PROJECT_BINARY_DIR}/llhttp_names.h" COMPILE_DEFINITIONS LLHTTP_STRICT_MODE=1)

  # A host that links us statically may have an llhttp of its own.
  set(functions)
  foreach(source IN LISTS llhttp_sources)
    file(READ "${source}" text)
    string(REGEX MATCHALL "llhttp_[a-z_0-9]+\\(" found "${text}")
    list(APPEND functions ${found})
  endforeach()
  list(REMOVE_DUPLICATES functions)
  list(TRANSFORM functions REPLACE "^(.+)\\($" "#define \\1 tjs_\\1\n")
  list(JOIN functions "" renames)
else()
  pkg_check_modules(TXIKI_LLHTTP libllhttp>=8.1)
  if(NOT TXIKI_LLHTTP_FOUND)
    message(FATAL_ERROR "llhttp 8.1 or later was not found. Install it (on Debian 12: node-llhttp; on 13: "
      "libllhttp-dev), name its sources with -DTXIKI_LLHTTP_DIR=, or turn off TXIKI_WITH_NET.")
  endif()
  target_include_directories(txiki_objects SYSTEM PRIVATE ${TXIKI_LLHTTP_INCLUDE_DIRS})
  set_property(TARGET txiki_objects APPEND PROPERTY TXIKI_LINK_FLAGS ${TXIKI_LLHTTP_LDFLAGS})
endif()
file(CONFIGURE OUTPUT "${PROJECT_BINARY_DIR}/llhttp_names.h" CONTENT "/* Generated. */\n${renames}")
