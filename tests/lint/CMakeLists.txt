# Linters and type checks. They read the source, so a sanitized build has nothing to add.
if(TXIKI_SANITIZE)
  return()
endif()

txiki_add_test(lint/biome npx biome ci --error-on-warnings)
txiki_add_test(lint/tsc-tools npx tsc -p .)
txiki_add_test(lint/tsc-engine npx tsc -p engine)
txiki_add_node_test(lint/patches "${CMAKE_CURRENT_SOURCE_DIR}/patches.ts")
txiki_add_test(lint/clang-format sh "${CMAKE_CURRENT_SOURCE_DIR}/clang.sh" format)
if(TXIKI_DEEP_TESTS)
  txiki_add_test(lint/clang-tidy sh "${CMAKE_CURRENT_SOURCE_DIR}/clang.sh" tidy "${PROJECT_BINARY_DIR}")
  set_tests_properties(lint/clang-tidy PROPERTIES TIMEOUT 900 PROCESSORS 2)
endif()
