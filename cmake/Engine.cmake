# The target txiki_engine: the pinned quickjs-ng, the user's source tree, or an installed one.
# TXIKI_ENGINE_PATCHED says whether it has our patches, which a source tree gets if they fit it.

find_package(Threads REQUIRED)
set(TXIKI_ENGINE_PATCHED OFF)

if(TXIKI_SYSTEM_QUICKJS)
  find_package(qjs CONFIG REQUIRED)
  add_library(txiki_engine INTERFACE)
  target_link_libraries(txiki_engine INTERFACE qjs)
  return()
endif()

# Sets TXIKI_ENGINE_DIR to a patched copy of the user's tree, or to the tree itself if no series of patches fits it.
function(txiki_patch_supplied_engine tree)
  set(TXIKI_ENGINE_DIR "${tree}" PARENT_SCOPE)
  if(NOT TXIKI_PATCH_QUICKJS_DIR)
    message(STATUS "Building the quickjs-ng in ${tree} unpatched, since TXIKI_PATCH_QUICKJS_DIR is off")
    return()
  endif()
  file(STRINGS "${tree}/quickjs.h" lines REGEX "^#define QJS_VERSION_(MAJOR|MINOR|PATCH) ")
  string(REGEX MATCHALL "[0-9]+" numbers "${lines}")
  list(JOIN numbers "." version)
  set(failure "libtxiki has no patches for version ${version}.\n")
  if(version AND IS_DIRECTORY "${patch_folder}/${version}")
    txiki_patch_copy("${tree}" "${patched_dir}" "${patch_folder}" ${engine_files}
      VARIANT "${version}" FAILURE_VARIABLE failure)
  endif()
  if(failure)
    string(STRIP "${failure}" failure)
    message(NOTICE "Building the quickjs-ng in ${tree} unpatched: ${failure}\n"
      "Errors will have less exact positions, and some built-ins will ignore deadlines. See docs/building.md.")
    return()
  endif()
  message(STATUS "Building a patched copy of the quickjs-ng ${version} in ${tree}")
  set(TXIKI_ENGINE_DIR "${patched_dir}" PARENT_SCOPE)
  set(TXIKI_ENGINE_PATCHED ON PARENT_SCOPE)
endfunction()

set(patch_folder "${PROJECT_SOURCE_DIR}/engine/patches")
set(patched_dir "${PROJECT_BINARY_DIR}/quickjs")
set(engine_files *.c *.h LICENSE)
if(TXIKI_QUICKJS_DIR)
  if(NOT EXISTS "${TXIKI_QUICKJS_DIR}/quickjs.c")
    message(FATAL_ERROR "TXIKI_QUICKJS_DIR must be a quickjs-ng source tree, but ${TXIKI_QUICKJS_DIR} has no quickjs.c")
  endif()
  get_filename_component(supplied_dir "${TXIKI_QUICKJS_DIR}" ABSOLUTE)
  file(REAL_PATH "${supplied_dir}" real_supplied_dir)
  file(REAL_PATH "${patched_dir}" real_patched_dir)
  if(real_supplied_dir STREQUAL real_patched_dir)
    set(patched_dir "${patched_dir}-patched") # The user's tree is never written to.
  endif()
  txiki_patch_supplied_engine("${supplied_dir}")
else()
  set(TXIKI_ENGINE_DIR "${patched_dir}")
  set(TXIKI_ENGINE_PATCHED ON)
  txiki_patch_copy("${TXIKI_ENGINE_PACKAGE}/vendor/quickjs-ng" "${patched_dir}" "${patch_folder}" ${engine_files}
    VARIANT pinned)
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
if(TXIKI_QUICKJS_DIR AND TXIKI_ENGINE_PATCHED)
  # An edited tree may include files that were not copied.
  target_compile_options(txiki_engine PRIVATE "-iquote${supplied_dir}")
endif()

if(TXIKI_SANITIZE)
  # The engine's assertions include its leak check. Its undefined behaviour is upstream's to judge.
  target_compile_options(txiki_engine PRIVATE -O1 -UNDEBUG -fno-sanitize=undefined)
endif()
