#include "base/text.h"
#include "runtime/real_path.h"
#include "runtime/state.h"

#include <stdlib.h>

void TJS_SetPermissionCallback(TJSRuntime *runtime, TJSPermissionCallback *callback, void *user) {
    runtime->on_permission = callback;
    runtime->permission_user = user;
}

bool tjs_has_permission_callback(TJSRuntime *runtime) {
    return runtime->on_permission != NULL;
}

bool tjs_is_allowed(TJSRuntime *runtime, uint32_t access, const char *target) {
    if ((runtime->allow & access) != access) {
        return false;
    }
    if (!runtime->on_permission) {
        return true;
    }
    if (!(access & (TJS_ALLOW_READ | TJS_ALLOW_WRITE))) {
        return runtime->on_permission(runtime, access, target, runtime->permission_user);
    }
    char *path = tjs_real_path(target);
    bool is_allowed = path && runtime->on_permission(runtime, access, path, runtime->permission_user);
    free(path);
    return is_allowed;
}

const char *tjs_describe_access(uint32_t access) {
    switch (access) {
    case TJS_ALLOW_READ:
        return "reading";
    case TJS_ALLOW_WRITE:
        return "writing";
    case TJS_ALLOW_NET:
        return "network access to";
    case TJS_ALLOW_ENV:
        return "the environment variable";
    case TJS_ALLOW_INSECURE_TLS:
        return "skipping the certificate check for";
    default:
        return "access to";
    }
}

int TJS_CheckPermission(TJSRuntime *runtime, uint32_t access, const char *target) {
    if (tjs_is_allowed(runtime, access, target)) {
        return 0;
    }
    TJSText text = {0};
    tjs_text_printf(&text, "permission denied: the host does not allow %s %s", tjs_describe_access(access), target);
    char *message = tjs_text_finish(&text);
    JSValue error = message ? tjs_new_named_error(runtime->ctx, TJS_PERMISSION_ERROR_NAME, message)
                            : JS_ThrowOutOfMemory(runtime->ctx);
    free(message);
    if (!JS_IsException(error)) {
        JS_Throw(runtime->ctx, error);
    }
    return -1;
}
