add_library(robustness_scenario STATIC scenario.c)
txiki_own_code(robustness_scenario)
target_compile_options(robustness_scenario PUBLIC -O0)
target_compile_definitions(robustness_scenario PRIVATE
  SCENARIO_FOLDER="${CMAKE_CURRENT_SOURCE_DIR}/scenarios" SCRATCH_FOLDER="${CMAKE_CURRENT_BINARY_DIR}")
target_link_libraries(robustness_scenario PUBLIC txiki_test_support)
foreach(name IN ITEMS cycles greed threads)
  target_link_libraries(robustness_${name}_test PRIVATE robustness_scenario)
endforeach()

# Only the calls of a static library can be redirected, and only its objects replaced.
if(BUILD_SHARED_LIBS)
  txiki_add_test(robustness/faults sh -c "exit 77")
  return()
endif()

add_library(robustness_allocator OBJECT allocator.c)
txiki_own_code(robustness_allocator)
target_link_libraries(robustness_allocator PUBLIC robustness_scenario ${CMAKE_DL_LIBS})
foreach(name IN ITEMS malloc calloc realloc strdup strndup pthread_create tjs_memory_charge JS_NewRuntime2)
  target_link_options(robustness_allocator PUBLIC "LINKER:--wrap=${name}")
endforeach()

add_executable(robustness_faults faults.c host_calls.c)
add_executable(robustness_collecting collecting.c)
foreach(target IN ITEMS robustness_faults robustness_collecting)
  txiki_own_code(${target})
  target_link_libraries(${target} PRIVATE robustness_allocator)
endforeach()

# Only a sanitizer sees what these are after, and only under it does each small block come from the allocator.
if(TXIKI_SANITIZE MATCHES address)
  txiki_add_test(robustness/faults robustness_faults)
  file(GLOB scripts CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/tests/*/*.tjs.js")
  txiki_add_test(robustness/collecting robustness_collecting 1000 ${scripts})
elseif(NOT TXIKI_SANITIZE)
  include(ThreadSanitizer.cmake)
endif()
