/* The life of a callback. */
#include "bindings/callback.h"

#include "bindings/channel.h"
#include "bindings/failure.h"
#include "bindings/object.h"
#include "runtime/entry.h"

#include <stdlib.h>

typedef struct HeldCallback {
    TJSCleanup cleanup;
    TJSCallback *callback;
    const void *owner; /* that had no script object yet */
} HeldCallback;

/* An object that the host owns must not lose its callbacks only because scripts forgot it. */
static void update_owner_hold(TJSCallback *callback) {
    const TJSBoundObject *owner = callback->owner;
    bool should_hold = owner && (callback->keeps_alive || !owner->head.object_class->finalize);
    if (!owner || should_hold == callback->holds_owner) {
        return;
    }
    callback->holds_owner = should_hold;
    if (should_hold) {
        JS_DupValueRT(callback->bindings->engine, owner->value);
    } else {
        JS_FreeValueRT(callback->bindings->engine, owner->value);
    }
}

/* Leaves a handle whose calls do nothing. */
static void drop_function(TJSCallback *callback) {
    JSValue function = callback->function;
    if (JS_IsUndefined(function)) {
        return;
    }
    const TJSBindings *bindings = callback->bindings;
    JSValue held_owner = callback->holds_owner ? callback->owner->value : JS_UNDEFINED;
    callback->function = JS_UNDEFINED;
    callback->owner = NULL;
    tjs_list_remove(&callback->link);
    tjs_list_remove(&callback->owner_link);
    tjs_origin_release(callback->origin);
    if (callback->keeps_alive) {
        TJS_Unref(bindings->runtime);
    }
    if (callback->result) {
        callback->result->callback = NULL;
        callback->result = NULL;
    }
    /* Last, as these can run finalizers. */
    JS_FreeValueRT(bindings->engine, function);
    JS_FreeValueRT(bindings->engine, held_owner);
}

static void destroy(TJSCallback *callback) {
    drop_function(callback);
    tjs_channel_release(callback->channel);
    free(callback);
}

static TJSCallback *new_callback(TJSBindings *bindings, JSValueConst function) {
    TJSChannel *channel = bindings->is_closing ? NULL : tjs_channel(bindings);
    TJSCallback *callback = channel ? calloc(1, sizeof(TJSCallback)) : NULL;
    if (!callback) {
        return NULL;
    }
    atomic_init(&callback->references, 1);
    callback->channel = tjs_channel_retain(channel);
    callback->bindings = bindings;
    callback->function = JS_DupValue(bindings->ctx, function);
    tjs_list_init(&callback->owner_link);
    if (!JS_IsUndefined(function)) {
        callback->origin = tjs_origin_current(bindings->runtime);
        tjs_list_append(&bindings->callbacks, &callback->link);
    }
    return callback;
}

TJSCallback *TJS_RetainCallback(TJSCallback *callback) {
    if (callback) {
        atomic_fetch_add(&callback->references, 1);
    }
    return callback;
}

void tjs_callback_drop(TJSCallback *callback) {
    if (atomic_fetch_sub(&callback->references, 1) == 1) {
        destroy(callback);
    }
}

void TJS_ReleaseCallback(TJSCallback *callback) {
    if (!callback || atomic_fetch_sub(&callback->references, 1) > 1) {
        return;
    }
    TJSChannel *channel = callback->channel;
    uv_mutex_lock(&channel->lock);
    bool is_closed = !channel->bindings;
    if (!is_closed) {
        callback->next_released = atomic_exchange(&channel->released, callback);
        channel->is_sweep_sent = channel->is_sweep_sent || tjs_channel_send_locked(channel, &channel->sweep);
    }
    uv_mutex_unlock(&channel->lock);
    if (is_closed) {
        destroy(callback);
    }
}

void tjs_callbacks_sweep(TJSChannel *channel) {
    if (!atomic_load_explicit(&channel->released, memory_order_relaxed)) {
        return;
    }
    uv_mutex_lock(&channel->lock);
    TJSCallback *callback = atomic_exchange(&channel->released, NULL);
    uv_mutex_unlock(&channel->lock);
    while (callback) {
        TJSCallback *next = callback->next_released;
        destroy(callback);
        callback = next;
    }
}

static bool attach(TJSCallback *callback, const void *pointer) {
    if (JS_IsUndefined(callback->function)) {
        return true;
    }
    TJSBoundObject *owner = tjs_object_find(callback->bindings, NULL, pointer);
    if (!owner || JS_IsUndefined(owner->value)) {
        return false;
    }
    callback->owner = owner;
    tjs_list_append(&owner->callbacks, &callback->owner_link);
    update_owner_hold(callback);
    return true;
}

static void release_held(TJSBindings *bindings, TJSCleanup *cleanup) {
    const HeldCallback *held = (HeldCallback *)cleanup;
    if (!bindings) {
        TJS_ReleaseCallback(held->callback);
        return;
    }
    if (held->owner) {
        attach(held->callback, held->owner);
    }
    tjs_callback_drop(held->callback);
}

/* Takes a reference, and keeps it until the scope ends. */
static bool hold(TJSScope *scope, TJSCallback *callback, const void *owner) {
    HeldCallback *held = scope ? tjs_scope_add(scope, &scope->host_cleanups, sizeof(HeldCallback), release_held) : NULL;
    if (!held) {
        tjs_callback_drop(callback);
        return false;
    }
    held->callback = callback;
    held->owner = owner;
    return true;
}

bool tjs_decode_callback(TJSDecoder *decoder, JSValueConst value, const TJSPlace *place, void *out) {
    if (!JS_IsFunction(decoder->ctx, value)) {
        return tjs_wrong_type(decoder, place, "a function", value);
    }
    TJSCallback *callback = new_callback(decoder->scope->bindings, value);
    tjs_store_pointer(out, callback);
    return (callback && hold(decoder->scope, callback, NULL)) || tjs_decoder_out_of_memory(decoder);
}

TJSCallback *TJS_AttachCallback(TJSCall *call, TJSCallback *callback, const void *owner) {
    if (!callback) {
        return NULL;
    }
    TJSCallback *attached = new_callback(tjs_call_instance(call)->bindings, callback->function);
    if (!attached) {
        TJS_FailOutOfMemory(call);
        return NULL;
    }
    if (!attach(attached, owner) && !hold(tjs_call_scope(call), TJS_RetainCallback(attached), owner)) {
        tjs_callback_drop(attached); /* NOLINT(clang-analyzer-unix.Malloc): hold() dropped the other reference */
        TJS_FailOutOfMemory(call);
        return NULL;
    }
    return attached;
}

void TJS_SetCallbackKeepAlive(TJSCallback *callback, bool keep_alive) {
    if (!callback || JS_IsUndefined(callback->function) || callback->keeps_alive == keep_alive) {
        return;
    }
    callback->keeps_alive = keep_alive;
    if (keep_alive) {
        TJS_Ref(callback->bindings->runtime);
    } else {
        TJS_Unref(callback->bindings->runtime);
    }
    update_owner_hold(callback);
}

bool TJS_IsSameCallback(const TJSCallback *first, const TJSCallback *second) {
    return first == second || (first && second && JS_IsObject(first->function) && JS_IsObject(second->function) &&
                               JS_VALUE_GET_PTR(first->function) == JS_VALUE_GET_PTR(second->function));
}

void tjs_callbacks_mark(TJSBoundObject *owner, JSRuntime *engine, JS_MarkFunc *mark) {
    for (TJSLink *link = owner->callbacks.next; link != &owner->callbacks; link = link->next) {
        JS_MarkValue(engine, TJS_CONTAINER_OF(link, TJSCallback, owner_link)->function, mark);
    }
}

void tjs_callbacks_detach(TJSBoundObject *owner) {
    while (!tjs_list_is_empty(&owner->callbacks)) {
        drop_function(TJS_CONTAINER_OF(owner->callbacks.next, TJSCallback, owner_link));
    }
}

void tjs_callbacks_close(TJSBindings *bindings) {
    while (!tjs_list_is_empty(&bindings->callbacks)) {
        drop_function(TJS_CONTAINER_OF(bindings->callbacks.next, TJSCallback, link));
    }
}
