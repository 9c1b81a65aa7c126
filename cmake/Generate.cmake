# What the build generates: the generator's bundle, the glue of engine/native, and the runtime's TypeScript as bytecode.

set(TXIKI_GENERATED_DIR "${PROJECT_BINARY_DIR}/generated")
file(MAKE_DIRECTORY "${TXIKI_GENERATED_DIR}")

set(TXIKI_BINDGEN "${PROJECT_BINARY_DIR}/txiki-bindgen")
file(GLOB_RECURSE bindgen_sources CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/bindings-gen/*.ts")
add_custom_command(
  OUTPUT "${TXIKI_BINDGEN}.mjs" "${TXIKI_BINDGEN}"
  COMMAND ${TXIKI_RUN_TYPESCRIPT} scripts/bundle-bindgen.ts "${TXIKI_BINDGEN}.mjs"
  COMMAND "${CMAKE_COMMAND}" -E create_symlink txiki-bindgen.mjs "${TXIKI_BINDGEN}"
  DEPENDS ${bindgen_sources} scripts/bundle-bindgen.ts types/idl.d.ts
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
  COMMENT "Bundling txiki-bindgen" VERBATIM)
add_custom_target(txiki_bindgen ALL DEPENDS "${TXIKI_BINDGEN}.mjs")
set_property(GLOBAL PROPERTY TXIKI_BINDGEN_COMMAND "${TXIKI_NODE}" "${TXIKI_BINDGEN}.mjs")
set_property(GLOBAL PROPERTY TXIKI_BINDGEN_DEPENDS txiki_bindgen "${TXIKI_BINDGEN}.mjs")

add_executable(txiki_embed scripts/embed/embed.c)
target_link_libraries(txiki_embed PRIVATE txiki_engine)
txiki_own_code(txiki_embed)

# Adds the glue for `interface_files` to `target`.
function(txiki_generate_primitives target interface_files)
  set(outputs)
  foreach(file IN LISTS interface_files)
    get_filename_component(name "${file}" NAME_WE)
    list(APPEND outputs "${TXIKI_GENERATED_DIR}/${name}.c" "${TXIKI_GENERATED_DIR}/${name}.h")
  endforeach()
  # The generator leaves unchanged files alone, so a stamp records the run.
  set(stamp "${TXIKI_GENERATED_DIR}/primitives.stamp")
  add_custom_command(
    OUTPUT "${stamp}"
    BYPRODUCTS ${outputs}
    COMMAND "${TXIKI_NODE}" "${TXIKI_BINDGEN}.mjs" ${interface_files} --out "${TXIKI_GENERATED_DIR}" --prefix tjs_
    COMMAND "${CMAKE_COMMAND}" -E touch "${stamp}"
    DEPENDS ${interface_files} txiki_bindgen "${TXIKI_BINDGEN}.mjs"
    COMMENT "Generating the glue of engine/native" VERBATIM)
  add_custom_target(txiki_primitives DEPENDS "${stamp}")
  add_dependencies(${target} txiki_primitives)
  target_sources(${target} PRIVATE ${outputs})
endfunction()

# Adds the tables of units and lazy globals to `target`. Units in `left_out` are replaced by an error.
function(txiki_generate_units target left_out)
  file(GLOB_RECURSE inputs CONFIGURE_DEPENDS
    "${PROJECT_SOURCE_DIR}/engine/*.ts" "${PROJECT_SOURCE_DIR}/scripts/embed/*.ts")
  set(output "${TXIKI_GENERATED_DIR}/unit_tables.c")
  add_custom_command(
    OUTPUT "${output}"
    COMMAND ${TXIKI_RUN_TYPESCRIPT} scripts/embed/main.ts $<TARGET_FILE:txiki_embed> "${output}" ${left_out}
    DEPENDS ${inputs} txiki_embed package.json
    WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
    COMMENT "Compiling the runtime's TypeScript to bytecode" VERBATIM)
  target_sources(${target} PRIVATE "${output}")
endfunction()
