/* Web IDL's conversion of an `unknown` argument to a record of strings, for the primitives behind the web's APIs. */
#ifndef TJS_BINDINGS_STRING_RECORD_H
#define TJS_BINDINGS_STRING_RECORD_H

#include <txiki/bindings.h>

/* Each returns false to end the conversion. The text lasts for the call; its `data` is NULL in place of a symbol. */
typedef struct TJSStringRecordVisitor {
    bool (*on_key)(void *user, TJSString key);
    bool (*on_value)(void *user, TJSString key, TJSString value);
    void *user;
} TJSStringRecordVisitor;

/*
 * Unlike a `Record<string, string>` argument, this turns any value into a string, and reads `object` in the order that
 * the standard makes visible to a proxy or a getter. Fails the call with what they throw.
 */
void tjs_visit_string_record(TJSCall *call, JSValueConst object, const TJSStringRecordVisitor *visitor);

#endif
