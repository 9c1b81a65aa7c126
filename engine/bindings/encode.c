/* From C to a script's value. It visits values in the order of tjs_discard(), which clears up after a failure. */
#include "bindings/buffer.h"
#include "bindings/callback.h"
#include "bindings/convert.h"
#include "bindings/iterator.h"
#include "bindings/object.h"
#include "bindings/storage.h"

#include <stdlib.h>

enum {
    LEVELS_PER_CHECK = 16,
    VALUES_ON_STACK = 24,
    OFTEN = 16,
    MOST_SHAPE_SAMPLES = 24
};

static JSValue encode(TJSEncoder *encoder, const TJSGlueType *type, const void *value);

static JSValue invalid(const TJSEncoder *encoder, const TJSGlueType *type, const char *got) {
    return JS_ThrowTypeError(encoder->ctx, "%s: native code gave %s in place of %s", encoder->label, got,
                             type->expected);
}

JSValue tjs_encode_literal(const TJSInstance *instance, const TJSGlueLiteral *literal) {
    JSContext *ctx = instance->bindings->ctx;
    switch (literal->kind) {
    case TJS_GLUE_LITERAL_STRING:
        return JS_AtomToString(ctx, instance->atoms[literal->name]);
    case TJS_GLUE_LITERAL_NUMBER:
        return tjs_glue_new_number(ctx, literal->number);
    case TJS_GLUE_LITERAL_BOOL:
        return JS_NewBool(ctx, literal->number != 0);
    case TJS_GLUE_LITERAL_NULL:
        return JS_NULL;
    default:
        return JS_UNDEFINED;
    }
}

TJS_OUT_OF_LINE static JSValue encode_enum(const TJSEncoder *encoder, const TJSGlueType *type, int constant) {
    for (uint32_t i = 0; i < type->count; i++) {
        if (type->literals[i].constant == constant) {
            return tjs_encode_literal(encoder->instance, &type->literals[i]);
        }
    }
    return invalid(encoder, type, "an unknown constant");
}

static JSValue encode_string(const TJSEncoder *encoder, const TJSString *string) {
    if (!string->data && string->length) {
        return JS_ThrowTypeError(encoder->ctx, "%s: native code gave NULL in place of a string", encoder->label);
    }
    return JS_NewStringLen(encoder->ctx, string->length ? string->data : "", string->length);
}

static inline JSValue encode_member(TJSEncoder *encoder, const TJSGlueType *type, const void *value) {
    switch (type->kind) {
    case TJS_GLUE_F64:
        return tjs_glue_new_number(encoder->ctx, *(const double *)value);
    case TJS_GLUE_U32:
        return JS_NewUint32(encoder->ctx, *(const uint32_t *)value);
    case TJS_GLUE_STRING:
        return encode_string(encoder, value);
    default:
        return encode(encoder, type, value);
    }
}

static JSValue encode_optional(TJSEncoder *encoder, const TJSGlueType *type, const void *value) {
    const void *item = tjs_optional_item(type, value);
    if (item) {
        return encode(encoder, type->item, item);
    }
    bool is_null = tjs_has_null_flag(type) ? *(const bool *)value : (type->flags & TJS_GLUE_ALLOWS_NULL) != 0;
    return is_null ? JS_NULL : JS_UNDEFINED;
}

/* Takes `member`. Defining, unlike setting, runs no setter that a script put on a prototype. */
static bool define(JSContext *ctx, JSValueConst object, JSAtom key, JSValue member) {
    return !JS_IsException(member) && JS_DefinePropertyValue(ctx, object, key, member, JS_PROP_C_W_E) >= 0;
}

static JSValue finish(JSContext *ctx, JSValue container, bool is_complete) {
    if (is_complete) {
        return container;
    }
    JS_FreeValue(ctx, container);
    return JS_EXCEPTION;
}

/*
 * The engine builds the shape of an object anew, a property at a time, unless some live object has it already. So an
 * object is kept for each step towards a struct that is returned often.
 */
TJS_OUT_OF_LINE static JSValue new_shape_samples(const TJSEncoder *encoder, const TJSGlueType *type) {
    JSContext *ctx = encoder->ctx;
    JSValue samples[MOST_SHAPE_SAMPLES];
    uint32_t count = 0;
    bool is_complete = true;
    while (is_complete && count < type->count && count < MOST_SHAPE_SAMPLES) {
        JSValue sample = samples[count++] = JS_NewObject(ctx);
        is_complete = !JS_IsException(sample);
        for (uint32_t i = 0; i < count && is_complete; i++) {
            is_complete = define(ctx, sample, encoder->instance->atoms[type->fields[i].name], JS_NULL);
        }
    }
    if (is_complete) {
        return JS_NewArrayFrom(ctx, (int)count, samples);
    }
    while (count > 0) {
        JS_FreeValue(ctx, samples[--count]);
    }
    return JS_EXCEPTION;
}

static JSValue encode_struct(TJSEncoder *encoder, const TJSGlueType *type, const char *value) {
    TJSStructUse *use = &encoder->instance->structs[type->detail];
    if (use->count < OFTEN && ++use->count == OFTEN) {
        use->samples = new_shape_samples(encoder, type);
        if (JS_IsException(use->samples)) {
            return JS_EXCEPTION;
        }
    }
    JSValue object = JS_NewObject(encoder->ctx);
    bool is_complete = !JS_IsException(object);
    for (uint32_t i = 0; i < type->count && is_complete; i++) {
        const TJSGlueField *field = &type->fields[i];
        JSValue member = encode_member(encoder, field->type, value + field->offset);
        if (!JS_IsUndefined(member) || field->type->kind == TJS_GLUE_VALUE) {
            is_complete = define(encoder->ctx, object, encoder->instance->atoms[field->name], member);
        }
    }
    return finish(encoder->ctx, object, is_complete);
}

TJS_OUT_OF_LINE static JSValue encode_record(TJSEncoder *encoder, const TJSGlueType *type, TJSSequence entries) {
    JSContext *ctx = encoder->ctx;
    JSValue object = JS_NewObject(ctx);
    bool is_complete = !JS_IsException(object);
    for (size_t i = 0; i < entries.length && is_complete; i++) {
        const char *entry = entries.items + i * type->detail;
        JSValue text = encode_string(encoder, (const void *)entry);
        JSAtom key = JS_IsException(text) ? JS_ATOM_NULL : JS_ValueToAtom(ctx, text);
        is_complete =
            key != JS_ATOM_NULL && define(ctx, object, key, encode(encoder, type->item, entry + type->offset));
        JS_FreeAtom(ctx, key);
        JS_FreeValue(ctx, text);
    }
    return finish(ctx, object, is_complete);
}

/* Values that are on their way into an array or a call. */
typedef struct Values {
    JSValue *items;
    size_t count;
    JSValue on_stack[VALUES_ON_STACK];
} Values;

static bool start_values(const TJSEncoder *encoder, Values *values, size_t capacity) {
    values->count = 0;
    values->items = values->on_stack;
    if (capacity > TJS_MAX_ARRAY_LENGTH) {
        JS_ThrowRangeError(encoder->ctx, "%s: native code gave more than %d items", encoder->label,
                           TJS_MAX_ARRAY_LENGTH);
        return false;
    }
    if (capacity > VALUES_ON_STACK) {
        values->items = js_malloc(encoder->ctx, capacity * sizeof(JSValue));
    }
    return values->items != NULL;
}

static void free_values(JSContext *ctx, Values *values) {
    while (values->count) {
        JS_FreeValue(ctx, values->items[--values->count]);
    }
    if (values->items != values->on_stack) {
        js_free(ctx, values->items);
    }
}

static inline bool add_value(TJSEncoder *encoder, Values *values, const TJSGlueType *type, const void *value) {
    JSValue item = encode_member(encoder, type, value);
    values->items[values->count++] = item;
    return !JS_IsException(item);
}

static bool add_items(TJSEncoder *encoder, Values *values, const TJSGlueType *type, TJSSequence sequence) {
    if (!sequence.items && sequence.length) {
        invalid(encoder, type, "NULL");
        return false;
    }
    for (size_t i = 0; i < sequence.length; i++) {
        if (!add_value(encoder, values, type->item, sequence.items + i * type->item->size)) {
            return false;
        }
    }
    return true;
}

/* Fills `values` from an array, a tuple or a list of arguments. They must be freed either way. */
static bool collect(TJSEncoder *encoder, Values *values, const TJSGlueType *type, const char *value) {
    if (type->kind == TJS_GLUE_ARRAY) {
        TJSSequence sequence = tjs_load_sequence(value);
        return start_values(encoder, values, sequence.length) && add_items(encoder, values, type, sequence);
    }
    bool has_rest = (type->flags & TJS_GLUE_HAS_REST) != 0;
    uint32_t count = type->count - has_rest;
    TJSSequence rest_items = has_rest ? tjs_load_sequence(value + type->fields[count].offset) : (TJSSequence){NULL, 0};
    bool is_complete =
        start_values(encoder, values, rest_items.length < INT32_MAX ? count + rest_items.length : SIZE_MAX);
    for (uint32_t i = 0; i < count && is_complete; i++) {
        is_complete = add_value(encoder, values, type->fields[i].type, value + type->fields[i].offset);
    }
    if (is_complete && rest_items.length) {
        return add_items(encoder, values, type->fields[count].type, rest_items);
    }
    while (values->count > type->detail && JS_IsUndefined(values->items[values->count - 1])) {
        values->count--;
    }
    return is_complete;
}

TJS_OUT_OF_LINE static JSValue encode_list(TJSEncoder *encoder, const TJSGlueType *type, const void *value) {
    Values values;
    JSValue array = JS_EXCEPTION;
    if (collect(encoder, &values, type, value)) {
        array = JS_NewArrayFrom(encoder->ctx, (int)values.count, values.items);
        values.count = 0;
    }
    free_values(encoder->ctx, &values);
    return array;
}

static JSValue encode_container(TJSEncoder *encoder, const TJSGlueType *type, const void *value) {
    if (encoder->depth >= TJS_MAX_VALUE_DEPTH) {
        return JS_ThrowRangeError(encoder->ctx,
                                  "%s: native code gave a value that is cyclic or more than %d levels deep",
                                  encoder->label, TJS_MAX_VALUE_DEPTH);
    }
    if (++encoder->depth % LEVELS_PER_CHECK == 0 && tjs_check_stack(encoder->instance->bindings) < 0) {
        return JS_EXCEPTION;
    }
    JSValue result;
    if (type->kind == TJS_GLUE_STRUCT) {
        result = encode_struct(encoder, type, value);
    } else if (type->kind == TJS_GLUE_RECORD) {
        TJSSequence entries = tjs_load_sequence(value);
        result =
            entries.items || !entries.length ? encode_record(encoder, type, entries) : invalid(encoder, type, "NULL");
    } else {
        result = encode_list(encoder, type, value);
    }
    encoder->depth--;
    return result;
}

TJS_OUT_OF_LINE static JSValue encode_pointer(TJSEncoder *encoder, const TJSGlueType *type, void *pointer) {
    if (!pointer) {
        return invalid(encoder, type, "NULL");
    }
    if (type->kind == TJS_GLUE_BOX) {
        return encode(encoder, type->item, pointer);
    }
    if (type->kind == TJS_GLUE_OBJECT) {
        return tjs_object_wrap(encoder->instance->bindings, type, pointer, encoder->new_prototype);
    }
    const TJSCallback *callback = pointer;
    bool is_usable = callback->channel == encoder->instance->bindings->channel && !JS_IsUndefined(callback->function);
    return is_usable ? JS_DupValue(encoder->ctx, callback->function)
                     : invalid(encoder, type, "a callback that is gone");
}

static JSValue encode(TJSEncoder *encoder, const TJSGlueType *type, const void *value) {
    JSContext *ctx = encoder->ctx;
    switch (type->kind) {
    case TJS_GLUE_BOOL:
        return JS_NewBool(ctx, *(const bool *)value);
    case TJS_GLUE_I8:
        return JS_NewInt32(ctx, *(const int8_t *)value);
    case TJS_GLUE_U8:
        return JS_NewInt32(ctx, *(const uint8_t *)value);
    case TJS_GLUE_I16:
        return JS_NewInt32(ctx, *(const int16_t *)value);
    case TJS_GLUE_U16:
        return JS_NewInt32(ctx, *(const uint16_t *)value);
    case TJS_GLUE_I32:
        return JS_NewInt32(ctx, *(const int32_t *)value);
    case TJS_GLUE_U32:
        return JS_NewUint32(ctx, *(const uint32_t *)value);
    case TJS_GLUE_I64:
        return JS_NewBigInt64(ctx, *(const int64_t *)value);
    case TJS_GLUE_U64:
        return JS_NewBigUint64(ctx, *(const uint64_t *)value);
    case TJS_GLUE_F32:
        return tjs_glue_new_number(ctx, *(const float *)value);
    case TJS_GLUE_F64:
        return tjs_glue_new_number(ctx, *(const double *)value);
    case TJS_GLUE_STRING:
        return encode_string(encoder, value);
    case TJS_GLUE_LITERAL:
        return tjs_encode_literal(encoder->instance, type->literals);
    case TJS_GLUE_ENUM:
        return encode_enum(encoder, type, tjs_load_int(value));
    case TJS_GLUE_BUFFER:
        encoder->taken++;
        return tjs_encode_buffer(encoder, type, value);
    case TJS_GLUE_VALUE:
        encoder->taken++;
        return encoder->borrows_values ? JS_DupValue(ctx, *(const JSValue *)value) : *(const JSValue *)value;
    case TJS_GLUE_OPTIONAL:
        return encode_optional(encoder, type, value);
    case TJS_GLUE_UNION: {
        uint32_t index = (uint32_t)tjs_load_int(value);
        return index < type->count
                   ? encode(encoder, type->fields[index].type, (const char *)value + type->fields[index].offset)
                   : invalid(encoder, type, "an unknown tag");
    }
    case TJS_GLUE_BOX:
    case TJS_GLUE_OBJECT:
    case TJS_GLUE_CALLBACK:
        return encode_pointer(encoder, type, tjs_load_pointer(value));
    case TJS_GLUE_ARRAY:
    case TJS_GLUE_RECORD:
    case TJS_GLUE_STRUCT:
    case TJS_GLUE_TUPLE:
        return encode_container(encoder, type, value);
    case TJS_GLUE_ITERATOR:
        return tjs_encode_iterator(encoder, type, value);
    default:
        return JS_UNDEFINED;
    }
}

static void discard_rest(const TJSEncoder *encoder, const TJSGlueType *type, const void *value) {
    TJSBindings *bindings = encoder->instance->bindings;
    tjs_discard(bindings, encoder->borrows_values ? NULL : bindings->engine, type, value, encoder->taken);
}

/* A collection on the way must not finalize an object that the value has yet to mention. */
JSValue tjs_encode(TJSEncoder *encoder, const TJSGlueType *type, const void *value) {
    if (type->flags & TJS_GLUE_IS_PLAIN) {
        return encode(encoder, type, value);
    }
    tjs_finalizers_postpone(encoder->instance->bindings);
    JSValue result = encode(encoder, type, value);
    if (JS_IsException(result)) {
        discard_rest(encoder, type, value);
    }
    tjs_finalizers_resume(encoder->instance->bindings);
    return result;
}

JSValue tjs_encode_and_call(TJSEncoder *encoder, TJSCall *call, JSValueConst function, const TJSGlueType *parameters,
                            const void *arguments) {
    Values values;
    tjs_finalizers_postpone(encoder->instance->bindings);
    encoder->instance->bindings->adopter = call;
    bool is_complete = collect(encoder, &values, parameters, arguments);
    if (!is_complete) {
        discard_rest(encoder, parameters, arguments);
    }
    encoder->instance->bindings->adopter = NULL;
    tjs_finalizers_resume(encoder->instance->bindings);
    JSValue result =
        is_complete ? JS_Call(encoder->ctx, function, JS_UNDEFINED, (int)values.count, values.items) : JS_EXCEPTION;
    free_values(encoder->ctx, &values);
    return result;
}
