/* What differs between the versions of quickjs-ng that the library builds with. */
#ifndef TJS_RUNTIME_ENGINE_COMPAT_H
#define TJS_RUNTIME_ENGINE_COMPAT_H

#include <quickjs.h>

#include <stdlib.h>
#include <string.h>

/* The class id of ordinary objects: the first, in every version. */
#define TJS_PLAIN_OBJECT_CLASS 1

/* JS_SetPrototype() leaks `prototype` when it has no memory to copy the object's shape, so NULL goes first. */
static inline int tjs_set_prototype(JSContext *ctx, JSValueConst object, JSValueConst prototype) {
    return JS_SetPrototype(ctx, object, JS_NULL) < 0 ? -1 : JS_SetPrototype(ctx, object, prototype);
}

/* Memory that an ArrayBuffer uses without a copy. Embed it in whatever `release` needs. */
typedef struct TJSExternalMemory {
    uint8_t *data;
    size_t size;
    void (*release)(struct TJSExternalMemory *memory);
} TJSExternalMemory;

#if QJS_VERSION_MAJOR == 0 && QJS_VERSION_MINOR < 16

static inline void tjs_external_memory_free(JSRuntime *engine, void *opaque, void *data) {
    (void)engine;
    TJSExternalMemory *memory = opaque;
    if (data) { /* NULL: detached, and so released, before */
        memory->release(memory);
    }
}

/* `data` is not NULL. On JS_EXCEPTION the memory is still the caller's. */
static inline JSValue tjs_new_external_buffer(JSContext *ctx, TJSExternalMemory *memory) {
    return JS_NewArrayBuffer(ctx, memory->data, memory->size, tjs_external_memory_free, memory, false);
}

#else

/* A transfer to another length moves the bytes to the engine's heap. `memory` stays whole until the buffer goes. */
static inline void *tjs_external_memory_resize(JSRuntime *engine, void *opaque, void *data, size_t size) {
    TJSExternalMemory *memory = opaque;
    bool has_moved = data != memory->data;
    if (size == 0) {
        if (data) {
            js_free_rt(engine, has_moved ? data : NULL);
            memory->release(memory);
        }
        return NULL;
    }
    if (has_moved) {
        return js_realloc_rt(engine, data, size);
    }
    void *moved = js_malloc_rt(engine, size);
    return moved ? memcpy(moved, data, size < memory->size ? size : memory->size) : NULL;
}

static inline JSValue tjs_new_external_buffer(JSContext *ctx, TJSExternalMemory *memory) {
    return JS_NewArrayBuffer(ctx, memory->data, memory->size, 0, tjs_external_memory_resize, memory, false);
}

#endif

#endif
