# Host programs that hosts.test.ts runs against its servers.
foreach(name permissions_host limits_host lifetime_host)
  add_executable(net_${name} ${name}.c live.c)
  txiki_own_code(net_${name})
  target_compile_options(net_${name} PRIVATE -O0)
  target_link_libraries(net_${name} PRIVATE txiki_test_support ${CMAKE_DL_LIBS})
endforeach()

# It stands in for the system's getaddrinfo(), and for libuv's clock.
set_target_properties(net_lifetime_host PROPERTIES ENABLE_EXPORTS ON)
