/* Exchanges on libcurl. Without TXIKI_WITH_NET, each fails with a message that names the option. */
#ifndef TJS_NET_HTTP_CURL_CLIENT_H
#define TJS_NET_HTTP_CURL_CLIENT_H

#include "net/http/dispatcher.h"
#include "net/http/transfer.h"

/* Gives the transfer an exchange, or fails it. */
void tjs_curl_client_start(TJSTransfer *transfer, const TJSHttpRequest *request);

/* After its last exchange has been dropped. Closes the connections without waiting for their peers. */
void tjs_curl_client_free(TJSCurlClient *client);

#endif
