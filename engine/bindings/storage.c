#include "bindings/storage.h"

#include "bindings/buffer.h"
#include "bindings/channel.h"
#include "bindings/object.h"
#include "bindings/walk.h"

#include <stdlib.h>

/* ---- Discarding ---- */

typedef struct Discarder {
    TJSWalker walker;
    TJSBindings *bindings;
    JSRuntime *engine;
    size_t taken;
} Discarder;

static void discard_one(TJSWalker *walker, const TJSGlueType *type, void *value) {
    Discarder *discarder = (Discarder *)walker;
    if ((type->kind == TJS_GLUE_BUFFER || type->kind == TJS_GLUE_VALUE) && discarder->taken) {
        discarder->taken--;
    } else if (type->kind == TJS_GLUE_BUFFER) {
        tjs_buffer_release(tjs_load_buffer(value));
    } else if (type->kind == TJS_GLUE_VALUE && discarder->engine) {
        JS_FreeValueRT(discarder->engine, *(JSValue *)value);
    } else if (type->kind == TJS_GLUE_OBJECT && discarder->bindings) {
        tjs_object_abandon(discarder->bindings, type, tjs_load_pointer(value));
    }
}

void tjs_discard(TJSBindings *bindings, JSRuntime *engine, const TJSGlueType *type, const void *value, size_t taken) {
    Discarder discarder = {{.visit = discard_one}, bindings, engine, taken};
    if (bindings) {
        tjs_finalizers_postpone(bindings);
    }
    tjs_walk(&discarder.walker, type, (void *)value);
    tjs_walker_free(&discarder.walker);
    if (bindings) {
        tjs_finalizers_resume(bindings);
    }
}

/* ---- Copying: one walk measures, and a second, which cannot fail, fills a single block ---- */

/* An object or a callback in a copy. */
typedef struct Mention {
    TJSPointerEntry entry;
    struct Mention *next;
    const TJSGlueClass *object_class; /* NULL for a callback */
    void *slot;
    bool is_dead;
} Mention;

struct TJSStorage {
    TJSChannel *channel; /* until it is opened */
    Mention *mentions;
    alignas(max_align_t) char bytes[];
};

typedef struct Copier {
    TJSWalker walker;
    TJSStorage *storage; /* NULL while measuring */
    size_t size;
} Copier;

static void *reserve(Copier *copier, size_t count, size_t size) {
    const size_t limit = SIZE_MAX / 4;
    void *memory = copier->storage ? copier->storage->bytes + copier->size : NULL;
    bool fits = copier->size < limit && (size == 0 || count < limit / size);
    copier->size = fits ? copier->size + tjs_align(count * size + 1) : limit;
    return memory;
}

/* Points `slot` at a copy of what it points to, with a NUL behind it. */
static void relocate(Copier *copier, void *slot, size_t count, size_t size) {
    const void *source = tjs_load_pointer(slot);
    char *copy = source ? reserve(copier, count, size) : NULL;
    if (copy) {
        memcpy(copy, source, count * size);
        copy[count * size] = '\0';
        tjs_store_pointer(slot, copy);
    }
}

static void mention(Copier *copier, const TJSGlueType *type, void *slot) {
    void *pointer = tjs_load_pointer(slot);
    Mention *added = pointer ? reserve(copier, 1, sizeof(Mention)) : NULL;
    if (!added) {
        return;
    }
    TJSStorage *storage = copier->storage;
    *added = (Mention){.next = storage->mentions, .object_class = type->object_class, .slot = slot};
    storage->mentions = added;
    if (type->kind == TJS_GLUE_CALLBACK) {
        (void)TJS_RetainCallback(pointer);
        return;
    }
    uv_mutex_lock(&storage->channel->lock);
    tjs_pointer_map_add(&storage->channel->mentions, &added->entry, pointer);
    atomic_fetch_add(&storage->channel->mention_count, 1);
    uv_mutex_unlock(&storage->channel->lock);
}

static void copy_one(TJSWalker *walker, const TJSGlueType *type, void *value) {
    Copier *copier = (Copier *)walker;
    if (type->kind == TJS_GLUE_STRING) {
        relocate(copier, value, ((TJSString *)value)->length, 1);
    } else if (type->kind == TJS_GLUE_BUFFER && !tjs_load_buffer(value).release) {
        relocate(copier, value, tjs_buffer_size(type, tjs_load_buffer(value)), 1);
    } else if (type->kind == TJS_GLUE_BOX) {
        relocate(copier, value, 1, type->item->size);
    } else if (type->kind == TJS_GLUE_ARRAY || type->kind == TJS_GLUE_RECORD) {
        relocate(copier, value, tjs_load_sequence(value).length, tjs_item_size(type));
    } else if (type->kind == TJS_GLUE_OBJECT || type->kind == TJS_GLUE_CALLBACK) {
        mention(copier, type, value);
    }
}

TJSStorage *tjs_storage_new(TJSChannel *channel, const TJSGlueType *type, const void *value, TJSFailure **failure) {
    Copier copier = {{.visit = copy_one}, NULL, tjs_align(type->size)};
    tjs_walk(&copier.walker, type, (void *)value);
    bool fits = !copier.walker.is_too_deep && !copier.walker.is_out_of_memory && copier.size < SIZE_MAX / 4;
    TJSStorage *storage = fits ? malloc(sizeof(TJSStorage) + copier.size) : NULL;
    if (!storage) {
        tjs_walker_free(&copier.walker);
        *failure = copier.walker.is_too_deep ? tjs_failure_too_deep() : tjs_failure_out_of_memory();
        return NULL;
    }
    storage->channel = channel;
    storage->mentions = NULL;
    if (type->size) {
        memcpy(storage->bytes, value, type->size);
    }
    copier.storage = storage;
    copier.size = tjs_align(type->size);
    tjs_walk(&copier.walker, type, storage->bytes);
    tjs_walker_free(&copier.walker);
    return storage;
}

const void *tjs_storage_open(TJSStorage *storage) {
    TJSChannel *channel = storage->channel;
    storage->channel = NULL;
    if (!channel || !storage->mentions) {
        return storage->bytes;
    }
    uv_mutex_lock(&channel->lock);
    for (Mention *each = storage->mentions; each; each = each->next) {
        if (each->is_dead) {
            tjs_store_pointer(each->slot, &tjs_dead_object);
        } else if (each->object_class) {
            tjs_pointer_map_remove(&channel->mentions, &each->entry);
            atomic_fetch_sub(&channel->mention_count, 1);
        }
    }
    uv_mutex_unlock(&channel->lock);
    return storage->bytes;
}

void tjs_storage_forget(TJSChannel *channel, const TJSGlueClass *object_class, void *pointer) {
    if (!channel || atomic_load(&channel->mention_count) == 0) {
        return;
    }
    uv_mutex_lock(&channel->lock);
    TJSPointerEntry *entry = tjs_pointer_map_find(&channel->mentions, pointer, NULL);
    while (entry) {
        Mention *found = (Mention *)entry;
        entry = tjs_pointer_map_find(&channel->mentions, pointer, entry);
        if (tjs_class_root(found->object_class) == tjs_class_root(object_class)) {
            found->is_dead = true;
            tjs_pointer_map_remove(&channel->mentions, &found->entry);
            atomic_fetch_sub(&channel->mention_count, 1);
        }
    }
    uv_mutex_unlock(&channel->lock);
}

void TJS_FreeStorage(TJSStorage *storage) {
    if (!storage) {
        return;
    }
    tjs_storage_open(storage);
    for (const Mention *each = storage->mentions; each; each = each->next) {
        if (!each->object_class) {
            TJS_ReleaseCallback(tjs_load_pointer(each->slot));
        }
    }
    free(storage);
}
