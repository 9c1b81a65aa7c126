/* The one place where the bytes of a source, JSON, text, map or manifest become text. */
#ifndef TJS_MODULES_TEXT_H
#define TJS_MODULES_TEXT_H

#include "modules/common/support.h"

/*
 * Decodes UTF-8, or UTF-16 with a byte-order mark, to UTF-8 with no mark and LF for CRLF (and for CR, if there is no
 * LF). Clean bytes are not copied: `text->data` is then `bytes->data`. Invalid bytes throw, or become U+FFFD when
 * `is_lenient`.
 */
int tjs_decode_module_text(JSContext *ctx, const TJSContent *bytes, bool is_lenient, TJSContent *text);

/* Frees text that was decoded from `bytes`. */
void tjs_free_module_text(JSContext *ctx, const TJSContent *bytes, TJSContent *text);

#endif
