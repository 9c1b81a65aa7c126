#include "bindings/iterator.h"

#include "bindings/call.h"
#include "bindings/object.h"

/* How every generated iterator is laid out. */
typedef struct Steps {
    void (*next)(void);
    TJSReleaseCallback *finish;
    void *state;
} Steps;

typedef struct Iterator {
    Steps steps;
    const TJSGlueType *type;
    TJSInstance *instance;
    const char *label;
    TJSBoundObject *owner; /* NULL once that is gone */
    JSValue owner_value;
    TJSLink link;
    bool is_running;
    bool is_finished;
} Iterator;

enum {
    METHOD_NEXT,
    METHOD_RETURN
};

static void finish(Iterator *iterator) {
    if (iterator->is_running) {
        return;
    }
    bool was_finished = iterator->is_finished;
    iterator->is_finished = true;
    iterator->owner = NULL;
    tjs_list_remove(&iterator->link);
    if (!was_finished && iterator->steps.finish) {
        iterator->steps.finish(iterator->steps.state);
    }
}

void tjs_iterators_finish(TJSBoundObject *owner) {
    TJSLink *link;
    while ((link = tjs_list_shift(&owner->iterators))) {
        Iterator *iterator = TJS_CONTAINER_OF(link, Iterator, link);
        iterator->owner = NULL;
        finish(iterator);
    }
}

static void collect_iterator(JSRuntime *engine, JSValueConst value) {
    JSClassID class_id;
    Iterator *iterator = JS_GetAnyOpaque(value, &class_id);
    if (iterator) {
        finish(iterator);
        JS_FreeValueRT(engine, iterator->owner_value);
        js_free_rt(engine, iterator);
    }
}

static void mark_iterator(JSRuntime *engine, JSValueConst value, JS_MarkFunc *mark) {
    JSClassID class_id;
    const Iterator *iterator = JS_GetAnyOpaque(value, &class_id);
    if (iterator) {
        JS_MarkValue(engine, iterator->owner_value, mark);
    }
}

const JSClassDef tjs_iterator_class = {
    .class_name = "Iterator", .finalizer = collect_iterator, .gc_mark = mark_iterator};

static bool has_lost_owner(const Iterator *iterator) {
    return JS_IsObject(iterator->owner_value) && (!iterator->owner || !iterator->owner->head.pointer);
}

static JSValue step(JSContext *ctx, Iterator *iterator, int *is_done) {
    static const TJSGlueType no_value = {.kind = TJS_GLUE_VOID, .flags = TJS_GLUE_IS_PLAIN};
    const TJSGlueType *item = iterator->type->item;
    TJSBoundObject *owner = iterator->owner;
    TJSScopeSpace space;
    TJSScope scope;
    TJSCall call;
    tjs_scope_init(&scope, iterator->instance->bindings, &space);
    tjs_glue_begin(&call, iterator->instance, owner ? &owner->head : NULL);
    call.scope = &scope;
    void *value = TJS_Alloc(&call, 1, item->size);
    if (!tjs_object_reserve(scope.bindings)) {
        TJS_FailOutOfMemory(&call);
    }
    iterator->is_running = true;
    *is_done = call.failure || !iterator->type->next(&call, &iterator->steps, value);
    *scope.bindings->current_call = call.outer;
    TJSEncoder encoder = {.ctx = ctx, .instance = iterator->instance, .label = iterator->label};
    JSValue result = tjs_call_result(&call, &encoder, *is_done ? &no_value : item, value);
    iterator->is_running = false;
    tjs_scope_end(&scope);
    if (*is_done || JS_IsException(result)) {
        finish(iterator);
        JS_FreeValue(ctx, iterator->owner_value); /* `owner` is in use, and so still there */
        iterator->owner_value = JS_UNDEFINED;
    } else if (has_lost_owner(iterator)) {
        finish(iterator);
    }
    if (owner) {
        tjs_object_leave(owner);
    }
    return result;
}

static JSValue call_method(JSContext *ctx, JSValueConst this_value, int argc, JSValueConst *argv, int *is_done,
                           int method) {
    const TJSBindings *bindings = tjs_find_bindings(TJS_GetRuntime(ctx));
    Iterator *iterator = JS_GetOpaque(this_value, bindings->iterator_class_id);
    *is_done = true;
    if (!iterator) {
        return JS_ThrowTypeError(ctx, "this must be a native iterator, got %s",
                                 tjs_describe_type(bindings, this_value));
    }
    if (iterator->is_running) {
        return JS_ThrowTypeError(ctx, "%s: the iterator is already running", iterator->label);
    }
    if (method == METHOD_RETURN) {
        JSValue owner_value = iterator->owner_value;
        iterator->owner_value = JS_UNDEFINED;
        finish(iterator);
        JS_FreeValue(ctx, owner_value);
        return argc > 0 ? JS_DupValue(ctx, argv[0]) : JS_UNDEFINED;
    }
    if (has_lost_owner(iterator)) {
        return JS_ThrowTypeError(ctx, "%s: the iterator's object has been disposed or destroyed", iterator->label);
    }
    return iterator->is_finished ? JS_UNDEFINED : step(ctx, iterator, is_done);
}

static bool ensure_prototype(TJSBindings *bindings) {
    static const JSCFunctionListEntry methods[] = {
        JS_ITERATOR_NEXT_DEF("next", 0, call_method, METHOD_NEXT),
        JS_ITERATOR_NEXT_DEF("return", 0, call_method, METHOD_RETURN),
    };
    JSContext *ctx = bindings->ctx;
    if (JS_IsObject(bindings->iterator_prototype)) {
        return true;
    }
    JSValue base = tjs_global_member(ctx, "Iterator", "prototype");
    JSValue prototype = JS_IsException(base) ? JS_EXCEPTION : JS_NewObjectProto(ctx, base);
    JS_FreeValue(ctx, base);
    if (JS_IsException(prototype) || JS_SetPropertyFunctionList(ctx, prototype, methods, TJS_COUNT_OF(methods)) < 0) {
        JS_FreeValue(ctx, prototype);
        return false;
    }
    JS_FreeValue(ctx, bindings->iterator_prototype);
    bindings->iterator_prototype = prototype;
    return true;
}

JSValue tjs_encode_iterator(const TJSEncoder *encoder, const TJSGlueType *type, const void *value) {
    JSContext *ctx = encoder->ctx;
    TJSBindings *bindings = encoder->instance->bindings;
    Steps steps;
    memcpy(&steps, value, sizeof(steps));
    JSValue object = ensure_prototype(bindings)
                         ? JS_NewObjectProtoClass(ctx, bindings->iterator_prototype, bindings->iterator_class_id)
                         : JS_EXCEPTION;
    Iterator *iterator = JS_IsException(object) ? NULL : js_malloc(ctx, sizeof(Iterator));
    if (!iterator) {
        JS_FreeValue(ctx, object);
        if (steps.finish) {
            steps.finish(steps.state);
        }
        return JS_EXCEPTION;
    }
    TJSBoundObject *owner = encoder->owner;
    *iterator = (Iterator){.steps = steps, .type = type, .instance = encoder->instance, .label = encoder->label};
    iterator->owner_value = owner ? JS_DupValue(ctx, owner->value) : JS_UNDEFINED;
    tjs_list_init(&iterator->link);
    if (!steps.next || (owner && !owner->head.pointer)) {
        finish(iterator);
    }
    if (owner && owner->head.pointer) {
        iterator->owner = owner;
        tjs_list_append(&owner->iterators, &iterator->link);
    }
    JS_SetOpaque(object, iterator);
    return object;
}
