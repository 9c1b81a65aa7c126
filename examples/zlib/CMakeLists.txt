cmake_minimum_required(VERSION 3.21)
project(zlib_example C)

if(NOT TARGET txiki::txiki)
  find_package(txiki REQUIRED)
endif()
find_package(ZLIB REQUIRED)

add_executable(zlib_example main.c zlib_impl.c)
target_compile_definitions(zlib_example PRIVATE "DEMO_SCRIPT=\"${CMAKE_CURRENT_SOURCE_DIR}/demo.js\"")
target_link_libraries(zlib_example PRIVATE txiki::txiki ZLIB::ZLIB)
txiki_add_bindings(zlib_example zlib.idl.ts)
