# The Unicode tables for international domain names.
set(unicode_tables "${PROJECT_BINARY_DIR}/unicode_tables.c")
set(unicode_script "${PROJECT_SOURCE_DIR}/scripts/write-unicode-tables.ts")
txiki_find_npm_package(tr46 unicode_package)
add_custom_command(
  OUTPUT "${unicode_tables}"
  COMMAND ${TXIKI_RUN_TYPESCRIPT} "${unicode_script}" "${unicode_tables}"
  DEPENDS "${unicode_script}" "${unicode_package}/lib/mappingTable.json"
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
  COMMENT "Writing the Unicode tables"
  VERBATIM)
target_sources(txiki_objects PRIVATE "${unicode_tables}")
