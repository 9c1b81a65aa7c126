# The pages' programs are built without sanitizers, so a sanitized tree has nothing to add.
if(NOT TXIKI_SANITIZE)
  txiki_add_node_test(docs/code "${CMAKE_CURRENT_SOURCE_DIR}/code.ts")
endif()
