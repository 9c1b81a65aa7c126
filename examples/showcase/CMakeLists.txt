cmake_minimum_required(VERSION 3.21)
project(showcase C)

if(NOT TARGET txiki::txiki)
  find_package(txiki REQUIRED)
endif()
find_package(Threads REQUIRED)

add_executable(showcase main.c document.c file.c item.c server.c)
target_compile_definitions(showcase PRIVATE _GNU_SOURCE)
target_link_libraries(showcase PRIVATE txiki::txiki Threads::Threads)
txiki_add_bindings(showcase scene.idl.ts)
