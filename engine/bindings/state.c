#include "bindings/state.h"

#include "bindings/callback.h"
#include "bindings/channel.h"
#include "bindings/iterator.h"
#include "bindings/object.h"
#include "bindings/promise.h"
#include "runtime/entry.h"

#include <stdlib.h>

static bool add_class(TJSRuntime *runtime, JSClassID *id, const JSClassDef *definition) {
    *id = tjs_new_class(runtime, definition);
    return *id != JS_INVALID_CLASS_ID;
}

static void expire_loose_results(TJSRuntime *runtime, TJSTask *task) {
    (void)runtime;
    tjs_results_free(&TJS_CONTAINER_OF(task, TJSBindings, loose_results_expiry)->loose_results);
}

static bool init_bindings(TJSRuntime *runtime, void *state) {
    static const JSClassDef handle_class = {.class_name = "Object"};
    TJSBindings *bindings = state;
    bindings->runtime = runtime;
    bindings->ctx = TJS_GetJSContext(runtime);
    bindings->engine = JS_GetRuntime(bindings->ctx);
    bindings->current_call = tjs_current_call(runtime);
    bindings->iterator_prototype = JS_UNDEFINED;
    bindings->stack_probe = JS_UNDEFINED;
    tjs_list_init(&bindings->instances);
    tjs_list_init(&bindings->callbacks);
    tjs_list_init(&bindings->promises);
    tjs_list_init(&bindings->loose_results);
    tjs_list_init(&bindings->postponed_objects);
    tjs_list_init(&bindings->wrapped_objects);
    tjs_task_init(&bindings->loose_results_expiry, expire_loose_results);
    return add_class(runtime, &bindings->object_class_id, &tjs_object_class) &&
           add_class(runtime, &bindings->iterator_class_id, &tjs_iterator_class) &&
           add_class(runtime, &bindings->handle_class_id, &handle_class);
}

static void cancel_bindings(TJSRuntime *runtime, void *state, const TJSOrigin *origin) {
    (void)runtime;
    tjs_promises_cancel(state, origin);
}

static void close_instance(JSContext *ctx, TJSInstance *instance) {
    JS_FreeValue(ctx, instance->exports);
    for (uint32_t i = 0; i < instance->module->class_count; i++) {
        JS_FreeValue(ctx, instance->classes[i].prototype);
        JS_FreeValue(ctx, instance->classes[i].constructor);
        JS_FreeValue(ctx, instance->classes[i].sample);
    }
    for (uint32_t i = 0; i < instance->module->struct_count; i++) {
        JS_FreeValue(ctx, instance->structs[i].samples);
    }
    for (uint32_t i = 0; i < instance->atom_count; i++) {
        JS_FreeAtom(ctx, instance->atoms[i]);
    }
}

static void close_bindings(TJSRuntime *runtime, void *state) {
    TJSBindings *bindings = state;
    bindings->is_closing = true;
    if (bindings->channel) {
        tjs_promises_cancel_all(bindings);
        tjs_channel_begin_closing(bindings->channel);
        tjs_close_thread_pool(runtime);
        tjs_results_free(&bindings->loose_results);
        tjs_promises_close(bindings);
        tjs_callbacks_close(bindings);
        tjs_channel_close(bindings->channel);
        tjs_callbacks_sweep(bindings->channel);
    }
    tjs_objects_close(bindings);
    for (TJSLink *link = bindings->instances.next; link != &bindings->instances; link = link->next) {
        close_instance(bindings->ctx, TJS_CONTAINER_OF(link, TJSInstance, link));
    }
    JS_FreeValue(bindings->ctx, bindings->iterator_prototype);
    JS_FreeValue(bindings->ctx, bindings->stack_probe);
}

static void destroy_bindings(void *state) {
    TJSBindings *bindings = state;
    TJSLink *link;
    while ((link = tjs_list_shift(&bindings->instances))) {
        TJSInstance *instance = TJS_CONTAINER_OF(link, TJSInstance, link);
        free(instance->classes);
        free(instance->structs);
        free(instance);
    }
    free(bindings->spare_object);
    tjs_pointer_map_free(&bindings->objects);
    tjs_channel_release(bindings->channel);
}

static const TJSPartType bindings_part = {
    .size = sizeof(TJSBindings),
    .init = init_bindings,
    .cancel = cancel_bindings,
    .close = close_bindings,
    .destroy = destroy_bindings,
};

TJSBindings *tjs_bindings(TJSRuntime *runtime) {
    TJSBindings *bindings = tjs_part(runtime, &bindings_part);
    if (!bindings) {
        JS_ThrowOutOfMemory(TJS_GetJSContext(runtime));
    }
    return bindings;
}

TJSBindings *tjs_find_bindings(TJSRuntime *runtime) {
    return tjs_find_part(runtime, &bindings_part);
}

TJSInstance *tjs_instance(TJSBindings *bindings, const TJSGlueModule *module) {
    for (TJSLink *link = bindings->instances.next; link != &bindings->instances; link = link->next) {
        TJSInstance *instance = TJS_CONTAINER_OF(link, TJSInstance, link);
        if (instance->module == module) {
            return instance;
        }
    }
    TJSInstance *instance = calloc(1, sizeof(TJSInstance) + module->name_count * sizeof(JSAtom));
    TJSClassValues *classes = calloc(module->class_count + 1, sizeof(TJSClassValues));
    TJSStructUse *structs = calloc(module->struct_count + 1, sizeof(TJSStructUse));
    if (!instance || !classes || !structs) {
        free(instance);
        free(classes);
        free(structs);
        return NULL;
    }
    for (uint32_t i = 0; i < module->class_count; i++) {
        classes[i] = (TJSClassValues){JS_UNDEFINED, JS_UNDEFINED, JS_UNDEFINED};
    }
    for (uint32_t i = 0; i < module->struct_count; i++) {
        structs[i].samples = JS_UNDEFINED;
    }
    instance->head = (TJSGlueInstance){bindings->current_call, bindings->object_class_id};
    instance->bindings = bindings;
    instance->module = module;
    instance->exports = JS_UNDEFINED;
    instance->classes = classes;
    instance->structs = structs;
    tjs_list_append(&bindings->instances, &instance->link);
    return instance;
}

TJSInstance *tjs_ready_instance(TJSBindings *bindings, const TJSGlueModule *module) {
    JSContext *ctx = bindings->ctx;
    if (module->version != TJS_GLUE_VERSION) {
        JS_ThrowTypeError(ctx, "these bindings were generated for another version of libtxiki: generate them again");
        return NULL;
    }
    TJSInstance *instance = tjs_instance(bindings, module);
    if (!instance) {
        JS_ThrowOutOfMemory(ctx);
        return NULL;
    }
    while (instance->atom_count < module->name_count) {
        TJSString name = module->names[instance->atom_count];
        JSValue text = JS_NewStringLen(ctx, name.data, name.length);
        JSAtom atom = JS_IsException(text) ? JS_ATOM_NULL : JS_ValueToAtom(ctx, text);
        JS_FreeValue(ctx, text);
        if (atom == JS_ATOM_NULL) {
            JS_ThrowOutOfMemory(ctx);
            return NULL;
        }
        instance->atoms[instance->atom_count++] = atom;
    }
    return instance;
}

JSValue tjs_global_member(JSContext *ctx, const char *global_name, const char *member_name) {
    JSValue global = JS_GetGlobalObject(ctx);
    JSValue holder = JS_GetPropertyStr(ctx, global, global_name);
    JSValue member = JS_IsException(holder) ? JS_EXCEPTION : JS_GetPropertyStr(ctx, holder, member_name);
    JS_FreeValue(ctx, holder);
    JS_FreeValue(ctx, global);
    return member;
}
