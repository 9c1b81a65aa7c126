#include "net/connection/permission.h"

#include "runtime/loop.h"

#include <assert.h>

bool tjs_net_allow(TJSRuntime *runtime, uint32_t access, const char *target, TJSNetError *error) {
    assert(!error->message);
    if (tjs_is_allowed(runtime, access, target)) {
        return true;
    }
    tjs_net_fail(error, TJS_NET_ACCESS_DENIED, "permission denied: the host does not allow %s %s",
                 tjs_describe_access(access), target);
    error->denied_access = access;
    return false;
}
