# A C host for the tests that must hold from C as they do from the command line.
add_executable(modules_host host_program.c)
txiki_own_code(modules_host)
target_link_libraries(modules_host PRIVATE txiki_test_support)
