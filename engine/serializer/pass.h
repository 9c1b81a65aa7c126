/* What writing and reading have in common: the numbered values and keys, and the checks of the runtime's limits. */
#ifndef TJS_SERIALIZER_PASS_H
#define TJS_SERIALIZER_PASS_H

#include "base/buffer.h"
#include "bindings/convert.h"
#include "runtime/entry.h"

enum {
    TJS_PASS_LEVELS_PER_CHECK = 16,
    TJS_PASS_STEPS_PER_CHECK = 4096,
    TJS_PASS_BYTES_PER_STEP = 64
};

/* One walk over a value. It holds what it has numbered, so that no address or atom is used again meanwhile. */
typedef struct TJSPass {
    TJSBindings *bindings;
    JSContext *ctx;
    TJSBuffer values; /* of JSValue, by number */
    TJSBuffer keys;   /* of JSAtom, by number */
    unsigned depth;   /* of the objects that are open */
    size_t steps;     /* since the deadline was last checked */
} TJSPass;

/* Each function here that returns false has thrown. */
bool tjs_pass_begin(TJSPass *pass, TJSRuntime *runtime);
void tjs_pass_end(TJSPass *pass);

/* Makes room for `extra` more bytes in a buffer of the engine's heap. */
bool tjs_pass_grow(TJSPass *pass, TJSBuffer *buffer, size_t extra);

static inline bool tjs_pass_append(TJSPass *pass, TJSBuffer *buffer, const void *bytes, size_t size) {
    if (size > buffer->capacity - buffer->size && !tjs_pass_grow(pass, buffer, size)) {
        return false;
    }
    memcpy(buffer->data + buffer->size, bytes, size);
    buffer->size += size;
    return true;
}

static inline JSValue *tjs_pass_values(const TJSPass *pass) {
    return (JSValue *)pass->values.data;
}

static inline size_t tjs_pass_value_count(const TJSPass *pass) {
    return pass->values.size / sizeof(JSValue);
}

static inline JSAtom *tjs_pass_keys(const TJSPass *pass) {
    return (JSAtom *)pass->keys.data;
}

static inline size_t tjs_pass_key_count(const TJSPass *pass) {
    return pass->keys.size / sizeof(JSAtom);
}

/* Both give it the next number, and take a reference of their own. */
static inline bool tjs_pass_add_value(TJSPass *pass, JSValueConst value) {
    if (!tjs_pass_append(pass, &pass->values, &value, sizeof value)) {
        return false;
    }
    JS_DupValue(pass->ctx, value);
    return true;
}

static inline bool tjs_pass_add_key(TJSPass *pass, JSAtom key) {
    if (!tjs_pass_append(pass, &pass->keys, &key, sizeof key)) {
        return false;
    }
    JS_DupAtom(pass->ctx, key);
    return true;
}

/* Counts work, and now and then looks for a deadline or an interrupt. */
static inline bool tjs_pass_step(TJSPass *pass, size_t steps) {
    pass->steps += steps;
    if (pass->steps < TJS_PASS_STEPS_PER_CHECK) {
        return true;
    }
    pass->steps = 0;
    return tjs_check_interrupt(pass->bindings->runtime) == 0;
}

/* Opens an object, if the stack has room. Closing it is `depth--`. */
static inline bool tjs_pass_descend(TJSPass *pass) {
    return ++pass->depth % TJS_PASS_LEVELS_PER_CHECK != 0 || tjs_check_stack(pass->bindings) == 0;
}

#endif
