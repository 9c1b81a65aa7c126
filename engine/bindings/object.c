#include "bindings/object.h"

#include "bindings/callback.h"
#include "bindings/iterator.h"
#include "bindings/storage.h"

#include <stdlib.h>

const char tjs_dead_object = 0;

const TJSGlueClass *tjs_class_root(const TJSGlueClass *object_class) {
    while (object_class->base) {
        object_class = object_class->base;
    }
    return object_class;
}

TJSBoundObject *tjs_object_of(const TJSBindings *bindings, const TJSGlueClass *object_class, JSValueConst value) {
    TJSBoundObject *object = JS_GetOpaque(value, bindings->object_class_id);
    for (const TJSGlueClass *each = object ? object->head.object_class : NULL; each; each = each->base) {
        if (each == object_class) {
            return object;
        }
    }
    return NULL;
}

/* A struct and its first member share an address, so the class is part of an object's identity. */
TJSBoundObject *tjs_object_find(TJSBindings *bindings, const TJSGlueClass *object_class, const void *pointer) {
    TJSPointerEntry *entry = NULL;
    while ((entry = tjs_pointer_map_find(&bindings->objects, pointer, entry))) {
        TJSBoundObject *object = TJS_CONTAINER_OF(entry, TJSBoundObject, entry);
        if (!object_class || tjs_class_root(object->head.object_class) == tjs_class_root(object_class)) {
            return object;
        }
    }
    return NULL;
}

/* ---- The end of an object ---- */

static void run_finalizer(TJSBoundObject *object, void *pointer) {
    TJSBindings *bindings = object->instance->bindings;
    TJSCall call;
    tjs_glue_begin(&call, object->instance, NULL);
    bindings->running_finalizers++;
    object->head.object_class->finalize(&call, pointer);
    bindings->running_finalizers--;
    *bindings->current_call = call.outer;
    tjs_failure_free(call.failure);
    tjs_call_free_scope(&call);
}

/* Parts the script's object from the native one. */
static void retire(TJSBoundObject *object, bool should_finalize) {
    TJSBindings *bindings = object->instance->bindings;
    void *pointer = object->entry.key;
    tjs_pointer_map_remove(&bindings->objects, &object->entry);
    tjs_list_remove(&object->link);
    object->entry.key = NULL;
    object->head.pointer = NULL;
    object->head.in_use++; /* what follows may drop the last reference to it */
    tjs_iterators_finish(object);
    if (should_finalize) {
        run_finalizer(object, pointer);
        tjs_storage_forget(bindings->channel, object->head.object_class, pointer);
    }
    tjs_callbacks_detach(object);
    object->head.in_use--;
}

/* Does whatever is due. May free `object`. */
static void settle(TJSBoundObject *object) {
    TJSBindings *bindings = object->instance->bindings;
    if (object->head.in_use) {
        return;
    }
    if (object->entry.key && (!object->head.pointer || JS_IsUndefined(object->value))) {
        if (bindings->postponements) {
            tjs_list_remove(&object->link);
            tjs_list_append(&bindings->postponed_objects, &object->link);
            return;
        }
        retire(object, object->head.object_class->finalize != NULL);
    }
    if (!object->entry.key && JS_IsUndefined(object->value)) {
        tjs_list_remove(&object->link);
        free(object);
    }
}

void tjs_finalizers_postpone(TJSBindings *bindings) {
    bindings->postponements++;
}

void tjs_finalizers_resume(TJSBindings *bindings) {
    TJSLink *link;
    bindings->postponements--;
    while (!bindings->postponements && (link = tjs_list_shift(&bindings->postponed_objects))) {
        settle(TJS_CONTAINER_OF(link, TJSBoundObject, link));
    }
}

void tjs_object_leave(TJSBoundObject *object) {
    object->head.in_use--;
    settle(object);
}

void tjs_object_dispose(TJSBoundObject *object) {
    object->head.pointer = NULL;
    settle(object);
}

void tjs_objects_close(TJSBindings *bindings) {
    for (TJSLink *link; (link = tjs_list_shift(&bindings->wrapped_objects));) {
        tjs_object_dispose(TJS_CONTAINER_OF(link, TJSBoundObject, link));
    }
}

static void collect_object(JSRuntime *engine, JSValueConst value) {
    (void)engine;
    JSClassID class_id;
    TJSBoundObject *object = JS_GetAnyOpaque(value, &class_id);
    if (object) {
        object->value = JS_UNDEFINED;
        object->head.in_use++;
        tjs_callbacks_detach(object);
        tjs_object_leave(object);
    }
}

static void mark_object(JSRuntime *engine, JSValueConst value, JS_MarkFunc *mark) {
    JSClassID class_id;
    TJSBoundObject *object = JS_GetAnyOpaque(value, &class_id);
    if (object) {
        tjs_callbacks_mark(object, engine, mark);
    }
}

const JSClassDef tjs_object_class = {.class_name = "Object", .finalizer = collect_object, .gc_mark = mark_object};

/* ---- From C to scripts ---- */

bool tjs_object_reserve(TJSBindings *bindings) {
    if (!bindings->spare_object) {
        bindings->spare_object = malloc(sizeof(TJSBoundObject));
    }
    return bindings->spare_object != NULL;
}

typedef struct Adopted {
    TJSCleanup cleanup;
    TJSBoundObject *object;
} Adopted;

static void release_adopted(TJSBindings *bindings, TJSCleanup *cleanup) {
    (void)bindings;
    tjs_object_leave(((Adopted *)cleanup)->object);
}

/* A function may show a new object to a callback, and then go on to use or return it. */
static void keep_until_call_ends(TJSCall *call, TJSBoundObject *object) {
    TJSScope *scope = tjs_call_scope(call);
    Adopted *adopted = scope ? tjs_scope_add(scope, &scope->engine_cleanups, sizeof(Adopted), release_adopted) : NULL;
    if (adopted) {
        adopted->object = object;
        object->head.in_use++;
    } else {
        TJS_FailOutOfMemory(call);
    }
}

/* With no script object yet, so it is postponed: unless it gets one, it is finalized. NULL without memory. */
static TJSBoundObject *find_or_add(TJSBindings *bindings, const TJSGlueType *type, void *pointer) {
    bool is_dead = pointer == &tjs_dead_object;
    TJSBoundObject *object = is_dead ? NULL : tjs_object_find(bindings, type->object_class, pointer);
    if (object) {
        return object;
    }
    const TJSGlueClass *object_class = type->class_of && !is_dead ? type->class_of(pointer) : type->object_class;
    TJSInstance *instance = tjs_instance(bindings, object_class->module);
    if (!instance || !tjs_object_reserve(bindings)) {
        return NULL;
    }
    object = bindings->spare_object;
    bindings->spare_object = NULL;
    *object = (TJSBoundObject){.head.object_class = object_class, .instance = instance, .value = JS_UNDEFINED};
    tjs_list_init(&object->callbacks);
    tjs_list_init(&object->iterators);
    tjs_list_append(&bindings->postponed_objects, &object->link);
    if (!is_dead) {
        object->head.pointer = pointer;
        tjs_pointer_map_add(&bindings->objects, &object->entry, pointer);
    }
    if (bindings->adopter && object_class->finalize) {
        keep_until_call_ends(bindings->adopter, object);
    }
    return object;
}

void tjs_object_abandon(TJSBindings *bindings, const TJSGlueType *type, void *pointer) {
    /* What a finalizer mentions may be the very object that it is freeing. */
    if (pointer && !bindings->running_finalizers) {
        find_or_add(bindings, type, pointer);
    }
}

JSValue tjs_object_wrap(TJSBindings *bindings, const TJSGlueType *type, void *pointer, const JSValue *prototype) {
    TJSBoundObject *object = find_or_add(bindings, type, pointer);
    if (!object) {
        return JS_ThrowOutOfMemory(bindings->ctx);
    }
    if (!JS_IsUndefined(object->value)) {
        return JS_DupValue(bindings->ctx, object->value);
    }
    const TJSClassValues *values = tjs_class_values(bindings, object->head.object_class);
    if (!values) {
        return JS_EXCEPTION;
    }
    JSValue value =
        JS_NewObjectProtoClass(bindings->ctx, prototype ? *prototype : values->prototype, bindings->object_class_id);
    if (!JS_IsException(value)) {
        JS_SetOpaque(value, object);
        object->value = value;
        tjs_list_remove(&object->link);
        tjs_list_append(&bindings->wrapped_objects, &object->link);
    }
    return value;
}

JSValue TJS_GlueWrap(TJSRuntime *runtime, const TJSGlueType *type, void *pointer) {
    TJSBindings *bindings = tjs_bindings(runtime);
    if (!bindings || !pointer) {
        return bindings ? JS_NULL : JS_EXCEPTION;
    }
    tjs_finalizers_postpone(bindings);
    JSValue value = tjs_object_wrap(bindings, type, pointer, NULL);
    tjs_finalizers_resume(bindings);
    return value;
}

void *TJS_GlueUnwrap(TJSRuntime *runtime, const TJSGlueClass *object_class, JSValueConst value) {
    const TJSBindings *bindings = tjs_find_bindings(runtime);
    const TJSBoundObject *object = bindings ? tjs_object_of(bindings, object_class, value) : NULL;
    return object ? object->head.pointer : NULL;
}

void TJS_GlueInvalidate(TJSRuntime *runtime, const TJSGlueClass *object_class, void *pointer) {
    TJSBindings *bindings = tjs_find_bindings(runtime);
    if (!bindings) {
        return;
    }
    tjs_storage_forget(bindings->channel, object_class, pointer);
    TJSBoundObject *object = tjs_object_find(bindings, object_class, pointer);
    if (object) {
        retire(object, false);
        settle(object);
    }
}

void TJS_GlueDispose(TJSRuntime *runtime, const TJSGlueClass *object_class, void *pointer) {
    TJSBindings *bindings = tjs_find_bindings(runtime);
    TJSBoundObject *object = bindings ? tjs_object_find(bindings, object_class, pointer) : NULL;
    if (object) {
        tjs_object_dispose(object);
    }
}

/* ---- From scripts to C ---- */

typedef struct TJSObjectHold {
    TJSCleanup cleanup;
    struct TJSObjectHold *next;
    TJSBoundObject *object;
    bool is_in_use;
} TJSObjectHold;

static void release_hold(TJSBindings *bindings, TJSCleanup *cleanup) {
    const TJSObjectHold *hold = (TJSObjectHold *)cleanup;
    JSValue value = hold->object->value;
    if (hold->is_in_use) {
        tjs_object_leave(hold->object);
    }
    JS_FreeValue(bindings->ctx, value);
}

TJSBoundObject *tjs_decode_object(TJSDecoder *decoder, const TJSGlueClass *object_class, JSValueConst value,
                                  const TJSPlace *place) {
    TJSScope *scope = decoder->scope;
    TJSBoundObject *object = tjs_object_of(scope->bindings, object_class, value);
    if (!object) {
        tjs_refuse(decoder, place, "TypeError", "must be an instance of %s, got %s", object_class->name,
                   tjs_describe_type(scope->bindings, value));
        return NULL;
    }
    if (!object->head.pointer) {
        tjs_refuse(decoder, place, "TypeError", "has been disposed or destroyed");
        return NULL;
    }
    TJSObjectHold *hold = tjs_scope_add(scope, &scope->engine_cleanups, sizeof(TJSObjectHold), release_hold);
    if (!hold) {
        tjs_decoder_out_of_memory(decoder);
        return NULL;
    }
    hold->next = scope->holds;
    hold->object = object;
    hold->is_in_use = true;
    scope->holds = hold;
    scope->first_object = hold->next ? scope->first_object : object;
    object->head.in_use++;
    JS_DupValue(decoder->ctx, value);
    return object;
}

bool tjs_check_held_objects(TJSDecoder *decoder) {
    for (const TJSObjectHold *hold = decoder->scope->holds; hold; hold = hold->next) {
        if (!hold->object->head.pointer) {
            return tjs_refuse(decoder, NULL, "TypeError", "an instance of %s was disposed or destroyed by a getter",
                              hold->object->head.object_class->name);
        }
    }
    return true;
}

void tjs_allow_disposal(TJSScope *scope) {
    for (TJSObjectHold *hold = scope->holds; hold; hold = hold->next) {
        hold->is_in_use = false;
        tjs_object_leave(hold->object);
    }
}
