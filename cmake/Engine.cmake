# The target txiki_engine: the pinned quickjs-ng with our patches, the user's source tree, or an installed one.

find_package(Threads REQUIRED)
set(TXIKI_ENGINE_PATCHED OFF)

if(TXIKI_SYSTEM_QUICKJS)
  find_package(qjs CONFIG REQUIRED)
  add_library(txiki_engine INTERFACE)
  target_link_libraries(txiki_engine INTERFACE qjs)
  return()
endif()

if(TXIKI_QUICKJS_DIR)
  if(NOT EXISTS "${TXIKI_QUICKJS_DIR}/quickjs.c")
    message(FATAL_ERROR "TXIKI_QUICKJS_DIR must be a quickjs-ng source tree, but ${TXIKI_QUICKJS_DIR} has no quickjs.c")
  endif()
  set(TXIKI_ENGINE_DIR "${TXIKI_QUICKJS_DIR}")
else()
  set(TXIKI_ENGINE_DIR "${PROJECT_BINARY_DIR}/quickjs")
  set(TXIKI_ENGINE_PATCHED ON)
  txiki_patch_copy("${TXIKI_ENGINE_PACKAGE}/vendor/quickjs-ng" "${TXIKI_ENGINE_DIR}"
    "${PROJECT_SOURCE_DIR}/engine/patches" *.c *.h LICENSE)
endif()

# Hosts get quickjs.h alone: the engine's other headers have names such as list.h.
set(TXIKI_ENGINE_INCLUDE_DIR "${PROJECT_BINARY_DIR}/quickjs-include")
configure_file("${TXIKI_ENGINE_DIR}/quickjs.h" "${TXIKI_ENGINE_INCLUDE_DIR}/quickjs.h" COPYONLY)

set(engine_sources quickjs.c libregexp.c libunicode.c dtoa.c)
list(TRANSFORM engine_sources PREPEND "${TXIKI_ENGINE_DIR}/")
add_library(txiki_engine OBJECT ${engine_sources})
set_target_properties(txiki_engine PROPERTIES
  C_EXTENSIONS ON C_VISIBILITY_PRESET hidden POSITION_INDEPENDENT_CODE ON EXPORT_COMPILE_COMMANDS OFF)
target_compile_definitions(txiki_engine PRIVATE _GNU_SOURCE QUICKJS_NG_BUILD BUILDING_QJS_SHARED)
target_compile_options(txiki_engine PRIVATE -w -funsigned-char -fno-semantic-interposition)
target_include_directories(txiki_engine SYSTEM INTERFACE "${TXIKI_ENGINE_INCLUDE_DIR}")
target_link_libraries(txiki_engine INTERFACE m Threads::Threads)

if(TXIKI_SANITIZE)
  # The engine's assertions include its leak check. Its undefined behaviour is upstream's to judge.
  target_compile_options(txiki_engine PRIVATE -O1 -UNDEBUG -fno-sanitize=undefined)
endif()
