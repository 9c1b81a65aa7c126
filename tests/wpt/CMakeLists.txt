# The host behind `npm run wpt`. The suite is no part of the project, so only the runner itself has a test.
add_executable(wpt_host host.c)
txiki_own_code(wpt_host)
target_link_libraries(wpt_host PRIVATE txiki_test_support)
