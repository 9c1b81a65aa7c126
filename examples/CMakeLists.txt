# Each example is a project of its own, which also builds against the installed package.
file(GLOB examples CONFIGURE_DEPENDS "${CMAKE_CURRENT_SOURCE_DIR}/*/CMakeLists.txt")
add_compile_options(-Wall -Wextra $<$<BOOL:${TXIKI_WERROR}>:-Werror>)
foreach(example IN LISTS examples)
  get_filename_component(folder "${example}" DIRECTORY)
  add_subdirectory("${folder}")
endforeach()
