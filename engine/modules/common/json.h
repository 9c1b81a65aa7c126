/* JSON files. A SyntaxError points at its place in the file `name`, and says so in its message too. */
#ifndef TJS_MODULES_JSON_H
#define TJS_MODULES_JSON_H

#include "modules/common/support.h"

JSValue tjs_parse_json_text(JSContext *ctx, const TJSContent *text, const char *name);

/* Decodes first. */
JSValue tjs_parse_json_bytes(JSContext *ctx, const TJSContent *bytes, const char *name);

/* An object, and no array. */
bool tjs_is_json_object(JSValueConst value);

#endif
