txiki_add_cxx_test(cpp header_test)

txiki_add_cxx_test(cpp no_exceptions_test)
target_compile_options(cpp_no_exceptions_test PRIVATE -fno-exceptions -fno-rtti -Wpedantic)
set_target_properties(cpp_no_exceptions_test PROPERTIES CXX_STANDARD 20)
