/* The one permission check for all that the network touches. */
#ifndef TJS_NET_CONNECTION_PERMISSION_H
#define TJS_NET_CONNECTION_PERMISSION_H

#include "net/connection/error.h"

#include <txiki.h>

/* `access` is one TJS_ALLOW_* bit. It may run the host's permission callback. */
bool tjs_net_allow(TJSRuntime *runtime, uint32_t access, const char *target, TJSNetError *error);

#endif
