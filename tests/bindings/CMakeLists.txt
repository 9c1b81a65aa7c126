# The test modules, built the way a host builds its own.
file(GLOB implementations CONFIGURE_DEPENDS fixtures/*.c)
add_library(bindings_fixtures STATIC ${implementations})
txiki_own_code(bindings_fixtures)
target_compile_options(bindings_fixtures PRIVATE -O0)
target_link_libraries(bindings_fixtures PUBLIC txiki_test_support)
txiki_add_bindings(bindings_fixtures
  fixtures/values.idl.ts fixtures/objects.idl.ts fixtures/plugin.idl.ts fixtures/async.idl.ts
  fixtures/raw/odd-names.idl.ts)

add_executable(bindings_script_host script_host.c)
txiki_own_code(bindings_script_host)
target_link_libraries(bindings_script_host PRIVATE bindings_fixtures)

file(GLOB scripts CONFIGURE_DEPENDS scripts/*.spec.js)
foreach(script IN LISTS scripts)
  get_filename_component(name "${script}" NAME_WE)
  txiki_add_test(bindings/${name} bindings_script_host "${script}")
endforeach()

target_link_libraries(bindings_lifetime_test PRIVATE bindings_fixtures)
target_link_libraries(bindings_memory_test PRIVATE bindings_fixtures)

# Only the calls of a static library can be redirected.
if(NOT BUILD_SHARED_LIBS AND CMAKE_SYSTEM_NAME STREQUAL Linux)
  target_compile_definitions(bindings_memory_test PRIVATE CAN_FAIL_ALLOCATIONS)
  target_link_options(bindings_memory_test PRIVATE LINKER:--wrap=malloc,--wrap=calloc,--wrap=realloc)
endif()

# For the tests that run a compiler themselves.
file(GENERATE OUTPUT include-folders.txt CONTENT "$<TARGET_PROPERTY:txiki,INTERFACE_INCLUDE_DIRECTORIES>")

txiki_add_test(bindings/zlib-example zlib_example "${CMAKE_CURRENT_SOURCE_DIR}/scripts/zlib.js")
