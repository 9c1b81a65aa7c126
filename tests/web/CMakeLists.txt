# No public function reaches the serializer, so this test links the static library whichever kind the build makes.
add_executable(web_serializer_threads serializer_threads.c ../support/check.c ../support/host.c)
txiki_own_code(web_serializer_threads)
target_include_directories(web_serializer_threads PRIVATE .. "${PROJECT_SOURCE_DIR}/engine")
target_link_libraries(web_serializer_threads PRIVATE txiki_static PkgConfig::TXIKI_LIBUV)
txiki_add_test(web/serializer_threads web_serializer_threads)
