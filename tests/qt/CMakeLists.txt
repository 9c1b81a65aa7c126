find_package(Qt6 6.4 QUIET COMPONENTS Core Test)

foreach(name IN ITEMS host_test loop_test)
  if(NOT TARGET qml_scene OR NOT Qt6_FOUND)
    txiki_add_test(qt/${name} sh -c "echo 'Qt 6 with Qt Quick is not installed' && exit 77")
    continue()
  endif()
  txiki_add_cxx_test(qt ${name})
  target_link_libraries(qt_${name} PRIVATE Qt6::Test)
  set_property(TEST qt/${name} APPEND PROPERTY ENVIRONMENT
    QT_QPA_PLATFORM=offscreen QT_QUICK_BACKEND=software LC_ALL=C.UTF-8 no_proxy=127.0.0.1
    "LSAN_OPTIONS=suppressions=${CMAKE_CURRENT_SOURCE_DIR}/system-leaks.txt")
endforeach()

if(TARGET qt_host_test)
  target_sources(qt_host_test PRIVATE language.cpp)
  target_link_libraries(qt_host_test PRIVATE qml_scene)
endif()
