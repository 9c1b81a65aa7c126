# txiki_patch_copy(SOURCE DESTINATION PATCH_FOLDER GLOB...): copies the files of SOURCE that match, with the patches.
#
# Patches a scratch copy and then copies what changed, so that configuring again rebuilds nothing.
function(txiki_patch_copy source destination patch_folder)
  find_program(TXIKI_PATCH patch REQUIRED)
  file(GLOB patches CONFIGURE_DEPENDS "${patch_folder}/*.patch")
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${patches})
  list(TRANSFORM ARGN PREPEND "${source}/" OUTPUT_VARIABLE globs)
  file(GLOB files RELATIVE "${source}" ${globs})
  set(scratch "${destination}-scratch")
  file(REMOVE_RECURSE "${scratch}")
  file(MAKE_DIRECTORY "${scratch}" "${destination}")
  foreach(file IN LISTS files)
    file(COPY_FILE "${source}/${file}" "${scratch}/${file}")
  endforeach()
  foreach(patch IN LISTS patches)
    execute_process(COMMAND "${TXIKI_PATCH}" -p1 --silent --forward --input "${patch}"
      WORKING_DIRECTORY "${scratch}" COMMAND_ERROR_IS_FATAL ANY)
  endforeach()
  foreach(file IN LISTS files)
    file(COPY_FILE "${scratch}/${file}" "${destination}/${file}" ONLY_IF_DIFFERENT)
  endforeach()
  file(REMOVE_RECURSE "${scratch}")
endfunction()
