#include "base/format.h"

#include <stdio.h>
#include <stdlib.h>

int tjs_format_length(const char *format, va_list arguments) {
    va_list measured;
    va_copy(measured, arguments);
    int length = vsnprintf(NULL, 0, format, measured);
    va_end(measured);
    return length;
}

char *tjs_format(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    int length = tjs_format_length(format, arguments);
    char *text = length < 0 ? NULL : malloc((size_t)length + 1);
    if (text) {
        vsnprintf(text, (size_t)length + 1, format, arguments);
    }
    va_end(arguments);
    return text;
}

char *tjs_vsprintf(JSContext *ctx, const char *format, va_list arguments) {
    int length = tjs_format_length(format, arguments);
    if (length < 0) {
        JS_ThrowOutOfMemory(ctx);
        return NULL;
    }
    char *text = js_malloc(ctx, (size_t)length + 1);
    if (text) {
        vsnprintf(text, (size_t)length + 1, format, arguments);
    }
    return text;
}

char *tjs_sprintf(JSContext *ctx, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *text = tjs_vsprintf(ctx, format, arguments);
    va_end(arguments);
    return text;
}
