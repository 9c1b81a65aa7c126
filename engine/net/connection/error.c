#include "net/connection/error.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MAX_MESSAGE_SIZE 1024

bool tjs_net_vfail(TJSNetError *error, int code, const char *format, va_list arguments) {
    if (error->message) {
        return false;
    }
    char message[MAX_MESSAGE_SIZE];
    vsnprintf(message, sizeof message, format, arguments);
    char *copy = strdup(message);
    if (!copy) {
        return tjs_net_fail_for_memory(error);
    }
    *error = (TJSNetError){.code = code, .message = copy, .owned_message = copy};
    return false;
}

bool tjs_net_fail(TJSNetError *error, int code, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    tjs_net_vfail(error, code, format, arguments);
    va_end(arguments);
    return false;
}

bool tjs_net_fail_for_memory(TJSNetError *error) {
    if (!error->message) {
        *error = (TJSNetError){.code = TJS_NET_OUT_OF_MEMORY, .message = "out of memory"};
    }
    return false;
}

void tjs_net_error_free(TJSNetError *error) {
    free(error->owned_message);
    *error = (TJSNetError){0};
}
