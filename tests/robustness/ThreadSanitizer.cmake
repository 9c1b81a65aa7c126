# The thread tests under ThreadSanitizer. Only the files that threads share are compiled again, and take the place of
# the library's own; -DTXIKI_SANITIZE=thread checks all of it, the engine included.
file(GLOB shared_sources CONFIGURE_DEPENDS
  "${PROJECT_SOURCE_DIR}/engine/runtime/*.c" "${PROJECT_SOURCE_DIR}/engine/bindings/*.c")
get_target_property(library_sources txiki_objects SOURCES)
list(FILTER library_sources INCLUDE REGEX "/engine/.*\\.c$")
foreach(source IN LISTS library_sources)
  file(STRINGS "${source}" uses REGEX "atomic_|uv_mutex|uv_once|pthread_create" LIMIT_COUNT 1)
  if(uses)
    list(APPEND shared_sources "${source}")
  endif()
endforeach()

add_library(robustness_tsan OBJECT ${shared_sources})
add_dependencies(robustness_tsan txiki)
set_target_properties(robustness_tsan PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
target_include_directories(robustness_tsan PRIVATE $<TARGET_PROPERTY:txiki_objects,INCLUDE_DIRECTORIES>)
target_compile_definitions(robustness_tsan PRIVATE $<TARGET_PROPERTY:txiki_objects,COMPILE_DEFINITIONS>)
target_compile_options(robustness_tsan PUBLIC -O0 -fsanitize=thread)
target_link_options(robustness_tsan PUBLIC -fsanitize=thread)

foreach(test IN ITEMS runtime/thread net/transport robustness/threads)
  string(REPLACE / _ target "tsan/${test}")
  add_executable(${target} "../${test}_test.c" visible_close.c)
  txiki_own_code(${target})
  set_target_properties(${target} PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
  target_link_libraries(${target} PRIVATE robustness_tsan robustness_scenario ${CMAKE_DL_LIBS})
  txiki_add_test(robustness/${target} ${target})
endforeach()
