# Each example is a project of its own, which also builds against the installed package.
file(GLOB examples CONFIGURE_DEPENDS "${CMAKE_CURRENT_SOURCE_DIR}/*/CMakeLists.txt")
if(TXIKI_BUILD_TESTS AND NOT TXIKI_DEEP_TESTS)
  list(FILTER examples EXCLUDE REGEX /qml-host/) # it takes longer to build than the library
endif()
add_compile_options(-Wall -Wextra $<$<BOOL:${TXIKI_WERROR}>:-Werror>)
if(TXIKI_BUILD_TESTS)
  # Optimising Qt's headers would double the time that the tests take to build.
  add_compile_options($<$<COMPILE_LANGUAGE:CXX>:-O0>)
endif()
foreach(example IN LISTS examples)
  get_filename_component(folder "${example}" DIRECTORY)
  add_subdirectory("${folder}")
endforeach()

# As one file, it reads Qt's headers once. The plain tree keeps its files apart, for clang-tidy.
if(TXIKI_SANITIZE AND TARGET qml_scene)
  set_target_properties(qml_scene PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
endif()
