/* From a script's value to C: scalars, strings, and the choice among a type's alternatives. */
#include "bindings/abort_signal.h"
#include "bindings/buffer.h"
#include "bindings/callback.h"
#include "bindings/convert.h"
#include "bindings/object.h"

/* Copying a short string costs less than keeping the engine's. */
enum {
    LONGEST_COPIED_STRING = 64
};

typedef struct HeldString {
    TJSCleanup cleanup;
    const char *text;
} HeldString;

typedef struct HeldValue {
    TJSCleanup cleanup;
    JSValue value;
} HeldValue;

static bool decode_integer(TJSDecoder *decoder, const TJSGlueType *type, JSValueConst value, const TJSPlace *place,
                           void *out) {
    static const struct {
        int64_t min;
        int64_t max;
        const char *range;
    } limits[] = {
        {INT8_MIN, INT8_MAX, "an integer from -128 to 127"},
        {0, UINT8_MAX, "an integer from 0 to 255"},
        {INT16_MIN, INT16_MAX, "an integer from -32768 to 32767"},
        {0, UINT16_MAX, "an integer from 0 to 65535"},
        {INT32_MIN, INT32_MAX, "an integer from -2147483648 to 2147483647"},
        {0, UINT32_MAX, "an integer from 0 to 4294967295"},
    };
    int row = (int)type->kind - TJS_GLUE_I8;
    int64_t integer;
    if (!tjs_glue_integer(value, limits[row].min, limits[row].max, &integer)) {
        return JS_IsNumber(value) ? tjs_wrong_value(decoder, place, "RangeError", limits[row].range, value)
                                  : tjs_wrong_type(decoder, place, type->expected, value);
    }
    if (type->size == sizeof(uint32_t)) {
        *(uint32_t *)out = (uint32_t)integer;
    } else if (type->size == sizeof(uint16_t)) {
        *(uint16_t *)out = (uint16_t)integer;
    } else {
        *(uint8_t *)out = (uint8_t)integer;
    }
    return true;
}

static bool decode_bigint(TJSDecoder *decoder, const TJSGlueType *type, JSValueConst value, const TJSPlace *place,
                          int64_t *out) {
    JSContext *ctx = decoder->ctx;
    if (!JS_IsBigInt(value)) {
        return tjs_wrong_type(decoder, place, type->expected, value);
    }
    if (JS_ToBigInt64(ctx, out, value) < 0) {
        return false;
    }
    /* The engine wraps around, so only the way back shows whether it fitted. */
    bool is_signed = type->kind == TJS_GLUE_I64;
    JSValue back = is_signed ? JS_NewBigInt64(ctx, *out) : JS_NewBigUint64(ctx, (uint64_t)*out);
    if (JS_IsException(back)) {
        return false;
    }
    bool fits = JS_IsStrictEqual(ctx, value, back);
    JS_FreeValue(ctx, back);
    const char *range = is_signed ? "a bigint from -9223372036854775808n to 9223372036854775807n"
                                  : "a bigint from 0n to 18446744073709551615n";
    return fits || tjs_wrong_value(decoder, place, "RangeError", range, value);
}

static bool decode_float(TJSDecoder *decoder, const TJSGlueType *type, JSValueConst value, const TJSPlace *place,
                         float *out) {
    double number;
    if (tjs_glue_float(value, &number)) {
        *out = (float)number;
        return true;
    }
    return JS_IsNumber(value) ? tjs_wrong_value(decoder, place, "RangeError", "in the range of a 32-bit float", value)
                              : tjs_wrong_type(decoder, place, type->expected, value);
}

/* The engine encodes a lone surrogate as if it were a character: ED A0 80 to ED BF BF. */
static char *find_surrogate(const char *text, const char *end) {
    char *found = memchr(text, 0xed, (size_t)(end - text));
    while (found && (unsigned char)found[1] < 0xa0) {
        found = memchr(found + 1, 0xed, (size_t)(end - found - 1));
    }
    return found;
}

static void replace_surrogates(char *text, size_t length) {
    static const unsigned char replacement[] = {0xef, 0xbf, 0xbd};
    for (char *at = text; (at = find_surrogate(at, text + length)); at += sizeof(replacement)) {
        memcpy(at, replacement, sizeof(replacement));
    }
}

TJSString TJS_GlueRepairString(JSContext *ctx, TJSString text) {
    if (!find_surrogate(text.data, text.data + text.length)) {
        return text;
    }
    /* The engine's text is read-only, so the repaired copy becomes a string of its own. */
    char *copy = js_strndup(ctx, text.data, text.length);
    JS_FreeCString(ctx, text.data);
    if (!copy) {
        return (TJSString){0};
    }
    replace_surrogates(copy, text.length);
    JSValue repaired = JS_NewStringLen(ctx, copy, text.length);
    js_free(ctx, copy);
    text.data = JS_IsException(repaired) ? NULL : JS_ToCString(ctx, repaired);
    JS_FreeValue(ctx, repaired);
    return text;
}

static void release_string(TJSBindings *bindings, TJSCleanup *cleanup) {
    JS_FreeCString(bindings->ctx, ((HeldString *)cleanup)->text);
}

bool tjs_decode_string(TJSDecoder *decoder, JSValueConst value, TJSString *out) {
    TJSScope *scope = decoder->scope;
    size_t length;
    const char *text = JS_ToCStringLen(decoder->ctx, &length, value);
    if (!text) {
        return false;
    }
    bool has_surrogate = find_surrogate(text, text + length) != NULL;
    if (length > LONGEST_COPIED_STRING && !scope->promise && !has_surrogate) {
        HeldString *held = tjs_scope_add(scope, &scope->engine_cleanups, sizeof(HeldString), release_string);
        if (held) {
            held->text = text;
            *out = (TJSString){text, length};
            return true;
        }
    }
    char *copy = tjs_scope_alloc(scope, length + 1);
    if (copy) {
        memcpy(copy, text, length + 1);
        if (has_surrogate) {
            replace_surrogates(copy, length);
        }
        *out = (TJSString){copy, length};
    }
    JS_FreeCString(decoder->ctx, text);
    return copy || tjs_decoder_out_of_memory(decoder);
}

static void release_value(TJSBindings *bindings, TJSCleanup *cleanup) {
    JS_FreeValue(bindings->ctx, ((HeldValue *)cleanup)->value);
}

static bool decode_raw_value(TJSDecoder *decoder, JSValueConst value, JSValue *out) {
    TJSScope *scope = decoder->scope;
    *out = value;
    if (!JS_VALUE_HAS_REF_COUNT(value)) {
        return true;
    }
    HeldValue *held = tjs_scope_add(scope, &scope->engine_cleanups, sizeof(HeldValue), release_value);
    if (!held) {
        return tjs_decoder_out_of_memory(decoder);
    }
    held->value = JS_DupValue(decoder->ctx, value);
    return true;
}

static bool is_literal(const TJSInstance *instance, const TJSGlueLiteral *literal, JSValueConst value, JSAtom text) {
    double number;
    switch (literal->kind) {
    case TJS_GLUE_LITERAL_STRING:
        return instance->atoms[literal->name] == text;
    case TJS_GLUE_LITERAL_NUMBER:
        return tjs_glue_number(value, &number) && number == literal->number;
    case TJS_GLUE_LITERAL_BOOL:
        return JS_IsBool(value) && (JS_VALUE_GET_BOOL(value) != 0) == (literal->number != 0);
    case TJS_GLUE_LITERAL_NULL:
        return JS_IsNull(value);
    default:
        return JS_IsUndefined(value);
    }
}

static const TJSGlueLiteral *find_literal(const TJSInstance *instance, const TJSGlueType *type, JSValueConst value) {
    JSContext *ctx = instance->bindings->ctx;
    JSAtom text = JS_IsString(value) ? JS_ValueToAtom(ctx, value) : JS_ATOM_NULL;
    const TJSGlueLiteral *found = NULL;
    for (uint32_t i = 0; i < type->count && !found; i++) {
        found = is_literal(instance, &type->literals[i], value, text) ? &type->literals[i] : NULL;
    }
    JS_FreeAtom(ctx, text);
    return found;
}

static bool decode_literal(TJSDecoder *decoder, const TJSGlueType *type, JSValueConst value, const TJSPlace *place,
                           void *out) {
    const TJSGlueLiteral *literal = find_literal(decoder->instance, type, value);
    if (!literal) {
        return tjs_wrong_value(decoder, place, "TypeError", type->expected, value);
    }
    memcpy(out, &literal->constant, type->size);
    return true;
}

static bool is_absent(const TJSGlueType *type, JSValueConst value) {
    return (JS_IsUndefined(value) && (type->flags & TJS_GLUE_ALLOWS_UNDEFINED)) ||
           (JS_IsNull(value) && (type->flags & TJS_GLUE_ALLOWS_NULL));
}

/* Where the type has literals, the value itself says more than its type. */
static bool wrong_alternative(TJSDecoder *decoder, const TJSGlueType *type, JSValueConst value, const TJSPlace *place) {
    bool has_literals = type->kind == TJS_GLUE_OPTIONAL && type->item->literals;
    for (uint32_t i = 0; i < type->count; i++) {
        has_literals = has_literals || type->fields[i].type->literals;
    }
    return has_literals ? tjs_wrong_value(decoder, place, "TypeError", type->expected, value)
                        : tjs_wrong_type(decoder, place, type->expected, value);
}

static bool decode_optional(TJSDecoder *decoder, const TJSGlueType *type, JSValueConst value, const TJSPlace *place,
                            void *out) {
    bool *flags = memset(out, 0, type->size);
    if (is_absent(type, value)) {
        if (JS_IsNull(value) && tjs_has_null_flag(type)) {
            flags[0] = flags[1] = true;
        }
        return true;
    }
    if ((type->flags & TJS_GLUE_ALLOWS_NULL) && !tjs_accepts(decoder->instance, type->item, value)) {
        return wrong_alternative(decoder, type, value, place);
    }
    if (!(type->flags & TJS_GLUE_IS_POINTER)) {
        flags[0] = true;
    }
    return tjs_decode(decoder, type->item, value, place, (char *)out + type->offset);
}

/* Decides between cases that accept the same value. Structs and records, which accept nearly any object, get 0. */
static int specificity(const TJSGlueType *type) {
    int rank = 2;
    for (const TJSGlueClass *base = type->object_class; base; base = base->base) {
        rank++;
    }
    if (type->kind == TJS_GLUE_STRUCT || type->kind == TJS_GLUE_RECORD) {
        return 0;
    }
    if (type->kind == TJS_GLUE_BUFFER && type->detail == TJS_GLUE_ANY_VIEW) {
        return 1;
    }
    return type->literals ? rank + 1 : rank;
}

static bool has_tag(const TJSInstance *instance, const TJSGlueType *type, uint32_t name, JSValueConst tag) {
    for (uint32_t i = 0; type->kind == TJS_GLUE_STRUCT && i < type->count; i++) {
        if (type->fields[i].name == name) {
            return tjs_accepts(instance, type->fields[i].type, tag);
        }
    }
    return false;
}

/* The index of the case that `value` is, or -1 with an exception pending. */
static int find_case(TJSDecoder *decoder, const TJSGlueType *type, JSValueConst value, const TJSPlace *place) {
    const TJSInstance *instance = decoder->instance;
    int best = -1;
    int best_rank = -1;
    for (uint32_t i = 0; i < type->count; i++) {
        int rank = specificity(type->fields[i].type);
        if (rank > best_rank && tjs_accepts(instance, type->fields[i].type, value)) {
            best = (int)i;
            best_rank = rank;
        }
    }
    if (best < 0) {
        wrong_alternative(decoder, type, value, place);
    }
    if (best_rank != 0 || !(type->flags & TJS_GLUE_HAS_DISCRIMINANT)) {
        return best;
    }
    TJSPlace tag_place = {.outer = place, .key = instance->atoms[type->detail]};
    JSValue tag = JS_GetProperty(decoder->ctx, value, tag_place.key);
    int found = -1;
    for (uint32_t i = 0; i < type->count && found < 0 && !JS_IsException(tag); i++) {
        found = has_tag(instance, type->fields[i].type, type->detail, tag) ? (int)i : -1;
    }
    if (found < 0 && !JS_IsException(tag)) {
        tjs_wrong_value(decoder, &tag_place, "TypeError", type->item->expected, tag);
    }
    JS_FreeValue(decoder->ctx, tag);
    return found;
}

static bool decode_union(TJSDecoder *decoder, const TJSGlueType *type, JSValueConst value, const TJSPlace *place,
                         void *out) {
    int index = find_case(decoder, type, value, place);
    if (index < 0) {
        return false;
    }
    memset(out, 0, type->size);
    memcpy(out, &index, sizeof(index));
    return tjs_decode(decoder, type->fields[index].type, value, place, (char *)out + type->fields[index].offset);
}

static bool decode_box(TJSDecoder *decoder, const TJSGlueType *type, JSValueConst value, const TJSPlace *place,
                       void *out) {
    void *item = tjs_scope_alloc(decoder->scope, type->item->size);
    tjs_store_pointer(out, item);
    return item ? tjs_decode(decoder, type->item, value, place, item) : tjs_decoder_out_of_memory(decoder);
}

bool tjs_decode(TJSDecoder *decoder, const TJSGlueType *type, JSValueConst value, const TJSPlace *place, void *out) {
    switch (type->kind) {
    case TJS_GLUE_VOID:
        return true;
    case TJS_GLUE_BOOL:
        return tjs_glue_bool(value, out) || tjs_wrong_type(decoder, place, type->expected, value);
    case TJS_GLUE_F64:
        return tjs_glue_number(value, out) || tjs_wrong_type(decoder, place, type->expected, value);
    case TJS_GLUE_F32:
        return decode_float(decoder, type, value, place, out);
    case TJS_GLUE_I64:
    case TJS_GLUE_U64:
        return decode_bigint(decoder, type, value, place, out);
    case TJS_GLUE_STRING:
        return JS_IsString(value) ? tjs_decode_string(decoder, value, out)
                                  : tjs_wrong_type(decoder, place, type->expected, value);
    case TJS_GLUE_LITERAL:
    case TJS_GLUE_ENUM:
        return decode_literal(decoder, type, value, place, out);
    case TJS_GLUE_BUFFER:
        return tjs_decode_buffer(decoder, type, value, place, out);
    case TJS_GLUE_VALUE:
        return decode_raw_value(decoder, value, out);
    case TJS_GLUE_OPTIONAL:
        return decode_optional(decoder, type, value, place, out);
    case TJS_GLUE_BOX:
        return decode_box(decoder, type, value, place, out);
    case TJS_GLUE_UNION:
        return decode_union(decoder, type, value, place, out);
    case TJS_GLUE_OBJECT: {
        const TJSBoundObject *object = tjs_decode_object(decoder, type->object_class, value, place);
        tjs_store_pointer(out, object ? object->head.pointer : NULL);
        return object != NULL;
    }
    case TJS_GLUE_CALLBACK:
        return tjs_decode_callback(decoder, value, place, out);
    case TJS_GLUE_SIGNAL:
        return tjs_decode_signal(decoder, value, place, out);
    case TJS_GLUE_ARRAY:
    case TJS_GLUE_RECORD:
    case TJS_GLUE_STRUCT:
    case TJS_GLUE_TUPLE:
        return tjs_accepts(decoder->instance, type, value) ? tjs_decode_container(decoder, type, value, place, out)
                                                           : tjs_wrong_type(decoder, place, type->expected, value);
    default:
        return decode_integer(decoder, type, value, place, out);
    }
}

/* As Array.isArray(), which sees through proxies. A revoked one is no array. */
static bool is_array(JSContext *ctx, JSValueConst value) {
    while (JS_IsProxy(value)) {
        JSValue target = JS_GetProxyTarget(ctx, value);
        if (JS_IsException(target)) {
            JS_FreeValue(ctx, JS_GetException(ctx));
            return false;
        }
        JS_FreeValue(ctx, target); /* the proxy keeps it */
        value = target;
    }
    return JS_IsArray(value);
}

bool tjs_accepts(const TJSInstance *instance, const TJSGlueType *type, JSValueConst value) {
    JSContext *ctx = instance->bindings->ctx;
    switch (type->kind) {
    case TJS_GLUE_VALUE:
        return true;
    case TJS_GLUE_BOOL:
        return JS_IsBool(value);
    case TJS_GLUE_I64:
    case TJS_GLUE_U64:
        return JS_IsBigInt(value);
    case TJS_GLUE_STRING:
        return JS_IsString(value);
    case TJS_GLUE_LITERAL:
    case TJS_GLUE_ENUM:
        return find_literal(instance, type, value) != NULL;
    case TJS_GLUE_BUFFER:
        return tjs_is_buffer_of(type, value);
    case TJS_GLUE_OPTIONAL:
        return is_absent(type, value) || tjs_accepts(instance, type->item, value);
    case TJS_GLUE_BOX:
        return tjs_accepts(instance, type->item, value);
    case TJS_GLUE_ARRAY:
    case TJS_GLUE_TUPLE:
        return is_array(ctx, value);
    case TJS_GLUE_RECORD:
        /* What these hold is not among their properties, and would be lost in silence. */
        return JS_IsObject(value) && !JS_IsMap(value) && !JS_IsSet(value) && !tjs_buffer_name(value) &&
               !JS_IsFunction(ctx, value) && !is_array(ctx, value);
    case TJS_GLUE_STRUCT:
    case TJS_GLUE_SIGNAL:
        return JS_IsObject(value) && !JS_IsFunction(ctx, value) && !is_array(ctx, value);
    case TJS_GLUE_UNION:
        for (uint32_t i = 0; i < type->count; i++) {
            if (tjs_accepts(instance, type->fields[i].type, value)) {
                return true;
            }
        }
        return false;
    case TJS_GLUE_OBJECT:
        return tjs_object_of(instance->bindings, type->object_class, value) != NULL;
    case TJS_GLUE_CALLBACK:
        return JS_IsFunction(ctx, value);
    default:
        return JS_IsNumber(value);
    }
}
