#include "bindings/buffer.h"

#include "bindings/buffer_guard.h"
#include "runtime/engine_compat.h"

static const struct {
    const char *name;
    size_t element_size;
} typed_arrays[] = {
    [JS_TYPED_ARRAY_UINT8C] = {"Uint8ClampedArray", 1},  [JS_TYPED_ARRAY_INT8] = {"Int8Array", 1},
    [JS_TYPED_ARRAY_UINT8] = {"Uint8Array", 1},          [JS_TYPED_ARRAY_INT16] = {"Int16Array", 2},
    [JS_TYPED_ARRAY_UINT16] = {"Uint16Array", 2},        [JS_TYPED_ARRAY_INT32] = {"Int32Array", 4},
    [JS_TYPED_ARRAY_UINT32] = {"Uint32Array", 4},        [JS_TYPED_ARRAY_BIG_INT64] = {"BigInt64Array", 8},
    [JS_TYPED_ARRAY_BIG_UINT64] = {"BigUint64Array", 8}, [JS_TYPED_ARRAY_FLOAT16] = {"Float16Array", 2},
    [JS_TYPED_ARRAY_FLOAT32] = {"Float32Array", 4},      [JS_TYPED_ARRAY_FLOAT64] = {"Float64Array", 8},
};

typedef struct PinnedBuffer {
    TJSCleanup cleanup;
    TJSBufferPin pin;
} PinnedBuffer;

typedef struct HandedBuffer {
    TJSExternalMemory memory;
    TJSRuntime *runtime;
    TJSBytes buffer;
} HandedBuffer;

/* The part of `buffer` that a view shows, in bytes. */
typedef struct Window {
    JSValue buffer;
    size_t offset;
    size_t size;
} Window;

static size_t element_size(const TJSGlueType *type) {
    return type->detail < TJS_COUNT_OF(typed_arrays) ? typed_arrays[type->detail].element_size : 1;
}

size_t tjs_buffer_size(const TJSGlueType *type, TJSBytes buffer) {
    return buffer.length > SIZE_MAX / element_size(type) ? SIZE_MAX : buffer.length * element_size(type);
}

const char *tjs_buffer_name(JSValueConst value) {
    int kind = JS_GetTypedArrayType(value);
    if (kind >= 0) {
        return typed_arrays[kind].name;
    }
    if (JS_IsDataView(value)) {
        return "DataView";
    }
    return JS_IsArrayBuffer(value) ? "ArrayBuffer" : NULL;
}

bool tjs_is_buffer_of(const TJSGlueType *type, JSValueConst value) {
    switch (type->detail) {
    case TJS_GLUE_ARRAY_BUFFER:
        return JS_IsArrayBuffer(value);
    case TJS_GLUE_DATA_VIEW:
        return JS_IsDataView(value);
    case TJS_GLUE_ANY_VIEW:
        return JS_GetTypedArrayType(value) >= 0 || JS_IsDataView(value);
    default:
        return JS_GetTypedArrayType(value) == (int)type->detail;
    }
}

/* The engine reports the size that an array had when it was made, even if it tracks a buffer that was resized. */
static size_t current_size(JSContext *ctx, JSValueConst array, size_t reported, size_t available) {
    size_t element = typed_arrays[JS_GetTypedArrayType(array)].element_size;
    available -= available % element;
    if (reported >= available) {
        return available;
    }
    JSAtom next_index = JS_NewAtomUInt32(ctx, (uint32_t)(reported / element));
    bool has_grown = JS_GetOwnProperty(ctx, NULL, array, next_index) > 0;
    JS_FreeAtom(ctx, next_index);
    return has_grown ? available : reported;
}

static bool read_size(JSContext *ctx, JSValueConst view, const char *name, size_t *size) {
    JSValue value = JS_GetPropertyStr(ctx, view, name);
    int64_t number = 0;
    *size = tjs_glue_integer(value, 0, INT32_MAX, &number) ? (size_t)number : SIZE_MAX;
    JS_FreeValue(ctx, value);
    return !JS_IsException(value);
}

/* A DataView is only reached through getters, which scripts can replace: the caller checks the bounds. */
static Window find_window(JSContext *ctx, JSValueConst value) {
    Window window = {JS_EXCEPTION, 0, 0};
    if (JS_IsArrayBuffer(value)) {
        window.buffer = JS_DupValue(ctx, value);
    } else if (!JS_IsDataView(value)) {
        window.buffer = JS_GetTypedArrayBuffer(ctx, value, &window.offset, &window.size, NULL);
    } else if (read_size(ctx, value, "byteOffset", &window.offset) &&
               read_size(ctx, value, "byteLength", &window.size)) {
        window.buffer = JS_GetPropertyStr(ctx, value, "buffer");
    }
    return window;
}

static void unpin(TJSBindings *bindings, TJSCleanup *cleanup) {
    tjs_unpin_buffer(bindings->ctx, &((PinnedBuffer *)cleanup)->pin);
}

static bool refuse_unusable(TJSDecoder *decoder, const TJSPlace *place) {
    JSValue exception = JS_GetException(decoder->ctx);
    if (JS_IsUncatchableError(exception)) {
        JS_Throw(decoder->ctx, exception);
        return false;
    }
    JS_FreeValue(decoder->ctx, exception);
    return tjs_refuse(decoder, place, "TypeError", "is detached or out of bounds");
}

bool tjs_decode_buffer(TJSDecoder *decoder, const TJSGlueType *type, JSValueConst value, const TJSPlace *place,
                       void *out) {
    JSContext *ctx = decoder->ctx;
    TJSScope *scope = decoder->scope;
    if (!tjs_is_buffer_of(type, value)) {
        return tjs_wrong_type(decoder, place, type->expected, value);
    }
    Window window = find_window(ctx, value);
    size_t total = 0;
    uint8_t *data = JS_IsException(window.buffer) ? NULL : JS_GetArrayBuffer(ctx, &total, window.buffer);
    if (data && JS_IsArrayBuffer(value)) {
        window.size = total;
    } else if (data && !JS_IsDataView(value)) {
        window.size = current_size(ctx, value, window.size, total - window.offset);
    }
    if (!data || window.offset > total || window.size > total - window.offset) {
        JS_FreeValue(ctx, window.buffer);
        return refuse_unusable(decoder, place);
    }
    PinnedBuffer *pinned = tjs_scope_add(scope, &scope->engine_cleanups, sizeof(PinnedBuffer), unpin);
    if (!pinned) {
        JS_FreeValue(ctx, window.buffer);
        return tjs_decoder_out_of_memory(decoder);
    }
    tjs_pin_buffer(scope->bindings->runtime, &pinned->pin, window.buffer);
    TJSBytes buffer = {.data = data + window.offset, .length = window.size / element_size(type)};
    memcpy(out, &buffer, sizeof(buffer));
    return true;
}

void tjs_buffer_release(TJSBytes buffer) {
    if (buffer.release) {
        buffer.release(buffer.owner ? buffer.owner : buffer.data);
    }
}

static void release_handed(TJSExternalMemory *memory) {
    HandedBuffer *handed = (HandedBuffer *)memory;
    tjs_memory_refund(handed->runtime, memory->size);
    tjs_buffer_release(handed->buffer);
    free(handed);
}

static JSValue adopt(const TJSBindings *bindings, TJSBytes buffer, size_t size) {
    HandedBuffer *handed = malloc(sizeof(HandedBuffer));
    if (!handed || !tjs_memory_charge(bindings->runtime, size)) {
        free(handed);
        tjs_buffer_release(buffer);
        return JS_ThrowOutOfMemory(bindings->ctx);
    }
    *handed = (HandedBuffer){{buffer.data, size, release_handed}, bindings->runtime, buffer};
    JSValue result = tjs_new_external_buffer(bindings->ctx, &handed->memory);
    if (JS_IsException(result)) {
        release_handed(&handed->memory);
    }
    return result;
}

static JSValue new_array_buffer(const TJSEncoder *encoder, TJSBytes buffer, size_t size) {
    JSValue result;
    if (!buffer.data && size) {
        result = JS_ThrowTypeError(encoder->ctx, "%s: native code gave NULL in place of a buffer", encoder->label);
    } else if (buffer.release && size) {
        return adopt(encoder->instance->bindings, buffer, size);
    } else {
        result = JS_NewArrayBufferCopy(encoder->ctx, buffer.data, size);
    }
    tjs_buffer_release(buffer);
    return result;
}

JSValue tjs_encode_buffer(const TJSEncoder *encoder, const TJSGlueType *type, const void *value) {
    TJSBytes bytes = tjs_load_buffer(value);
    JSValue buffer = new_array_buffer(encoder, bytes, tjs_buffer_size(type, bytes));
    if (JS_IsException(buffer) || type->detail == TJS_GLUE_ARRAY_BUFFER) {
        return buffer;
    }
    JSValue arguments[] = {buffer, JS_UNDEFINED, JS_UNDEFINED};
    JSTypedArrayEnum kind = type->detail == TJS_GLUE_ANY_VIEW ? JS_TYPED_ARRAY_UINT8 : (JSTypedArrayEnum)type->detail;
    JSValue view = JS_NewTypedArray(encoder->ctx, TJS_COUNT_OF(arguments), arguments, kind);
    JS_FreeValue(encoder->ctx, buffer);
    return view;
}
