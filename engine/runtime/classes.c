/*
 * Class ids for the library's own classes.
 *
 * The engine numbers classes for each runtime, while hosts keep an id in a static and register it in every runtime
 * that they make. So every runtime sets the same block of ids aside before the host can ask for one. Ours come from the
 * top of that block, since a host that also uses the bare engine has got ids from the bottom there.
 */
#include "runtime/state.h"

#define RESERVED_COUNT 64

void tjs_classes_reserve(TJSRuntime *runtime) {
    for (int i = 0; i < RESERVED_COUNT; i++) {
        runtime->next_class_id = JS_NewClassID(runtime->engine, &(JSClassID){0});
    }
}

JSClassID tjs_new_class(TJSRuntime *runtime, const JSClassDef *definition) {
    JSClassID id = runtime->next_class_id;
    bool is_reserved = !JS_IsRegisteredClass(runtime->engine, id);
    while (JS_IsRegisteredClass(runtime->engine, id)) {
        id = JS_NewClassID(runtime->engine, &(JSClassID){0});
    }
    if (JS_NewClass(runtime->engine, id, definition) < 0) {
        return JS_INVALID_CLASS_ID;
    }
    runtime->next_class_id -= is_reserved;
    return id;
}
