/* What the bindings keep for each runtime, and for each module in it. */
#ifndef TJS_BINDINGS_STATE_H
#define TJS_BINDINGS_STATE_H

#include "base/pointer_map.h"
#include "runtime/loop.h"

#include <txiki/glue.h>

typedef struct TJSChannel TJSChannel;
typedef struct TJSBoundObject TJSBoundObject;

typedef struct TJSBindings {
    TJSRuntime *runtime;
    JSContext *ctx;
    JSRuntime *engine;
    TJSCall **current_call; /* holds NULL while a callback's script runs */
    JSClassID object_class_id;
    JSClassID iterator_class_id;
    JSClassID handle_class_id; /* holds a pointer that its owner can clear */
    JSValue iterator_prototype;
    JSValue stack_probe;
    TJSLink instances;
    TJSLink callbacks;
    TJSLink promises;
    TJSLink loose_results; /* of callbacks that were called outside any native call */
    TJSTask loose_results_expiry;
    TJSPointerMap objects;
    TJSLink postponed_objects;
    TJSLink wrapped_objects;
    TJSBoundObject *spare_object;
    TJSCall *adopter; /* the call whose callback's arguments are being converted */
    unsigned postponements;
    unsigned running_finalizers;
    TJSChannel *channel; /* made on first use */
    bool is_closing;
} TJSBindings;

typedef struct TJSClassValues {
    JSValue prototype;
    JSValue constructor;
    JSValue sample; /* an object with that prototype, so that the engine keeps the shape that instances have */
} TJSClassValues;

typedef struct TJSStructUse {
    unsigned count;  /* of times that scripts were given one, until that is often */
    JSValue samples; /* from then on, objects that keep its shapes alive */
} TJSStructUse;

/* A module in one runtime. */
typedef struct TJSInstance {
    TJSGlueInstance head;
    TJSLink link;
    TJSBindings *bindings;
    const TJSGlueModule *module;
    void *user;
    JSValue exports;
    TJSClassValues *classes;
    TJSStructUse *structs;
    uint32_t atom_count; /* how many have been made */
    JSAtom atoms[];
} TJSInstance;

/* NULL, with an exception pending, when memory runs out. */
TJSBindings *tjs_bindings(TJSRuntime *runtime);
TJSBindings *tjs_find_bindings(TJSRuntime *runtime);

/* The module's instance, with or without its atoms. NULL when memory runs out; throws nothing. */
TJSInstance *tjs_instance(TJSBindings *bindings, const TJSGlueModule *module);

/* The same with its atoms, or NULL with an exception pending. */
TJSInstance *tjs_ready_instance(TJSBindings *bindings, const TJSGlueModule *module);

/* Borrowed, and built on first use. NULL with an exception pending. */
const TJSClassValues *tjs_class_values(TJSBindings *bindings, const TJSGlueClass *object_class);

/* A member of a global such as Symbol.dispose, or JS_EXCEPTION. */
JSValue tjs_global_member(JSContext *ctx, const char *global_name, const char *member_name);

static inline TJSInstance *tjs_call_instance(const TJSCall *call) {
    return (TJSInstance *)call->instance;
}

#endif
