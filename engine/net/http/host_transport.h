/* Exchanges on the transport that a host gave to TJS_SetHttpTransport(). */
#ifndef TJS_NET_HTTP_HOST_TRANSPORT_H
#define TJS_NET_HTTP_HOST_TRANSPORT_H

#include "net/http/dispatcher.h"
#include "net/http/transfer.h"

/* False when there is no such transport or it declines. True otherwise, even if the transfer has failed. */
bool tjs_host_transport_start(TJSTransfer *transfer, const TJSHttpRequest *request);

/* Gives up the dispatcher's hold on it. */
void tjs_host_transport_release(TJSHostTransport *host);

#endif
