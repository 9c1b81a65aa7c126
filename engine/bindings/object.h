/* Native objects and the script objects that stand for them. */
#ifndef TJS_BINDINGS_OBJECT_H
#define TJS_BINDINGS_OBJECT_H

#include "bindings/convert.h"

/* Lives while either of the two does. */
struct TJSBoundObject {
    TJSGlueObject head;
    TJSPointerEntry entry; /* its key is the native object, until that is finalized or invalidated */
    TJSInstance *instance; /* of its class's module */
    JSValue value;         /* not counted; undefined once collected */
    TJSLink link;          /* among the postponed or the wrapped objects */
    TJSLink callbacks;
    TJSLink iterators;
};

/* Stands in a C value for an object that no longer exists. */
extern const char tjs_dead_object;

extern const JSClassDef tjs_object_class;

const TJSGlueClass *tjs_class_root(const TJSGlueClass *object_class);

/* The object, usable or not, if `value` is an instance of the class. */
TJSBoundObject *tjs_object_of(const TJSBindings *bindings, const TJSGlueClass *object_class, JSValueConst value);

/* The object at `pointer` that is related to the class, or of any class for NULL. */
TJSBoundObject *tjs_object_find(TJSBindings *bindings, const TJSGlueClass *object_class, const void *pointer);

/* A usable object, held until the decoder's scope ends; or NULL with an exception pending. */
TJSBoundObject *tjs_decode_object(TJSDecoder *decoder, const TJSGlueClass *object_class, JSValueConst value,
                                  const TJSPlace *place);

/* Whether the objects that were decoded are all still usable: a getter may have destroyed one. Throws if not. */
bool tjs_check_held_objects(TJSDecoder *decoder);

/* From here on the scope only keeps its objects from being collected. */
void tjs_allow_disposal(TJSScope *scope);

/* `prototype` may be NULL. Call it, and the next, while finalizers are postponed. */
JSValue tjs_object_wrap(TJSBindings *bindings, const TJSGlueType *type, void *pointer, const JSValue *prototype);

/* For an object that was meant for scripts: finalizes it, unless they have it already. */
void tjs_object_abandon(TJSBindings *bindings, const TJSGlueType *type, void *pointer);

/* Sets memory aside, so that the object that a call returns can be finalized even if none is left by then. */
bool tjs_object_reserve(TJSBindings *bindings);

void tjs_object_dispose(TJSBoundObject *object);

/* Finalizes all, oldest first. The engine's last collection would do so too, but may free the context before them. */
void tjs_objects_close(TJSBindings *bindings);

/* Ends one of `in_use`. */
void tjs_object_leave(TJSBoundObject *object);

void tjs_finalizers_postpone(TJSBindings *bindings);
void tjs_finalizers_resume(TJSBindings *bindings);

#endif
