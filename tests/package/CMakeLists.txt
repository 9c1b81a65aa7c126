# The same objects as both kinds of library, whichever one the build makes.
foreach(kind IN ITEMS STATIC SHARED)
  string(TOLOWER ${kind} name)
  txiki_add_library(txiki_${name} ${kind})
  add_executable(package_${name}_host engine_api.c)
  txiki_own_code(package_${name}_host)
  target_link_libraries(package_${name}_host PRIVATE txiki_${name})
  txiki_add_test(package/${name}_host package_${name}_host)
endforeach()
