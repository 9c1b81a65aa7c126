#include "bindings/storage.h"

#include "bindings/buffer.h"
#include "bindings/channel.h"
#include "bindings/object.h"

#include <stdlib.h>

/* ---- Walking ---- */

typedef struct Walker Walker;

/* Sees a value before its parts, and so may move them. */
struct Walker {
    void (*visit)(Walker *walker, const TJSGlueType *type, void *value);
    unsigned depth;
    bool is_too_deep;
};

static void walk(Walker *walker, const TJSGlueType *type, char *value);

static size_t item_size(const TJSGlueType *type) {
    return type->kind == TJS_GLUE_RECORD ? type->detail : type->item->size;
}

static void walk_container(Walker *walker, const TJSGlueType *type, char *value) {
    static const TJSGlueType key_type = {.kind = TJS_GLUE_STRING, .size = sizeof(TJSString)};
    if (type->kind == TJS_GLUE_STRUCT || type->kind == TJS_GLUE_TUPLE) {
        for (uint32_t i = 0; i < type->count; i++) {
            walk(walker, type->fields[i].type, value + type->fields[i].offset);
        }
        return;
    }
    TJSSequence sequence = tjs_load_sequence(value);
    bool is_record = type->kind == TJS_GLUE_RECORD;
    if (!sequence.items || (!is_record && (type->item->flags & TJS_GLUE_IS_PLAIN))) {
        return;
    }
    for (size_t i = 0; i < sequence.length && !walker->is_too_deep; i++) {
        char *item = sequence.items + i * item_size(type);
        if (is_record) {
            walk(walker, &key_type, item);
        }
        walk(walker, type->item, item + type->offset);
    }
}

/* The one part of a value that is not a container, or NULL. */
static char *find_part(const TJSGlueType **type, char *value) {
    const TJSGlueType *outer = *type;
    if (outer->kind == TJS_GLUE_UNION) {
        uint32_t index = (uint32_t)tjs_load_int(value);
        *type = index < outer->count ? outer->fields[index].type : NULL;
        return index < outer->count ? value + outer->fields[index].offset : NULL;
    }
    *type = outer->item;
    if (outer->kind == TJS_GLUE_OPTIONAL) {
        return tjs_optional_item(outer, value);
    }
    return outer->kind == TJS_GLUE_BOX ? tjs_load_pointer(value) : NULL;
}

static void walk(Walker *walker, const TJSGlueType *type, char *value) {
    while (value && !(type->flags & TJS_GLUE_IS_PLAIN) && !walker->is_too_deep) {
        walker->visit(walker, type, value);
        if (type->kind >= TJS_GLUE_ARRAY && type->kind <= TJS_GLUE_TUPLE) {
            walker->is_too_deep = ++walker->depth > TJS_MAX_VALUE_DEPTH + 1;
            walk_container(walker, type, value);
            walker->depth--;
            return;
        }
        value = find_part(&type, value);
    }
}

/* ---- Discarding ---- */

typedef struct Discarder {
    Walker walker;
    TJSBindings *bindings;
    JSRuntime *engine;
    size_t taken;
} Discarder;

static void discard_one(Walker *walker, const TJSGlueType *type, void *value) {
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
    walk(&discarder.walker, type, (char *)value);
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
    Walker walker;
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

static void copy_one(Walker *walker, const TJSGlueType *type, void *value) {
    Copier *copier = (Copier *)walker;
    if (type->kind == TJS_GLUE_STRING) {
        relocate(copier, value, ((TJSString *)value)->length, 1);
    } else if (type->kind == TJS_GLUE_BUFFER && !tjs_load_buffer(value).release) {
        relocate(copier, value, tjs_buffer_size(type, tjs_load_buffer(value)), 1);
    } else if (type->kind == TJS_GLUE_BOX) {
        relocate(copier, value, 1, type->item->size);
    } else if (type->kind == TJS_GLUE_ARRAY || type->kind == TJS_GLUE_RECORD) {
        relocate(copier, value, tjs_load_sequence(value).length, item_size(type));
    } else if (type->kind == TJS_GLUE_OBJECT || type->kind == TJS_GLUE_CALLBACK) {
        mention(copier, type, value);
    }
}

TJSStorage *tjs_storage_new(TJSChannel *channel, const TJSGlueType *type, const void *value, TJSFailure **failure) {
    Copier copier = {{.visit = copy_one}, NULL, tjs_align(type->size)};
    walk(&copier.walker, type, (char *)value);
    bool fits = !copier.walker.is_too_deep && copier.size < SIZE_MAX / 4;
    TJSStorage *storage = fits ? malloc(sizeof(TJSStorage) + copier.size) : NULL;
    if (!storage) {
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
    walk(&copier.walker, type, storage->bytes);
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
