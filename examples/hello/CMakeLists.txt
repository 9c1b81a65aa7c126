cmake_minimum_required(VERSION 3.21)
project(hello C)

if(NOT TARGET txiki::txiki)
  find_package(txiki REQUIRED)
endif()

add_executable(hello hello.c)
target_link_libraries(hello PRIVATE txiki::txiki)
