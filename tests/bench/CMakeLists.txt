# Benchmarks are built on request and are no tests.

add_executable(bench_bindings EXCLUDE_FROM_ALL bindings_main.c bindings_impl.c bindings_by_hand.c)
txiki_own_code(bench_bindings)
target_compile_definitions(bench_bindings PRIVATE "BENCH_SCRIPT=\"${CMAKE_CURRENT_SOURCE_DIR}/bindings.js\"")
target_link_libraries(bench_bindings PRIVATE txiki_test_support)
txiki_add_bindings(bench_bindings bindings.idl.ts)
