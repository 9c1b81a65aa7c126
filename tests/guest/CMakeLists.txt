# The library inside a host that has a life of its own: locks, signals, children and an exit.
add_library(guest_process STATIC process.c)
txiki_own_code(guest_process)
target_compile_options(guest_process PUBLIC -O0)
target_link_libraries(guest_process PUBLIC txiki_test_support)
foreach(name IN ITEMS exit fork locks output signals)
  target_link_libraries(guest_${name}_test PRIVATE guest_process)
endforeach()

# network.test.ts runs it against its servers. It stands in for the system's getaddrinfo().
add_executable(guest_network_host network_host.c ../net/live.c)
txiki_own_code(guest_network_host)
target_link_libraries(guest_network_host PRIVATE guest_process)
set_target_properties(guest_network_host PROPERTIES ENABLE_EXPORTS ON)

# A plugin with the library inside it, which the test unloads.
add_library(guest_plugin MODULE plugin.c)
txiki_own_code(guest_plugin)
target_link_libraries(guest_plugin PRIVATE txiki::txiki)
add_executable(guest_unloading unloading.c ../support/check.c)
txiki_own_code(guest_unloading)
target_include_directories(guest_unloading PRIVATE ..)
target_link_libraries(guest_unloading PRIVATE Threads::Threads ${CMAKE_DL_LIBS})
set_target_properties(guest_unloading PROPERTIES ENABLE_EXPORTS ON)
add_dependencies(guest_unloading guest_plugin)
txiki_add_test(guest/unloading guest_unloading $<TARGET_FILE:guest_plugin>)
