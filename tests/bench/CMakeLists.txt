# The programs behind `npm run bench`. They are no tests, but are built with them, so that warnings and lint reach them.
if(TXIKI_SANITIZE)
  return()
endif()

add_custom_target(bench_programs)
add_dependencies(bench_programs tjs txiki_bindgen)

function(txiki_add_bench_program name)
  add_executable(bench_${name} ${ARGN})
  txiki_own_code(bench_${name})
  add_dependencies(bench_programs bench_${name})
endfunction()

txiki_add_bench_program(bindings programs/bindings_main.c programs/bindings_impl.c programs/bindings_by_hand.c)
target_compile_definitions(bench_bindings PRIVATE "BENCH_SCRIPT=\"${CMAKE_CURRENT_SOURCE_DIR}/scripts/bindings.js\"")
target_link_libraries(bench_bindings PRIVATE txiki_test_support)
txiki_add_bindings(bench_bindings programs/bindings.idl.ts)

txiki_add_bench_program(embedding programs/embedding.c)
target_link_libraries(bench_embedding PRIVATE txiki::txiki)

txiki_add_bench_program(launch programs/launch.c)

pkg_check_modules(BENCH_CURL QUIET IMPORTED_TARGET libcurl)
pkg_check_modules(BENCH_OPENSSL QUIET IMPORTED_TARGET libssl libcrypto)
if(BENCH_CURL_FOUND AND BENCH_OPENSSL_FOUND AND CMAKE_SYSTEM_NAME STREQUAL "Linux")
  txiki_add_bench_program(curl_loop programs/curl_loop.c)
  target_link_libraries(bench_curl_loop PRIVATE PkgConfig::BENCH_CURL)
  txiki_add_bench_program(bare_client programs/bare_client.c)
  txiki_add_bench_program(server programs/server.c)
  target_link_libraries(bench_server PRIVATE PkgConfig::BENCH_OPENSSL)
endif()

# The engine's own command, on the same engine objects as tjs.
if(NOT TXIKI_QUICKJS_DIR AND NOT TXIKI_SYSTEM_QUICKJS)
  set(generated "${TXIKI_ENGINE_PACKAGE}/vendor/quickjs-ng/gen")
  add_executable(bench_qjs EXCLUDE_FROM_ALL
    "${TXIKI_ENGINE_DIR}/qjs.c" "${TXIKI_ENGINE_DIR}/quickjs-libc.c" "${generated}/repl.c" "${generated}/standalone.c")
  set_target_properties(bench_qjs PROPERTIES C_EXTENSIONS ON EXPORT_COMPILE_COMMANDS OFF)
  target_compile_definitions(bench_qjs PRIVATE _GNU_SOURCE)
  target_compile_options(bench_qjs PRIVATE -w -O2)
  target_link_libraries(bench_qjs PRIVATE txiki_engine ${CMAKE_DL_LIBS})
  add_dependencies(bench_programs bench_qjs)
endif()

find_package(Qt6 6.4 QUIET COMPONENTS Qml)
if(Qt6_FOUND)
  txiki_add_bench_program(qt programs/qt.cpp)
  set_target_properties(bench_qt PROPERTIES AUTOMOC ON EXPORT_COMPILE_COMMANDS OFF)
  target_link_libraries(bench_qt PRIVATE Qt6::Qml)
endif()
