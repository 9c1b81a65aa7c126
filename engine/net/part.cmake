option(TXIKI_WITH_NET "Make HTTP requests with libcurl; without it, only a host's own transport can" ON)

if(TXIKI_WITH_NET)
  # 7.87 is the first that can abandon a name lookup, and whose TLS writes cannot raise SIGPIPE.
  txiki_link_library(libcurl>=7.87)
  txiki_leave_out(TXIKI_WITH_NET net/http/without_curl.c)
else()
  txiki_leave_out(TXIKI_WITH_NET net/connection/curl/*.c net/http/curl/*.c)
endif()

include("${CMAKE_CURRENT_LIST_DIR}/sockets.cmake")
