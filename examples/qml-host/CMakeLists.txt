cmake_minimum_required(VERSION 3.21)
project(qml-host C CXX)

# Inside libtxiki's own build, Qt is optional.
if(NOT TARGET txiki::txiki)
  find_package(txiki REQUIRED)
  set(required REQUIRED)
endif()
find_package(Qt6 6.4 QUIET ${required} COMPONENTS Network Quick)
if(NOT Qt6_FOUND)
  message(STATUS "Qt 6 with Qt Quick was not found, so qml-host is left out")
  return()
endif()

add_library(qml_scene STATIC
  declared_property.cpp diagnostics.cpp document.cpp item.cpp item_api.cpp property.cpp scanner.cpp scene.cpp
  server.cpp view.cpp window.cpp)
target_compile_features(qml_scene PUBLIC cxx_std_17)
target_include_directories(qml_scene PUBLIC .)
target_link_libraries(qml_scene PUBLIC txiki::txiki Qt6::Network Qt6::Quick)
txiki_add_bindings(qml_scene quick.idl.ts OUT bindings)

add_executable(qml-host main.cpp)
target_link_libraries(qml-host PRIVATE qml_scene)
