/* From bytes to a value. Each function that returns false has thrown. Properties are defined, so no setter runs. */
#include "serializer/format.h"
#include "serializer/pass.h"
#include "serializer/serializer.h"

typedef struct Reader {
    TJSPass pass;
    const uint8_t *next;
    const uint8_t *end;
    JSValueConst strings;
    JSValueConst create;
    JSValueConst fill;
} Reader;

static JSValue read_value(Reader *reader);

static bool refuse(const Reader *reader) {
    JS_ThrowTypeError(reader->pass.ctx, "these bytes are not a serialized value");
    return false;
}

static bool has_bytes(const Reader *reader, uint64_t size) {
    return size <= (size_t)(reader->end - reader->next) || refuse(reader);
}

static inline bool read_bytes(Reader *reader, void *bytes, size_t size) {
    if (!has_bytes(reader, size)) {
        return false;
    }
    memcpy(bytes, reader->next, size);
    reader->next += size;
    return true;
}

static inline bool read_count(Reader *reader, uint64_t *count) {
    *count = 0;
    for (unsigned shift = 0; shift < 64 && reader->next < reader->end; shift += 7) {
        uint8_t byte = *reader->next++;
        *count |= (uint64_t)(byte & 0x7f) << shift;
        if (byte < 0x80) {
            return true;
        }
    }
    return refuse(reader);
}

static JSValue read_text(Reader *reader) {
    uint64_t length;
    if (!read_count(reader, &length) || !has_bytes(reader, length) ||
        !tjs_pass_step(&reader->pass, (size_t)length / TJS_PASS_BYTES_PER_STEP)) {
        return JS_EXCEPTION;
    }
    const char *text = (const char *)reader->next;
    reader->next += length;
    return JS_NewStringLen(reader->pass.ctx, text, (size_t)length);
}

/* Takes `value`, and returns it if `is_complete`. */
static JSValue finish(const Reader *reader, JSValue value, bool is_complete) {
    if (is_complete) {
        return value;
    }
    JS_FreeValue(reader->pass.ctx, value);
    return JS_EXCEPTION;
}

/* Takes `value`, which may be an exception, and returns it with the next number. */
static JSValue numbered(Reader *reader, JSValue value) {
    return finish(reader, value, !JS_IsException(value) && tjs_pass_add_value(&reader->pass, value));
}

static JSValue read_reference(Reader *reader) {
    uint64_t number;
    if (!read_count(reader, &number) || !(number < tjs_pass_value_count(&reader->pass) || refuse(reader))) {
        return JS_EXCEPTION;
    }
    return JS_DupValue(reader->pass.ctx, tjs_pass_values(&reader->pass)[number]);
}

static JSValue read_listed_string(Reader *reader) {
    uint64_t index;
    if (!read_count(reader, &index) || !((index < UINT32_MAX && JS_IsArray(reader->strings)) || refuse(reader))) {
        return JS_EXCEPTION;
    }
    JSValue string = JS_GetPropertyUint32(reader->pass.ctx, reader->strings, (uint32_t)index);
    return finish(reader, string, !JS_IsException(string) && (JS_IsString(string) || refuse(reader)));
}

/* ---- Properties ---- */

static bool read_new_key(Reader *reader) {
    JSContext *ctx = reader->pass.ctx;
    JSValue text = read_value(reader);
    bool is_string = !JS_IsException(text) && (JS_IsString(text) || refuse(reader));
    JSAtom key = is_string ? JS_ValueToAtom(ctx, text) : JS_ATOM_NULL;
    bool is_read = key != JS_ATOM_NULL && tjs_pass_add_key(&reader->pass, key);
    JS_FreeAtom(ctx, key);
    JS_FreeValue(ctx, text);
    return is_read;
}

static bool read_properties(Reader *reader, JSValueConst object) {
    TJSPass *pass = &reader->pass;
    uint64_t code;
    while (read_count(reader, &code)) {
        if (code == TJS_KEY_END) {
            return true;
        }
        uint64_t number = code == TJS_KEY_NEW ? tjs_pass_key_count(pass) : code - TJS_KEY_FIRST;
        if ((code == TJS_KEY_NEW && !read_new_key(reader)) || !(number < tjs_pass_key_count(pass) || refuse(reader))) {
            return false;
        }
        JSValue value = read_value(reader);
        if (JS_IsException(value) ||
            JS_DefinePropertyValue(pass->ctx, object, tjs_pass_keys(pass)[number], value, JS_PROP_C_W_E) < 0) {
            return false;
        }
    }
    return false;
}

static bool read_items(Reader *reader, JSValueConst array, uint64_t count) {
    if (count > UINT32_MAX) {
        return refuse(reader);
    }
    for (uint32_t i = 0; i < count; i++) {
        if (reader->next < reader->end && *reader->next == TJS_SERIAL_HOLE) {
            reader->next++;
            continue;
        }
        JSValue item = read_value(reader);
        if (JS_IsException(item) || JS_DefinePropertyValueUint32(reader->pass.ctx, array, i, item, JS_PROP_C_W_E) < 0) {
            return false;
        }
    }
    return true;
}

static JSValue read_object(Reader *reader) {
    JSValue object = numbered(reader, JS_NewObject(reader->pass.ctx));
    return finish(reader, object, !JS_IsException(object) && read_properties(reader, object));
}

static JSValue read_array(Reader *reader) {
    JSContext *ctx = reader->pass.ctx;
    uint64_t length;
    uint64_t item_count;
    JSValue array = numbered(reader, JS_NewArray(ctx));
    return finish(reader, array,
                  !JS_IsException(array) && read_count(reader, &length) && read_count(reader, &item_count) &&
                      read_items(reader, array, item_count) && read_properties(reader, array) &&
                      JS_SetLength(ctx, array, (int64_t)length) >= 0);
}

/* ---- Values that the caller described ---- */

static bool fill_described(Reader *reader, JSValueConst kind, JSValueConst value, uint64_t count) {
    JSContext *ctx = reader->pass.ctx;
    JSValue contents = JS_NewArray(ctx);
    JSValue result = JS_EXCEPTION;
    if (!JS_IsException(contents) && read_items(reader, contents, count)) {
        result = JS_Call(ctx, reader->fill, JS_UNDEFINED, 3, (JSValueConst[]){kind, value, contents});
    }
    JS_FreeValue(ctx, contents);
    JS_FreeValue(ctx, result);
    return !JS_IsException(result);
}

static JSValue read_described(Reader *reader) {
    TJSPass *pass = &reader->pass;
    /* Its number comes before those of its state. */
    size_t number = tjs_pass_value_count(pass);
    uint64_t count;
    if (!tjs_pass_add_value(pass, JS_UNDEFINED) || !read_count(reader, &count)) {
        return JS_EXCEPTION;
    }
    JSValue kind = read_value(reader);
    JSValue state = JS_IsException(kind) ? JS_EXCEPTION : read_value(reader);
    JSValue value = JS_IsException(state)
                        ? JS_EXCEPTION
                        : JS_Call(pass->ctx, reader->create, JS_UNDEFINED, 2, (JSValueConst[]){kind, state});
    JS_FreeValue(pass->ctx, state);
    if (!JS_IsException(value)) {
        tjs_pass_values(pass)[number] = JS_DupValue(pass->ctx, value);
        value = finish(reader, value, count == 0 || fill_described(reader, kind, value, count));
    }
    JS_FreeValue(pass->ctx, kind);
    return value;
}

/* ---- Any value ---- */

static JSValue read_nested(Reader *reader, JSValue (*read)(Reader *reader)) {
    JSValue value = tjs_pass_descend(&reader->pass) ? read(reader) : JS_EXCEPTION;
    reader->pass.depth--;
    return value;
}

static JSValue read_value(Reader *reader) {
    JSContext *ctx = reader->pass.ctx;
    uint8_t tag;
    if (!tjs_pass_step(&reader->pass, 1) || !read_bytes(reader, &tag, 1)) {
        return JS_EXCEPTION;
    }
    switch (tag) {
    case TJS_SERIAL_UNDEFINED:
        return JS_UNDEFINED;
    case TJS_SERIAL_NULL:
        return JS_NULL;
    case TJS_SERIAL_FALSE:
        return JS_FALSE;
    case TJS_SERIAL_TRUE:
        return JS_TRUE;
    case TJS_SERIAL_INTEGER: {
        int32_t integer;
        return read_bytes(reader, &integer, sizeof integer) ? JS_NewInt32(ctx, integer) : JS_EXCEPTION;
    }
    case TJS_SERIAL_DOUBLE: {
        double number;
        return read_bytes(reader, &number, sizeof number) ? JS_NewFloat64(ctx, number) : JS_EXCEPTION;
    }
    case TJS_SERIAL_BIGINT: {
        int64_t integer;
        return read_bytes(reader, &integer, sizeof integer) ? JS_NewBigInt64(ctx, integer) : JS_EXCEPTION;
    }
    case TJS_SERIAL_SHORT_STRING:
        return read_text(reader);
    case TJS_SERIAL_LISTED_STRING:
        return read_listed_string(reader);
    case TJS_SERIAL_REFERENCE:
        return read_reference(reader);
    case TJS_SERIAL_STRING:
        return numbered(reader, read_text(reader));
    case TJS_SERIAL_OBJECT:
        return read_nested(reader, read_object);
    case TJS_SERIAL_ARRAY:
        return read_nested(reader, read_array);
    case TJS_SERIAL_DESCRIBED:
        return read_nested(reader, read_described);
    default:
        refuse(reader);
        return JS_EXCEPTION;
    }
}

JSValue tjs_deserialize(TJSRuntime *runtime, const uint8_t *bytes, size_t size, JSValueConst strings,
                        JSValueConst create, JSValueConst fill) {
    Reader reader = {.next = bytes, .end = bytes + size, .strings = strings, .create = create, .fill = fill};
    if (!tjs_pass_begin(&reader.pass, runtime)) {
        return JS_EXCEPTION;
    }
    JSValue value = read_value(&reader);
    tjs_pass_end(&reader.pass);
    return finish(&reader, value, !JS_IsException(value) && (reader.next == reader.end || refuse(&reader)));
}
