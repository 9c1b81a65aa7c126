# The same objects as both kinds of library, whichever one the build makes.
foreach(kind IN ITEMS STATIC SHARED)
  string(TOLOWER ${kind} name)
  txiki_add_library(txiki_${name} ${kind})
  add_executable(package_${name}_host engine_api.c)
  txiki_own_code(package_${name}_host)
  target_link_libraries(package_${name}_host PRIVATE txiki_${name})
  txiki_add_test(package/${name}_host package_${name}_host)
endforeach()

# These build or pack the library again, without sanitizers, so a sanitized tree has nothing to add.
if(TXIKI_DEEP_TESTS AND NOT TXIKI_SANITIZE)
  foreach(name IN ITEMS cpack fetch-content npm)
    txiki_add_node_test(package/${name} "${CMAKE_CURRENT_SOURCE_DIR}/${name}.ts")
  endforeach()
  # The cost starts them first.
  set_tests_properties(package/fetch-content package/npm PROPERTIES TIMEOUT 1200 COST 100)
endif()
