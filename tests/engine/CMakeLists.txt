# A patched build leaves the fallbacks out. Compile them anyway, so that warnings and lint reach them.
if(TXIKI_ENGINE_PATCHED)
  add_library(engine_fallbacks OBJECT "${PROJECT_SOURCE_DIR}/engine/runtime/engine_fallbacks.c")
  txiki_own_code(engine_fallbacks)
  target_include_directories(engine_fallbacks PRIVATE $<TARGET_PROPERTY:txiki_objects,INCLUDE_DIRECTORIES>)
  target_link_libraries(engine_fallbacks PRIVATE PkgConfig::TXIKI_LIBUV)
endif()

# These patch or build the engine again, without sanitizers, so a sanitized tree has nothing to add.
if(NOT TXIKI_SANITIZE)
  txiki_add_node_test(engine/series "${CMAKE_CURRENT_SOURCE_DIR}/series.ts")
  txiki_add_node_test(engine/supplied-tree "${CMAKE_CURRENT_SOURCE_DIR}/supplied-tree.ts")
  if(TXIKI_DEEP_TESTS)
    txiki_add_node_test(engine/other-engine "${CMAKE_CURRENT_SOURCE_DIR}/other-engine.ts")
    set_tests_properties(engine/other-engine PROPERTIES TIMEOUT 1800 COST 100)
  endif()
endif()
