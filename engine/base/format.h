/* printf() into memory of the right size. For text that is built in pieces, see text.h. */
#ifndef TJS_BASE_FORMAT_H
#define TJS_BASE_FORMAT_H

#include <quickjs.h>
#include <stdarg.h>

#if defined(__GNUC__)
#define TJS_PRINTF_LIKE(format_index, first_index) __attribute__((format(printf, format_index, first_index)))
#else
#define TJS_PRINTF_LIKE(format_index, first_index)
#endif

/* The length of the result without its NUL, or a negative number. `arguments` can still be used afterwards. */
int tjs_format_length(const char *format, va_list arguments) TJS_PRINTF_LIKE(1, 0);

/* For free(). NULL when memory runs out. */
char *tjs_format(const char *format, ...) TJS_PRINTF_LIKE(1, 2);

/* In the engine's heap, for js_free(). NULL throws. */
char *tjs_sprintf(JSContext *ctx, const char *format, ...) TJS_PRINTF_LIKE(2, 3);
char *tjs_vsprintf(JSContext *ctx, const char *format, va_list arguments) TJS_PRINTF_LIKE(2, 0);

#endif
