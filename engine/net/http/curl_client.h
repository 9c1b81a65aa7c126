/* Exchanges on libcurl. Without TXIKI_WITH_NET, each fails with a message that names the option. */
#ifndef TJS_NET_HTTP_CURL_CLIENT_H
#define TJS_NET_HTTP_CURL_CLIENT_H

#include "net/connection/network.h"
#include "net/http/transfer.h"

/* Gives the transfer an exchange, or fails it. */
void tjs_curl_client_start(TJSTransfer *transfer, const TJSHttpRequest *request);

/* After its last exchange has been dropped. Closes the connections without waiting for their peers. */
void tjs_curl_client_free(TJSCurlClient *client);

/* Both accept NULL. The last release closes connections, so it must not come inside libcurl. */
void tjs_session_retain(TJSSession *session);
void tjs_session_release(TJSSession *session);

/* False for NULL. */
bool tjs_session_is_tunnelled(const TJSSession *session);

#endif
