# The parser alone, built so that its allocations can be made to fail.
file(GLOB url_sources CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/engine/url/*.c")
list(APPEND url_sources "${PROJECT_SOURCE_DIR}/engine/base/text.c" "${PROJECT_SOURCE_DIR}/engine/base/utf8.c")
set_source_files_properties("${unicode_tables}" PROPERTIES GENERATED ON)
add_library(url_with_failures OBJECT ${url_sources} "${unicode_tables}")
add_dependencies(url_with_failures txiki_objects)
txiki_own_code(url_with_failures)
target_include_directories(url_with_failures PUBLIC "${PROJECT_SOURCE_DIR}/engine")
target_compile_options(url_with_failures PRIVATE -O0)
target_compile_definitions(url_with_failures PRIVATE
  malloc=failing_malloc calloc=failing_calloc realloc=failing_realloc strdup=failing_strdup)
# Or clang-tidy would check each file twice.
set_target_properties(url_with_failures PROPERTIES EXPORT_COMPILE_COMMANDS OFF)

add_executable(url_parser parser.c ../support/check.c)
txiki_own_code(url_parser)
target_include_directories(url_parser PRIVATE ..)
target_link_libraries(url_parser PRIVATE url_with_failures)
txiki_add_test(url/parser url_parser)
