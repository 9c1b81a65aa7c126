/* Strings, bytes and exceptions for the module system. Memory is the engine's, and each failure throws. */
#ifndef TJS_MODULES_SUPPORT_H
#define TJS_MODULES_SUPPORT_H

#include "base/ascii.h"
#include "base/format.h"
#include "runtime/entry.h"

#include <string.h>
#include <txiki.h>

/* Bytes with a NUL after them, as the engine's parsers need. */
typedef struct TJSContent {
    char *data;
    size_t size;
} TJSContent;

int tjs_content_copy(JSContext *ctx, TJSContent *content, const void *data, size_t size);
void tjs_content_free(JSContext *ctx, TJSContent *content);

/* Throws a TypeError whose message, unlike the engine's, may have any length. Returns -1. */
int tjs_fail(JSContext *ctx, const char *format, ...) TJS_PRINTF_LIKE(2, 3);

/* Puts text and a colon before the message of the pending error, unless a limit threw it. Returns -1. */
int tjs_explain(JSContext *ctx, const char *format, ...) TJS_PRINTF_LIKE(2, 3);

/* The same, but adds a sentence after the message. */
void tjs_add_advice(JSContext *ctx, const char *format, ...) TJS_PRINTF_LIKE(2, 3);

void tjs_rename_error(JSContext *ctx, const char *name);

/* Whether the pending exception comes from a deadline, an interrupt, or a lack of memory or stack. */
bool tjs_is_limit_error_pending(JSContext *ctx);

/* Drops the pending exception and returns 0, unless a limit threw it. */
int tjs_ignore_error(JSContext *ctx);

/* From 1, in characters. */
typedef struct TJSPlace {
    size_t line;
    size_t column;
} TJSPlace;

TJSPlace tjs_find_place(const char *text, size_t offset);

/* Has the pending error point at a place in the file `name`. */
void tjs_place_error(JSContext *ctx, const char *name, TJSPlace place);

/* Refuses an options struct that is newer than the library. */
int tjs_check_options_version(JSContext *ctx, const char *struct_name, int version, int newest);

/* tjs_leave() for work whose result is 0 or -1. */
static inline int tjs_leave_with_status(TJSRuntime *runtime, TJSEntry *entry, int status) {
    return JS_IsException(tjs_leave(runtime, entry, status < 0 ? JS_EXCEPTION : JS_UNDEFINED)) ? -1 : 0;
}

#endif
