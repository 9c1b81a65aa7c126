# The library.
#
# Every C file below engine/, but for engine/cli, goes into the target txiki_objects. A folder that needs more says so
# in its own part.cmake, with that target and the functions here.

find_package(PkgConfig REQUIRED)
pkg_check_modules(TXIKI_LIBUV REQUIRED IMPORTED_TARGET GLOBAL libuv>=1.44)

add_library(txiki_objects OBJECT)
txiki_own_code(txiki_objects)
set_target_properties(txiki_objects PROPERTIES C_VISIBILITY_PRESET hidden POSITION_INDEPENDENT_CODE ON)
target_include_directories(txiki_objects PRIVATE include engine "${PROJECT_BINARY_DIR}")
target_compile_options(txiki_objects PRIVATE -fno-semantic-interposition $<$<CONFIG:Release>:-O2>)
target_compile_definitions(txiki_objects PRIVATE $<$<BOOL:${TXIKI_LINK_DIRECTLY}>:TXIKI_LINK_DIRECTLY>)
if(TXIKI_SANITIZE)
  target_compile_options(txiki_objects PRIVATE -UNDEBUG)
endif()
target_link_libraries(txiki_objects PRIVATE txiki_engine PkgConfig::TXIKI_LIBUV)

# Records a system library that is opened on first use, for the packages to declare. Of the files that pkg-config
# names, only the first counts.
function(txiki_note_opened_library file)
  file(REAL_PATH "${file}" real_file)
  set_property(GLOBAL APPEND PROPERTY TXIKI_OPENED_FILES "${real_file}")
endfunction()

# txiki_link_library(PKG_CONFIG_NAME): a system library that runtime/library.h opens on first use. Only its headers
# are used, unless TXIKI_LINK_DIRECTLY is on.
function(txiki_link_library module)
  string(MAKE_C_IDENTIFIER "TXIKI_${module}" prefix)
  pkg_check_modules(${prefix} REQUIRED "${module}")
  target_include_directories(txiki_objects SYSTEM PRIVATE ${${prefix}_INCLUDE_DIRS})
  if(TXIKI_LINK_DIRECTLY)
    set_property(TARGET txiki_objects APPEND PROPERTY TXIKI_LINK_FLAGS ${${prefix}_LDFLAGS})
  elseif(${prefix}_LINK_LIBRARIES)
    txiki_note_opened_library(${${prefix}_LINK_LIBRARIES})
  endif()
endfunction()

# txiki_leave_out(OPTION PATH...): for a part that is switched off. Drops the files that match each PATH, a glob below
# engine/. Where PATH is an interface file or a script unit, loading it throws an error that names OPTION.
function(txiki_leave_out option)
  foreach(path IN LISTS ARGN)
    file(GLOB matches "${PROJECT_SOURCE_DIR}/engine/${path}")
    set_property(TARGET txiki_objects APPEND PROPERTY TXIKI_LEFT_OUT_FILES ${matches})
    set_property(TARGET txiki_objects APPEND PROPERTY TXIKI_LEFT_OUT_UNITS "${path}=${option}")
  endforeach()
endfunction()

file(GLOB parts CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/engine/*/part.cmake")
foreach(part IN LISTS parts)
  include("${part}")
endforeach()

file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/engine/*.c")
file(GLOB cli_sources CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/engine/cli/*.c")
file(GLOB interface_files CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/engine/native/*.idl.ts")
get_property(left_out_files TARGET txiki_objects PROPERTY TXIKI_LEFT_OUT_FILES)
get_property(left_out_units TARGET txiki_objects PROPERTY TXIKI_LEFT_OUT_UNITS)
list(REMOVE_ITEM library_sources ${cli_sources} ${left_out_files})
list(REMOVE_ITEM interface_files ${left_out_files})
target_sources(txiki_objects PRIVATE ${library_sources})
txiki_generate_primitives(txiki_objects "${interface_files}")
txiki_generate_units(txiki_objects "${left_out_units}")

# Plain flags rather than imported targets, so that the installed package needs to find nothing.
get_property(TXIKI_LINK_FLAGS TARGET txiki_objects PROPERTY TXIKI_LINK_FLAGS)
list(APPEND TXIKI_LINK_FLAGS ${TXIKI_LIBUV_LDFLAGS} -lm -ldl -pthread)

# Makes a library of the objects. The optional argument is STATIC or SHARED; without it BUILD_SHARED_LIBS decides.
function(txiki_add_library name)
  add_library(${name} ${ARGN} $<TARGET_OBJECTS:txiki_objects>)
  if(TARGET txiki_sqlite)
    target_sources(${name} PRIVATE $<TARGET_OBJECTS:txiki_sqlite>)
  endif()
  target_include_directories(${name} PUBLIC
    "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>" "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")
  target_link_libraries(${name} PRIVATE ${TXIKI_LINK_FLAGS})
  if(TXIKI_SYSTEM_QUICKJS)
    target_link_libraries(${name} PUBLIC qjs)
  else()
    target_sources(${name} PRIVATE $<TARGET_OBJECTS:txiki_engine>)
    target_include_directories(${name} SYSTEM PUBLIC "$<BUILD_INTERFACE:${TXIKI_ENGINE_INCLUDE_DIR}>")
  endif()
  # Name lookups can outlive their runtime, so dlclose() must leave the code in place.
  target_link_options(${name} PRIVATE $<$<PLATFORM_ID:Linux>:LINKER:-z,nodelete>)
  if(TXIKI_SANITIZE)
    target_link_options(${name} INTERFACE -fsanitize=${TXIKI_SANITIZE})
  endif()
endfunction()

txiki_add_library(txiki)
add_library(txiki::txiki ALIAS txiki)
set_target_properties(txiki PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
