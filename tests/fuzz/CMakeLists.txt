# libFuzzer comes with clang, whatever compiles the rest. So clang compiles the parsers again with coverage, and links
# them ahead of the sanitized library, whose own copies are then left out.
if(NOT TXIKI_SANITIZE MATCHES address)
  return()
endif()
find_program(TXIKI_CLANG clang)
if(NOT TXIKI_CLANG OR BUILD_SHARED_LIBS
    OR NOT (TXIKI_WITH_NET AND TXIKI_WITH_SQLITE AND TXIKI_WITH_PACKAGES AND TXIKI_WITH_CRYPTO))
  txiki_add_test(fuzz/all sh -c "exit 77")
  return()
endif()

add_library(fuzz_targets OBJECT main.c module_targets.c network_targets.c text_targets.c)
txiki_own_code(fuzz_targets)
target_compile_options(fuzz_targets PRIVATE -O0)
target_include_directories(fuzz_targets PRIVATE "${PROJECT_SOURCE_DIR}/engine")
target_link_libraries(fuzz_targets PRIVATE txiki_test_support)

set(patterns
  base/base64.c base/text.c base/utf8.c
  url/*.c encoding/*.c
  modules/common/integrity.c modules/common/json.c modules/common/text.c
  modules/load/cache.c modules/load/data_url.c modules/load/freshness.c modules/load/scan.c
  modules/package/archive.c modules/package/manifest.c modules/resolve/import_map.c
  net/connection/proxy.c net/http/curl/chunks.c net/http/curl/decoder.c net/http/curl/exchange.c net/http/syntax.c
  net/server/head.c net/server/request.c net/server/target.c
  net/socket/address.c net/websocket/codec.c net/websocket/handshake.c net/websocket/receive.c
  runtime/directive.c runtime/error_format.c runtime/frames.c)
list(TRANSFORM patterns PREPEND "${PROJECT_SOURCE_DIR}/engine/")
file(GLOB parsers CONFIGURE_DEPENDS ${patterns})

set(objects "")
foreach(source IN LISTS parsers)
  file(RELATIVE_PATH name "${PROJECT_SOURCE_DIR}/engine" "${source}")
  string(REPLACE / _ object "${name}.o")
  add_custom_command(OUTPUT ${object} DEPENDS "${source}" DEPFILE ${object}.d COMMAND_EXPAND_LISTS VERBATIM
    COMMAND ${CMAKE_C_COMPILER_LAUNCHER} "${TXIKI_CLANG}" -c "${source}" -o ${object} -MD -MF ${object}.d -std=c11
      -fsanitize=fuzzer-no-link,${TXIKI_SANITIZE} -fno-sanitize-recover=all
      "-I$<JOIN:$<TARGET_PROPERTY:txiki_objects,INCLUDE_DIRECTORIES>,;-I>"
      "-D$<JOIN:$<TARGET_PROPERTY:txiki_objects,COMPILE_DEFINITIONS>,;-D>")
  list(APPEND objects ${object})
endforeach()

add_custom_command(OUTPUT fuzz COMMAND_EXPAND_LISTS VERBATIM
  DEPENDS ${objects} $<TARGET_OBJECTS:fuzz_targets> txiki_test_support txiki
  COMMAND "${TXIKI_CLANG}" -o fuzz -fsanitize=fuzzer,${TXIKI_SANITIZE} ${objects} $<TARGET_OBJECTS:fuzz_targets>
    $<TARGET_FILE:txiki_test_support> $<TARGET_LINKER_FILE:txiki> ${TXIKI_LINK_FLAGS})
add_custom_target(fuzz_program ALL DEPENDS fuzz)
add_dependencies(fuzz_program fuzz_targets txiki)

foreach(entry IN ITEMS url=20000 decoder=5000 source=20000 settings=20000 import-map=300 module=300 server=500
    frames=500 response=300 handshake=300)
  string(REGEX MATCH "(.*)=(.*)" _ "${entry}")
  txiki_add_test(fuzz/${CMAKE_MATCH_1}
    sh "${CMAKE_CURRENT_SOURCE_DIR}/run.sh" "${PROJECT_BINARY_DIR}" ${CMAKE_MATCH_1} -seed=1 -runs=${CMAKE_MATCH_2})
endforeach()
