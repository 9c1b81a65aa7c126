/* All that a request touches besides its URL (proxies, sockets, files, variables), put to the permission check. */
#ifndef TJS_NET_CONNECTION_ROUTE_H
#define TJS_NET_CONNECTION_ROUTE_H

#include "net/http/transfer.h"

/* What the host's options and the environment add to a script's route, for one hop. Each may be NULL. */
typedef struct TJSRouteDefaults {
    char *proxy;
    char *ca_file;
    char *ca_folder;
} TJSRouteDefaults;

/* Each of these returns false after failing the transfer. */

bool tjs_route_allow(TJSTransfer *transfer, uint32_t access, const char *target);

/* Checks what the script asked for, and leaves the transfer's route pointing at exactly what was checked. */
bool tjs_route_check(TJSTransfer *transfer);
void tjs_route_free(TJSTransfer *transfer);

/* Free the result even when this fails. */
bool tjs_route_find_defaults(TJSTransfer *transfer, TJSRouteDefaults *defaults);
void tjs_route_free_defaults(TJSRouteDefaults *defaults);

#endif
