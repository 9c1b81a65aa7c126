# txiki_add_bindings(TARGET NAME.idl.ts... [PREFIX text] [OUT folder])
#
# Generates the glue of each interface file, again whenever it or a file that it imports changes, and compiles it into
# TARGET, whose sources can then #include "NAME.h". Call it in the folder that made TARGET. The files, NAME.d.ts among
# them, go to OUT; by default, to TARGET_bindings in the current build folder.

cmake_policy(VERSION 3.21)

function(txiki_add_bindings target)
  cmake_parse_arguments(PARSE_ARGV 1 given "" "PREFIX;OUT" "")
  if(NOT given_UNPARSED_ARGUMENTS)
    message(FATAL_ERROR "txiki_add_bindings(${target}) needs at least one NAME.idl.ts")
  endif()
  get_property(command GLOBAL PROPERTY TXIKI_BINDGEN_COMMAND)
  get_property(generator GLOBAL PROPERTY TXIKI_BINDGEN_DEPENDS)
  if(NOT given_OUT)
    set(given_OUT "${target}_bindings")
  endif()
  cmake_path(ABSOLUTE_PATH given_OUT BASE_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}" NORMALIZE OUTPUT_VARIABLE folder)

  set(files)
  set(outputs)
  set(names)
  foreach(file IN LISTS given_UNPARSED_ARGUMENTS)
    if(NOT file MATCHES "([^/]+)\\.idl\\.ts$")
      message(FATAL_ERROR "txiki_add_bindings(${target}): the name of ${file} must end in .idl.ts")
    endif()
    list(APPEND names "${CMAKE_MATCH_1}")
    list(APPEND outputs "${folder}/${CMAKE_MATCH_1}.c" "${folder}/${CMAKE_MATCH_1}.h" "${folder}/${CMAKE_MATCH_1}.d.ts")
    cmake_path(ABSOLUTE_PATH file NORMALIZE)
    list(APPEND files "${file}")
  endforeach()
  set(byproducts ${outputs})
  list(POP_FRONT byproducts first_output)
  list(GET names 0 first_name)
  list(JOIN names ", " description)
  set(depfile "${CMAKE_CURRENT_BINARY_DIR}/CMakeFiles/${target}.${first_name}.bindings.d")

  # The generator leaves unchanged files alone. Ninja understands that, but Make would run it at every build.
  set(touch)
  if(NOT CMAKE_GENERATOR MATCHES "Ninja")
    set(touch COMMAND "${CMAKE_COMMAND}" -E touch "${first_output}")
  endif()
  add_custom_command(
    OUTPUT "${first_output}"
    BYPRODUCTS ${byproducts}
    COMMAND ${command} ${files} --out "${folder}" --depfile "${depfile}" "--prefix=${given_PREFIX}"
    ${touch}
    DEPENDS ${files} ${generator}
    DEPFILE "${depfile}"
    COMMENT "Generating the bindings of ${description}" VERBATIM)
  target_sources(${target} PRIVATE ${outputs})

  # Only for quoted includes where the compiler can, so that zlib.idl.ts or math.idl.ts hides no <zlib.h> or <math.h>.
  if(CMAKE_C_COMPILER_ID MATCHES "GNU|Clang")
    target_compile_options(${target} PUBLIC "$<BUILD_INTERFACE:-iquote${folder}>")
  elseif(CMAKE_C_COMPILER_LOADED)
    target_include_directories(${target} PUBLIC "$<BUILD_INTERFACE:${folder}>")
  else()
    message(FATAL_ERROR "txiki_add_bindings() writes C: add C to the LANGUAGES of project()")
  endif()
endfunction()
