/* From a script's value to C: whatever has properties to read. */
#include "bindings/convert.h"
#include "runtime/engine_compat.h"
#include "runtime/entry.h"

/* How often the checks that cost something are made. */
enum {
    LEVELS_PER_CHECK = 16,
    STEPS_PER_CHECK = 8192
};

static JSValue do_nothing(JSContext *ctx, JSValueConst this_value, int argc, JSValueConst *argv) {
    (void)ctx, (void)this_value, (void)argc, (void)argv;
    return JS_UNDEFINED;
}

/* The engine checks its stack limit when it calls a function, and offers no other way to ask. */
int tjs_check_stack(TJSBindings *bindings) {
    if (!JS_IsObject(bindings->stack_probe)) {
        bindings->stack_probe = JS_NewCFunction(bindings->ctx, do_nothing, "", 0);
    }
    if (JS_IsException(bindings->stack_probe)) {
        return -1;
    }
    return JS_IsException(JS_Call(bindings->ctx, bindings->stack_probe, JS_UNDEFINED, 0, NULL)) ? -1 : 0;
}

/* True for the commonest numbers, which need no call. */
static inline bool decode_inline(const TJSGlueType *type, JSValueConst value, void *out) {
    if (type->kind == TJS_GLUE_I32 && JS_VALUE_GET_TAG(value) == JS_TAG_INT) {
        *(int32_t *)out = JS_VALUE_GET_INT(value);
        return true;
    }
    return type->kind == TJS_GLUE_F64 && tjs_glue_number(value, out);
}

static inline bool decode_value(TJSDecoder *decoder, const TJSGlueType *type, JSValueConst value, const TJSPlace *place,
                                void *out) {
    if (type->kind == TJS_GLUE_STRING && JS_IsString(value)) {
        return tjs_decode_string(decoder, value, out);
    }
    if (type->kind == TJS_GLUE_STRUCT && JS_GetClassID(value) == TJS_PLAIN_OBJECT_CLASS) {
        return tjs_decode_container(decoder, type, value, place, out);
    }
    return tjs_decode(decoder, type, value, place, out);
}

/* Takes `value`. */
static inline bool decode_member(TJSDecoder *decoder, const TJSGlueType *type, JSValue value, const TJSPlace *place,
                                 void *out) {
    if (decode_inline(type, value, out)) {
        return true;
    }
    bool is_decoded = !JS_IsException(value) && decode_value(decoder, type, value, place, out);
    JS_FreeValue(decoder->ctx, value);
    return is_decoded;
}

/* A value that shares its parts can be far larger than it looks. */
static bool count_steps(TJSDecoder *decoder, unsigned steps) {
    decoder->steps += steps;
    if (decoder->steps < STEPS_PER_CHECK) {
        return true;
    }
    decoder->steps = 0;
    return tjs_check_interrupt(decoder->instance->bindings->runtime) == 0;
}

static bool decode_struct(TJSDecoder *decoder, const TJSGlueType *type, JSValueConst value, TJSPlace *inner,
                          char *out) {
    for (uint32_t i = 0; i < type->count; i++) {
        const TJSGlueField *field = &type->fields[i];
        inner->key = decoder->instance->atoms[field->name];
        JSValue member = JS_GetProperty(decoder->ctx, value, inner->key);
        if (!decode_member(decoder, field->type, member, inner, out + field->offset)) {
            return false;
        }
    }
    return true;
}

TJS_OUT_OF_LINE static bool decode_tuple(TJSDecoder *decoder, const TJSGlueType *type, JSValueConst value,
                                         TJSPlace *inner, char *out) {
    int64_t length;
    if (JS_GetLength(decoder->ctx, value, &length) < 0) {
        return false;
    }
    if (length < type->detail || length > type->count) {
        return tjs_refuse(decoder, inner->outer, "TypeError", "must be %s, got %lld", type->expected,
                          (long long)length);
    }
    for (uint32_t i = 0; i < type->count; i++) {
        inner->index = i;
        JSValue item = i < length ? JS_GetPropertyUint32(decoder->ctx, value, i) : JS_UNDEFINED;
        if (!decode_member(decoder, type->fields[i].type, item, inner, out + type->fields[i].offset)) {
            return false;
        }
    }
    return true;
}

/* The items of a new sequence in `out`, or NULL with an exception pending. */
static char *start_sequence(TJSDecoder *decoder, size_t length, size_t item_size, void *out) {
    bool fits = item_size == 0 || length <= SIZE_MAX / item_size;
    TJSSequence sequence = {fits ? tjs_scope_alloc(decoder->scope, length * item_size) : NULL, length};
    if (!sequence.items) {
        tjs_decoder_out_of_memory(decoder);
    }
    memcpy(out, &sequence, sizeof(sequence));
    return sequence.items;
}

TJS_OUT_OF_LINE static bool decode_array(TJSDecoder *decoder, const TJSGlueType *type, JSValueConst value,
                                         TJSPlace *inner, void *out) {
    JSContext *ctx = decoder->ctx;
    int64_t length;
    if (JS_GetLength(ctx, value, &length) < 0) {
        return false;
    }
    if (length > TJS_MAX_ARRAY_LENGTH) {
        return tjs_refuse(decoder, inner->outer, "RangeError", "must have at most %d items, got %lld",
                          TJS_MAX_ARRAY_LENGTH, (long long)length);
    }
    const TJSGlueType *item = type->item;
    char *cursor = start_sequence(decoder, (size_t)length, item->size, out);
    if (!cursor) {
        return false;
    }
    for (uint32_t i = 0; i < length;) {
        uint32_t batch = length - i < STEPS_PER_CHECK ? (uint32_t)length - i : STEPS_PER_CHECK;
        if (!count_steps(decoder, batch)) {
            return false;
        }
        for (uint32_t end = i + batch; i < end; i++, cursor += item->size) {
            inner->index = i;
            if (!decode_member(decoder, item, JS_GetPropertyUint32(ctx, value, i), inner, cursor)) {
                return false;
            }
        }
    }
    return true;
}

TJS_OUT_OF_LINE static bool decode_record(TJSDecoder *decoder, const TJSGlueType *type, JSValueConst value,
                                          TJSPlace *inner, void *out) {
    JSContext *ctx = decoder->ctx;
    JSPropertyEnum *keys;
    uint32_t count;
    if (JS_GetOwnPropertyNames(ctx, &keys, &count, value, JS_GPN_STRING_MASK | JS_GPN_ENUM_ONLY) < 0) {
        return false;
    }
    char *entries = start_sequence(decoder, count, type->detail, out);
    bool is_decoded = entries && count_steps(decoder, count);
    for (uint32_t i = 0; i < count && is_decoded; i++) {
        char *entry = entries + (size_t)i * type->detail;
        inner->key = keys[i].atom;
        JSValue key = JS_AtomToString(ctx, inner->key);
        is_decoded =
            !JS_IsException(key) && tjs_decode_string(decoder, key, (void *)entry) &&
            decode_member(decoder, type->item, JS_GetProperty(ctx, value, inner->key), inner, entry + type->offset);
        JS_FreeValue(ctx, key);
    }
    JS_FreePropertyEnum(ctx, keys, count);
    return is_decoded;
}

/* The place nearest the root whose value is also one of the containers above it, or NULL. */
static const TJSPlace *find_cycle(const TJSPlace *inner) {
    const TJSPlace *found = NULL;
    for (const TJSPlace *step = inner; step->outer; step = step->outer) {
        for (const TJSPlace *above = step->outer; above; above = above->outer) {
            if (above->container && above->container == step->container) {
                found = step->outer;
                break;
            }
        }
    }
    return found;
}

/* Only depth shows a cycle to be a problem: a field that the type does not name is never followed. */
TJS_OUT_OF_LINE static bool check_depth(TJSDecoder *decoder, const TJSPlace *inner) {
    bool is_too_deep = decoder->depth > TJS_MAX_VALUE_DEPTH;
    bool repeats = false;
    for (const TJSPlace *above = inner->outer; above && !repeats; above = above->outer) {
        repeats = above->container == inner->container;
    }
    const TJSPlace *cycle = repeats || is_too_deep ? find_cycle(inner) : NULL;
    if (cycle) {
        return tjs_refuse(decoder, cycle, "TypeError", "is cyclic: it contains itself");
    }
    if (is_too_deep) {
        return tjs_refuse(decoder, inner->outer, "RangeError", "is nested more than %d levels deep",
                          TJS_MAX_VALUE_DEPTH);
    }
    return tjs_check_stack(decoder->instance->bindings) == 0;
}

bool tjs_decode_container(TJSDecoder *decoder, const TJSGlueType *type, JSValueConst value, const TJSPlace *place,
                          void *out) {
    TJSPlace inner = {.outer = place, .container = JS_VALUE_GET_PTR(value)};
    unsigned depth = ++decoder->depth;
    if ((depth % LEVELS_PER_CHECK == 0 || depth > TJS_MAX_VALUE_DEPTH) && !check_depth(decoder, &inner)) {
        return false;
    }
    bool is_decoded = count_steps(decoder, 1);
    if (type->kind == TJS_GLUE_STRUCT) {
        is_decoded = is_decoded && decode_struct(decoder, type, value, &inner, out);
    } else if (type->kind == TJS_GLUE_ARRAY) {
        is_decoded = is_decoded && decode_array(decoder, type, value, &inner, out);
    } else if (type->kind == TJS_GLUE_TUPLE) {
        is_decoded = is_decoded && decode_tuple(decoder, type, value, &inner, out);
    } else {
        is_decoded = is_decoded && decode_record(decoder, type, value, &inner, out);
    }
    decoder->depth--;
    return is_decoded;
}

TJS_OUT_OF_LINE static bool decode_rest(TJSDecoder *decoder, const TJSGlueType *item, uint32_t count,
                                        JSValueConst *argv, const TJSPlace *place, void *out) {
    char *items = start_sequence(decoder, count, item->size, out);
    for (uint32_t i = 0; items && i < count; i++) {
        TJSPlace inner = {.outer = place, .index = i};
        if (!tjs_decode(decoder, item, argv[i], &inner, items + (size_t)i * item->size)) {
            return false;
        }
    }
    return items != NULL;
}

bool tjs_decode_arguments(TJSDecoder *decoder, const TJSGlueType *parameters, int argc, JSValueConst *argv, void *out) {
    uint32_t given = (uint32_t)argc;
    for (uint32_t i = 0; i < parameters->count; i++) {
        const TJSGlueField *field = &parameters->fields[i];
        TJSPlace place = {.key = decoder->instance->atoms[field->name]};
        char *slot = (char *)out + field->offset;
        if (i + 1 == parameters->count && (parameters->flags & TJS_GLUE_HAS_REST)) {
            return i < given ? decode_rest(decoder, field->type->item, given - i, argv + i, &place, slot)
                             : decode_rest(decoder, field->type->item, 0, NULL, &place, slot);
        }
        JSValueConst value = i < given ? argv[i] : JS_UNDEFINED;
        if (!decode_inline(field->type, value, slot) && !decode_value(decoder, field->type, value, &place, slot)) {
            return false;
        }
    }
    return true;
}
