# Compiler flags. They are set on this folder and on targets, so a parent project never sees them.

if(TXIKI_SANITIZE)
  add_compile_options(-fsanitize=${TXIKI_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${TXIKI_SANITIZE})
endif()

# Holds the project's own code, but not the engine's, to the project's warnings.
function(txiki_own_code target)
  target_compile_options(${target} PRIVATE -Wall -Wextra $<$<BOOL:${TXIKI_WERROR}>:-Werror>)
  target_compile_definitions(${target} PRIVATE _GNU_SOURCE)
endfunction()
