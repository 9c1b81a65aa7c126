# The tjs command.

add_executable(tjs ${cli_sources})
txiki_own_code(tjs)
target_link_libraries(tjs PRIVATE txiki::txiki PkgConfig::TXIKI_LIBUV Threads::Threads)

# The REPL's line editor. Without it, the terminal's own editing is all there is.
pkg_check_modules(TXIKI_LIBEDIT QUIET libedit)
if(TXIKI_LIBEDIT_FOUND)
  target_compile_definitions(tjs PRIVATE TXIKI_HAS_LIBEDIT)
  target_include_directories(tjs SYSTEM PRIVATE ${TXIKI_LIBEDIT_INCLUDE_DIRS})
  txiki_note_opened_library(${TXIKI_LIBEDIT_LINK_LIBRARIES})
endif()
