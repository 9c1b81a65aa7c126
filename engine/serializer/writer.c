/* From a value to bytes. Each function that returns false has thrown, and the bytes so far are then dropped. */
#include "runtime/engine_compat.h"
#include "serializer/format.h"
#include "serializer/numbering.h"
#include "serializer/pass.h"
#include "serializer/serializer.h"

enum {
    /* A longer string is listed or numbered, so that one which many places share is not copied for each. */
    LONGEST_SHORT_STRING = 16,
    LONGEST_COUNT = 10,
    /* The kind and the state. */
    DESCRIPTION_HEAD = 2
};

typedef struct Writer {
    TJSPass pass;
    TJSBuffer bytes;
    TJSNumbering numbers; /* of both values and keys */
    JSValueConst describe;
    JSValueConst strings; /* an array, or undefined */
    uint32_t string_count;
    JSValue object_prototype;
    JSValue ordinary_prototype; /* of the last instance that `describe` called ordinary; null at first */
} Writer;

static bool write_value(Writer *writer, JSValueConst value);

/* Addresses are even, which keeps them apart from keys. */
static uint64_t value_identity(JSValueConst value) {
    return (uintptr_t)JS_VALUE_GET_PTR(value);
}

static uint64_t key_identity(JSAtom key) {
    return (uint64_t)key << 1 | 1;
}

static bool number_value(Writer *writer, JSValueConst value) {
    TJSPass *pass = &writer->pass;
    return tjs_numbering_add(pass->ctx, &writer->numbers, value_identity(value), tjs_pass_value_count(pass)) &&
           tjs_pass_add_value(pass, value);
}

static inline bool write_bytes(Writer *writer, const void *bytes, size_t size) {
    return tjs_pass_append(&writer->pass, &writer->bytes, bytes, size);
}

static inline bool write_tag(Writer *writer, TJSSerialTag tag) {
    return write_bytes(writer, &(uint8_t){tag}, 1);
}

static inline bool write_count(Writer *writer, uint64_t count) {
    TJSBuffer *bytes = &writer->bytes;
    if (bytes->capacity - bytes->size < LONGEST_COUNT && !tjs_pass_grow(&writer->pass, bytes, LONGEST_COUNT)) {
        return false;
    }
    for (; count >= 0x80; count >>= 7) {
        bytes->data[bytes->size++] = (uint8_t)(count | 0x80);
    }
    bytes->data[bytes->size++] = (uint8_t)count;
    return true;
}

static bool write_text(Writer *writer, const char *text, size_t length) {
    return tjs_pass_step(&writer->pass, length / TJS_PASS_BYTES_PER_STEP) && write_count(writer, length) &&
           write_bytes(writer, text, length);
}

static bool write_reference(Writer *writer, size_t number) {
    return write_tag(writer, TJS_SERIAL_REFERENCE) && write_count(writer, number);
}

static bool list_string(Writer *writer, JSValueConst string) {
    JSContext *ctx = writer->pass.ctx;
    uint32_t index = writer->string_count++;
    return JS_DefinePropertyValueUint32(ctx, writer->strings, index, JS_DupValue(ctx, string), JS_PROP_C_W_E) >= 0 &&
           write_tag(writer, TJS_SERIAL_LISTED_STRING) && write_count(writer, index);
}

static bool copy_string(Writer *writer, TJSSerialTag tag, JSValueConst string) {
    size_t length;
    const char *text = JS_ToCStringLen(writer->pass.ctx, &length, string);
    bool is_written = text && write_tag(writer, tag) && write_text(writer, text, length);
    JS_FreeCString(writer->pass.ctx, text);
    return is_written;
}

static bool write_string(Writer *writer, JSValueConst string) {
    int64_t length;
    if (JS_GetLength(writer->pass.ctx, string, &length) < 0) {
        return false;
    }
    if (length <= LONGEST_SHORT_STRING) {
        return copy_string(writer, TJS_SERIAL_SHORT_STRING, string);
    }
    if (!JS_IsUndefined(writer->strings)) {
        return list_string(writer, string);
    }
    size_t number = tjs_numbering_find(&writer->numbers, value_identity(string));
    return number != TJS_NOT_NUMBERED ? write_reference(writer, number)
                                      : number_value(writer, string) && copy_string(writer, TJS_SERIAL_STRING, string);
}

/* ---- Properties ---- */

static bool write_key(Writer *writer, JSAtom key) {
    TJSPass *pass = &writer->pass;
    size_t number = tjs_numbering_find(&writer->numbers, key_identity(key));
    if (number != TJS_NOT_NUMBERED) {
        return write_count(writer, TJS_KEY_FIRST + number);
    }
    JSValue name = JS_AtomToString(pass->ctx, key);
    bool is_written = !JS_IsException(name) &&
                      tjs_numbering_add(pass->ctx, &writer->numbers, key_identity(key), tjs_pass_key_count(pass)) &&
                      tjs_pass_add_key(pass, key) && write_count(writer, TJS_KEY_NEW) && write_string(writer, name);
    JS_FreeValue(pass->ctx, name);
    return is_written;
}

/* The value of an own property. JS_UNINITIALIZED if a getter has deleted it since the keys were listed. */
static JSValue get_own(JSContext *ctx, JSValueConst object, JSAtom key) {
    JSPropertyDescriptor property;
    int status = JS_GetOwnProperty(ctx, &property, object, key);
    if (status <= 0) {
        return status < 0 ? JS_EXCEPTION : JS_UNINITIALIZED;
    }
    if (!(property.flags & JS_PROP_GETSET)) {
        return property.value;
    }
    JS_FreeValue(ctx, property.getter);
    JS_FreeValue(ctx, property.setter);
    return JS_GetProperty(ctx, object, key);
}

/* Takes `value`, which may be an exception. */
static bool write_and_free(Writer *writer, JSValue value) {
    bool is_written = !JS_IsException(value) && write_value(writer, value);
    JS_FreeValue(writer->pass.ctx, value);
    return is_written;
}

static bool write_properties(Writer *writer, JSValueConst object, const JSPropertyEnum *keys, uint32_t count) {
    for (uint32_t i = 0; i < count; i++) {
        JSValue value = get_own(writer->pass.ctx, object, keys[i].atom);
        if (JS_IsUninitialized(value)) {
            continue;
        }
        if (JS_IsException(value) || !write_key(writer, keys[i].atom)) {
            JS_FreeValue(writer->pass.ctx, value);
            return false;
        }
        if (!write_and_free(writer, value)) {
            return false;
        }
    }
    return write_count(writer, TJS_KEY_END);
}

/* How many of the keys are 0, 1, 2 and so on. The engine needs no memory for the atom of such an index. */
static uint32_t count_leading_items(JSContext *ctx, const JSPropertyEnum *keys, uint32_t count) {
    for (uint32_t i = 0; i < count; i++) {
        JSAtom index = i <= INT32_MAX ? JS_NewAtomUInt32(ctx, i) : JS_ATOM_NULL;
        JS_FreeAtom(ctx, index);
        if (index != keys[i].atom) {
            return i;
        }
    }
    return count;
}

static bool write_array(Writer *writer, JSValueConst array, const JSPropertyEnum *keys, uint32_t count) {
    JSContext *ctx = writer->pass.ctx;
    uint32_t item_count = count_leading_items(ctx, keys, count);
    int64_t length;
    bool is_written = JS_GetLength(ctx, array, &length) == 0 && write_tag(writer, TJS_SERIAL_ARRAY) &&
                      write_count(writer, (uint64_t)length) && write_count(writer, item_count);
    for (uint32_t i = 0; i < item_count && is_written; i++) {
        JSValue item = get_own(ctx, array, keys[i].atom);
        is_written = JS_IsUninitialized(item) ? write_tag(writer, TJS_SERIAL_HOLE) : write_and_free(writer, item);
    }
    return is_written && write_properties(writer, array, keys + item_count, count - item_count);
}

static bool write_ordinary(Writer *writer, JSValueConst object) {
    JSContext *ctx = writer->pass.ctx;
    JSPropertyEnum *keys;
    uint32_t count;
    if (JS_GetOwnPropertyNames(ctx, &keys, &count, object, JS_GPN_STRING_MASK | JS_GPN_ENUM_ONLY) < 0) {
        return false;
    }
    bool is_written = JS_IsArray(object)
                          ? write_array(writer, object, keys, count)
                          : write_tag(writer, TJS_SERIAL_OBJECT) && write_properties(writer, object, keys, count);
    JS_FreePropertyEnum(ctx, keys, count);
    return is_written;
}

/* ---- Values that the caller describes ---- */

static bool write_description(Writer *writer, JSValueConst description) {
    JSContext *ctx = writer->pass.ctx;
    int64_t length;
    if (JS_GetLength(ctx, description, &length) < 0) {
        return false;
    }
    length = length > DESCRIPTION_HEAD ? length : DESCRIPTION_HEAD;
    bool is_written =
        write_tag(writer, TJS_SERIAL_DESCRIBED) && write_count(writer, (uint64_t)length - DESCRIPTION_HEAD);
    for (int64_t i = 0; i < length && is_written; i++) {
        is_written = write_and_free(writer, JS_GetPropertyInt64(ctx, description, i));
    }
    return is_written;
}

static bool is_same_object(JSValueConst first, JSValueConst second) {
    return JS_IsObject(first) && JS_IsObject(second) && JS_VALUE_GET_PTR(first) == JS_VALUE_GET_PTR(second);
}

/* Whether it is ordinary without asking. Only its prototype tells a platform object from the instance of a class. */
static bool is_known_ordinary(const Writer *writer, JSValueConst value) {
    if (JS_GetClassID(value) != TJS_PLAIN_OBJECT_CLASS) {
        return JS_IsArray(value);
    }
    JSValue prototype = JS_GetPrototype(writer->pass.ctx, value);
    bool is_known = is_same_object(prototype, writer->object_prototype) || JS_IsNull(prototype) ||
                    is_same_object(prototype, writer->ordinary_prototype);
    JS_FreeValue(writer->pass.ctx, prototype);
    return is_known;
}

static bool write_described(Writer *writer, JSValueConst value) {
    JSContext *ctx = writer->pass.ctx;
    JSValue description = JS_Call(ctx, writer->describe, JS_UNDEFINED, 1, &value);
    if (!JS_IsUndefined(description)) {
        bool is_written = !JS_IsException(description) && write_description(writer, description);
        JS_FreeValue(ctx, description);
        return is_written;
    }
    if (JS_GetClassID(value) == TJS_PLAIN_OBJECT_CLASS) {
        JS_FreeValue(ctx, writer->ordinary_prototype);
        writer->ordinary_prototype = JS_GetPrototype(ctx, value);
    }
    return write_ordinary(writer, value);
}

/* ---- Any value ---- */

/* For an object or a large bigint, which may have been met before. */
static bool write_referenced(Writer *writer, JSValueConst value) {
    size_t number = tjs_numbering_find(&writer->numbers, value_identity(value));
    if (number != TJS_NOT_NUMBERED) {
        return write_reference(writer, number);
    }
    bool is_written =
        tjs_pass_descend(&writer->pass) && number_value(writer, value) &&
        (is_known_ordinary(writer, value) ? write_ordinary(writer, value) : write_described(writer, value));
    writer->pass.depth--;
    return is_written;
}

static bool write_bigint(Writer *writer, JSValueConst value) {
    JSContext *ctx = writer->pass.ctx;
    int64_t low_bits;
    JSValue truncated = JS_ToBigInt64(ctx, &low_bits, value) < 0 ? JS_EXCEPTION : JS_NewBigInt64(ctx, low_bits);
    if (JS_IsException(truncated)) {
        return false;
    }
    bool fits = JS_IsStrictEqual(ctx, value, truncated);
    JS_FreeValue(ctx, truncated);
    return fits ? write_tag(writer, TJS_SERIAL_BIGINT) && write_bytes(writer, &low_bits, sizeof low_bits)
                : write_referenced(writer, value);
}

static bool write_value(Writer *writer, JSValueConst value) {
    if (!tjs_pass_step(&writer->pass, 1)) {
        return false;
    }
    switch (JS_VALUE_GET_NORM_TAG(value)) {
    case JS_TAG_UNDEFINED:
        return write_tag(writer, TJS_SERIAL_UNDEFINED);
    case JS_TAG_NULL:
        return write_tag(writer, TJS_SERIAL_NULL);
    case JS_TAG_BOOL:
        return write_tag(writer, JS_VALUE_GET_BOOL(value) ? TJS_SERIAL_TRUE : TJS_SERIAL_FALSE);
    case JS_TAG_INT:
        return write_tag(writer, TJS_SERIAL_INTEGER) &&
               write_bytes(writer, &(int32_t){JS_VALUE_GET_INT(value)}, sizeof(int32_t));
    case JS_TAG_FLOAT64:
        return write_tag(writer, TJS_SERIAL_DOUBLE) &&
               write_bytes(writer, &(double){JS_VALUE_GET_FLOAT64(value)}, sizeof(double));
    case JS_TAG_SYMBOL: /* which can have the same address as its description */
        return write_described(writer, value);
    default:
        if (JS_IsString(value)) {
            return write_string(writer, value);
        }
        return JS_IsBigInt(value) ? write_bigint(writer, value) : write_referenced(writer, value);
    }
}

bool tjs_serialize(TJSRuntime *runtime, JSValueConst value, JSValueConst describe, JSValueConst strings,
                   TJSBuffer *bytes) {
    Writer writer = {.describe = describe, .strings = strings, .ordinary_prototype = JS_NULL};
    if (!tjs_pass_begin(&writer.pass, runtime)) {
        return false;
    }
    JSContext *ctx = writer.pass.ctx;
    writer.object_prototype = JS_GetClassProto(ctx, TJS_PLAIN_OBJECT_CLASS);
    bool is_written = write_value(&writer, value);
    if (!is_written) {
        tjs_buffer_free(JS_GetRuntime(ctx), &writer.bytes);
    }
    *bytes = tjs_buffer_take(JS_GetRuntime(ctx), &writer.bytes);
    JS_FreeValue(ctx, writer.object_prototype);
    JS_FreeValue(ctx, writer.ordinary_prototype);
    tjs_numbering_free(ctx, &writer.numbers);
    tjs_pass_end(&writer.pass);
    return is_written;
}
