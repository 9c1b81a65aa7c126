# Sockets, WebSockets and the HTTP server.

if(NOT TXIKI_WITH_NET)
  txiki_leave_out(TXIKI_WITH_NET
    net/server/*.c net/socket/*.c net/websocket/*.c native/sockets.idl.ts native/sockets*.c
    net/session/*.c native/curl.idl.ts native/curl*.c std/curl std/serve web/direct-sockets web/websocket)
endif()
