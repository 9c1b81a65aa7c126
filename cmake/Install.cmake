# Install rules. Every path in the result is relative, so the prefix can be moved.

include(CMakePackageConfigHelpers)

set(package_dir "${CMAKE_INSTALL_LIBDIR}/cmake/txiki")
set(pkg_config_dir "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
set(data_dir "${CMAKE_INSTALL_DATADIR}/txiki")
set(doc_dir "${CMAKE_INSTALL_DATADIR}/doc/txiki")
set(licence_dir "${doc_dir}/licenses")

file(RELATIVE_PATH bin_to_lib "${CMAKE_INSTALL_FULL_BINDIR}" "${CMAKE_INSTALL_FULL_LIBDIR}")
if(TARGET tjs)
  if(BUILD_SHARED_LIBS)
    set_target_properties(tjs PROPERTIES INSTALL_RPATH "$ORIGIN/${bin_to_lib}")
  endif()
  install(TARGETS tjs)
endif()

install(TARGETS txiki EXPORT txikiTargets)
install(PROGRAMS "${TXIKI_BINDGEN}.mjs" DESTINATION "${data_dir}")

# The typings, with those of the one package that they import.
install(DIRECTORY types DESTINATION "${data_dir}")
txiki_find_npm_package(web-streams-polyfill streams_package)
install(FILES "${streams_package}/types/ponyfill.d.ts"
  DESTINATION "${data_dir}/node_modules/web-streams-polyfill" RENAME index.d.ts)

# Node knows that the generator is a module by its extension, so the command is a link.
file(RELATIVE_PATH bin_to_data "${CMAKE_INSTALL_FULL_BINDIR}" "${CMAKE_INSTALL_FULL_DATADIR}/txiki")
file(MAKE_DIRECTORY "${PROJECT_BINARY_DIR}/install")
file(CREATE_LINK "${bin_to_data}/txiki-bindgen.mjs" "${PROJECT_BINARY_DIR}/install/txiki-bindgen" SYMBOLIC)
install(FILES "${PROJECT_BINARY_DIR}/install/txiki-bindgen" TYPE BIN)

install(DIRECTORY include/ TYPE INCLUDE)
if(NOT TXIKI_SYSTEM_QUICKJS)
  # In a folder of its own, so that it never replaces the header of an engine that is installed too.
  set(engine_include_dir "${CMAKE_INSTALL_INCLUDEDIR}/txiki/engine")
  install(FILES "${TXIKI_ENGINE_INCLUDE_DIR}/quickjs.h" DESTINATION "${engine_include_dir}")
  target_include_directories(txiki SYSTEM PUBLIC "$<INSTALL_INTERFACE:${engine_include_dir}>")
  install(FILES "${TXIKI_ENGINE_DIR}/LICENSE" DESTINATION "${licence_dir}" RENAME quickjs-ng.txt)
endif()

if(TXIKI_WITH_SQLITE)
  file(CONFIGURE OUTPUT install/sqlite.txt CONTENT "libtxiki contains SQLite, which is in the public domain.\n")
  install(FILES "${PROJECT_BINARY_DIR}/install/sqlite.txt" DESTINATION "${licence_dir}")
endif()
install(FILES LICENSE DESTINATION "${licence_dir}" RENAME libtxiki.txt)
add_custom_command(
  OUTPUT "${PROJECT_BINARY_DIR}/install/npm-packages.txt"
  COMMAND ${TXIKI_RUN_TYPESCRIPT} scripts/collect-licences.ts "${PROJECT_BINARY_DIR}/install/npm-packages.txt"
  DEPENDS scripts/collect-licences.ts package.json
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
  COMMENT "Collecting the licences of bundled packages" VERBATIM)
add_custom_target(txiki_licences ALL DEPENDS "${PROJECT_BINARY_DIR}/install/npm-packages.txt")
install(FILES "${PROJECT_BINARY_DIR}/install/npm-packages.txt" DESTINATION "${licence_dir}")

get_property(opened GLOBAL PROPERTY TXIKI_OPENED_FILES)
list(TRANSFORM opened REPLACE "^.*/([^/]+\\.so\\.[0-9]+)[^/]*$" "\\1")
list(REMOVE_DUPLICATES opened)
list(SORT opened)
list(JOIN opened "\n" opened)
file(CONFIGURE OUTPUT install/system-libraries.txt CONTENT
  "# libtxiki links libuv. It opens each of these libraries when it is first needed, and works without the others.\n@opened@\n")
install(FILES "${PROJECT_BINARY_DIR}/install/system-libraries.txt" DESTINATION "${doc_dir}")

install(EXPORT txikiTargets NAMESPACE txiki:: DESTINATION "${package_dir}")
configure_package_config_file(cmake/txikiConfig.cmake.in install/txikiConfig.cmake
  INSTALL_DESTINATION "${package_dir}" PATH_VARS data_dir)
write_basic_package_version_file(install/txikiConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/TxikiBindings.cmake "${PROJECT_BINARY_DIR}/install/txikiConfig.cmake"
  "${PROJECT_BINARY_DIR}/install/txikiConfigVersion.cmake" DESTINATION "${package_dir}")

file(RELATIVE_PATH pc_to_include "${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
set(pc_flags ${TXIKI_LINK_FLAGS})
set(pc_libs)
if(TXIKI_SYSTEM_QUICKJS)
  list(APPEND pc_libs -lqjs)
endif()
if(TXIKI_SANITIZE)
  list(APPEND pc_libs -fsanitize=${TXIKI_SANITIZE})
endif()
# With only a static library installed, a plain `pkg-config --libs` has to name all that it needs.
if(BUILD_SHARED_LIBS)
  list(JOIN pc_flags " " pc_private_libs)
else()
  list(APPEND pc_libs ${pc_flags})
endif()
list(JOIN pc_libs " " pc_libs)
configure_file(cmake/txiki.pc.in install/txiki.pc @ONLY)
install(FILES "${PROJECT_BINARY_DIR}/install/txiki.pc" DESTINATION "${pkg_config_dir}")
