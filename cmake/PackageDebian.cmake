# Read by cpack. dpkg-shlibdeps cannot see a library that is opened on first use, so this asks which package has each.

if(CPACK_GENERATOR STREQUAL "DEB")
  set(packages)
  foreach(file IN LISTS CPACK_TXIKI_OPENED_FILES)
    # By its name alone, because dpkg may know /usr/lib as /lib.
    get_filename_component(name "${file}" NAME)
    execute_process(COMMAND dpkg-query --search "*/${name}" OUTPUT_VARIABLE owner ERROR_QUIET)
    if(owner MATCHES "^([^:, ]+)[:,]")
      list(APPEND packages "${CMAKE_MATCH_1}")
    else()
      message(WARNING "No Debian package has ${file}, so the .deb does not recommend one")
    endif()
  endforeach()
  list(REMOVE_DUPLICATES packages)
  list(SORT packages)
  list(JOIN packages ", " CPACK_DEBIAN_PACKAGE_RECOMMENDS)
endif()
