# The target txiki_engine: the pinned quickjs-ng with our patches, the user's source tree, or an installed one.

# Patches a scratch copy and then copies what changed, so that configuring again rebuilds nothing.
function(txiki_patch_engine source destination)
  find_program(TXIKI_PATCH patch REQUIRED)
  file(GLOB patches CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/engine/patches/*.patch")
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${patches})
  file(GLOB files RELATIVE "${source}" "${source}/*.c" "${source}/*.h" "${source}/LICENSE")
  set(scratch "${destination}-scratch")
  file(REMOVE_RECURSE "${scratch}")
  file(MAKE_DIRECTORY "${scratch}" "${destination}")
  foreach(file IN LISTS files)
    file(COPY_FILE "${source}/${file}" "${scratch}/${file}")
  endforeach()
  foreach(patch IN LISTS patches)
    execute_process(COMMAND "${TXIKI_PATCH}" -p1 --silent --forward --input "${patch}"
      WORKING_DIRECTORY "${scratch}" COMMAND_ERROR_IS_FATAL ANY)
  endforeach()
  foreach(file IN LISTS files)
    file(COPY_FILE "${scratch}/${file}" "${destination}/${file}" ONLY_IF_DIFFERENT)
  endforeach()
  file(REMOVE_RECURSE "${scratch}")
endfunction()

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
  txiki_patch_engine("${TXIKI_ENGINE_PACKAGE}/vendor/quickjs-ng" "${TXIKI_ENGINE_DIR}")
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
