# Tests are found by name, in each subject's folder:
#   NAME_test.c    a host program, on support/check.h and support/host.h
#   NAME.tjs.js    a script for `tjs run`, on support/harness.js
#   NAME.test.ts   a node:test file, for whatever needs servers or processes
# A test that exits with 77 is reported as skipped, and so is a node:test file that skips all that it has. A subject may
# add more in a CMakeLists.txt of its own, with the functions here; the C test tests/a/b_test.c is the target a_b_test.
#
# Each test has its subject as a label. Those that are slow to build or run, or need large packages, also have the label
# `deep`, and exist only with TXIKI_DEEP_TESTS.

set(deep_subjects bench docs fuzz qt)
set(deep_tests ${deep_subjects} lint/clang-tidy "package/(cpack|fetch-content|install|npm)" robustness/tsan
  sockets/example-chromium sqlite/depth engine/other-engine)
list(JOIN deep_tests "|" TXIKI_DEEP_PATTERN)
set(TXIKI_DEEP_PATTERN "^(${TXIKI_DEEP_PATTERN})")

add_library(txiki_test_support STATIC support/check.c support/host.c)
txiki_own_code(txiki_test_support)
target_include_directories(txiki_test_support PUBLIC "${CMAKE_CURRENT_SOURCE_DIR}")
target_compile_definitions(txiki_test_support PUBLIC $<$<BOOL:${TXIKI_ENGINE_PATCHED}>:TXIKI_ENGINE_PATCHED>)
target_link_libraries(txiki_test_support PUBLIC txiki::txiki PkgConfig::TXIKI_LIBUV)

# txiki_add_test(NAME COMMAND...): runs in the project's root, with these variables set.
# Without TXIKI_WITH_NET, the tests of the network's own subjects are skipped.
function(txiki_add_test name)
  set(command ${ARGN})
  if(NOT TXIKI_WITH_NET AND name MATCHES "^(curl|sockets)/|^(fetch|net|guest)/.*\\.test$")
    set(command sh -c "exit 77")
  endif()
  add_test(NAME ${name} COMMAND ${command} WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}")
  set(environment
    "TJS=${PROJECT_BINARY_DIR}/tjs" "TJS_HOME=${PROJECT_BINARY_DIR}/tests/home" "TXIKI_BUILD_DIR=${PROJECT_BINARY_DIR}"
    "TXIKI_SANITIZE=${TXIKI_SANITIZE}" "TXIKI_ENGINE_PATCHED=${TXIKI_ENGINE_PATCHED}")
  set_tests_properties(${name} PROPERTIES TIMEOUT 300 SKIP_RETURN_CODE 77 ENVIRONMENT "${environment}")
  string(REGEX MATCH "^[^/]+" labels "${name}")
  if(name MATCHES "${TXIKI_DEEP_PATTERN}")
    list(APPEND labels deep)
  endif()
  set_tests_properties(${name} PROPERTIES LABELS "${labels}")
endfunction()

# txiki_add_node_test(NAME FILE)
function(txiki_add_node_test name file)
  txiki_add_test(${name} ${TXIKI_RUN_TYPESCRIPT} --test-reporter=tap "${file}")
  set_tests_properties(${name} PROPERTIES SKIP_REGULAR_EXPRESSION "# pass 0\n# fail 0\n# cancelled 0")
endfunction()

# txiki_add_cxx_test(SUBJECT NAME): the C++ program NAME.cpp, as the target SUBJECT_NAME.
function(txiki_add_cxx_test subject name)
  add_executable(${subject}_${name} ${name}.cpp)
  txiki_own_code(${subject}_${name})
  target_compile_options(${subject}_${name} PRIVATE -O0)
  target_link_libraries(${subject}_${name} PRIVATE txiki_test_support)
  txiki_add_test(${subject}/${name} ${subject}_${name})
endfunction()

function(txiki_add_subject subject)
  set(folder "${CMAKE_CURRENT_SOURCE_DIR}/${subject}")
  file(GLOB files CONFIGURE_DEPENDS "${folder}/*_test.c" "${folder}/*.tjs.js" "${folder}/*.test.ts")
  foreach(file IN LISTS files)
    get_filename_component(name "${file}" NAME_WE)
    if(NOT TXIKI_DEEP_TESTS AND "${subject}/${name}" MATCHES "${TXIKI_DEEP_PATTERN}")
      continue()
    elseif(file MATCHES "\\.c$")
      add_executable(${subject}_${name} "${file}")
      txiki_own_code(${subject}_${name})
      target_compile_options(${subject}_${name} PRIVATE -O0)
      target_link_libraries(${subject}_${name} PRIVATE txiki_test_support)
      txiki_add_test(${subject}/${name} ${subject}_${name})
    elseif(file MATCHES "\\.js$")
      txiki_add_test(${subject}/${name}.tjs "${PROJECT_BINARY_DIR}/tjs" run "${file}")
    else()
      txiki_add_node_test(${subject}/${name}.test "${file}")
    endif()
  endforeach()
  if(EXISTS "${folder}/CMakeLists.txt")
    add_subdirectory(${subject})
  endif()
endfunction()

file(GLOB entries CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" "${CMAKE_CURRENT_SOURCE_DIR}/*")
foreach(entry IN LISTS entries)
  if(IS_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}/${entry}" AND (TXIKI_DEEP_TESTS OR NOT entry IN_LIST deep_subjects))
    txiki_add_subject(${entry})
  endif()
endforeach()
