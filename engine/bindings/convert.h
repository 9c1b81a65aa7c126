/* Converting values between scripts and C, by the tables of generated glue. */
#ifndef TJS_BINDINGS_CONVERT_H
#define TJS_BINDINGS_CONVERT_H

#include "bindings/scope.h"

enum {
    TJS_MAX_VALUE_DEPTH = 1000,
    TJS_MAX_ARRAY_LENGTH = 100000000
};

/* Keeps a rare path's registers and locals out of the common path that calls it. */
#define TJS_OUT_OF_LINE __attribute__((noinline))

/* How every generated array and record is laid out. Read and write it with memcpy(), as the types differ. */
typedef struct TJSSequence {
    char *items;
    size_t length;
} TJSSequence;

static inline TJSSequence tjs_load_sequence(const void *value) {
    TJSSequence sequence;
    memcpy(&sequence, value, sizeof(sequence));
    return sequence;
}

static inline void *tjs_load_pointer(const void *value) {
    void *pointer;
    memcpy(&pointer, value, sizeof(pointer));
    return pointer;
}

static inline void tjs_store_pointer(void *value, const void *pointer) {
    memcpy(value, &pointer, sizeof(pointer));
}

static inline int tjs_load_int(const void *value) {
    int number;
    memcpy(&number, value, sizeof(number));
    return number;
}

/* Whether an optional tells null from undefined, by `is_null`. */
static inline bool tjs_has_null_flag(const TJSGlueType *type) {
    return (type->flags & TJS_GLUE_ALLOWS_UNDEFINED) && (type->flags & TJS_GLUE_ALLOWS_NULL);
}

/* The item of an optional, or NULL when it is undefined or null. */
static inline void *tjs_optional_item(const TJSGlueType *type, const void *value) {
    const bool *flags = value;
    bool has_item = type->flags & TJS_GLUE_IS_POINTER ? tjs_load_pointer(value) != NULL
                                                      : flags[0] && !(tjs_has_null_flag(type) && flags[1]);
    return has_item ? (char *)value + type->offset : NULL;
}

/* -1, with the engine's error, when the stack is nearly used up. */
int tjs_check_stack(TJSBindings *bindings);

/* ---- From scripts ---- */

typedef struct TJSDecoder {
    JSContext *ctx;
    TJSInstance *instance;
    TJSScope *scope;
    const char *label;
    unsigned depth;
    unsigned steps;
    bool is_mismatch; /* the pending exception says that the value has the wrong type */
} TJSDecoder;

/* Where a value stands within an argument. */
typedef struct TJSPlace {
    const struct TJSPlace *outer;
    const void *container; /* the object that holds it */
    const char *text;      /* in place of a key, at the root */
    JSAtom key;            /* JS_ATOM_NULL for an item */
    uint32_t index;
} TJSPlace;

/* Each of these is false with an exception pending. */
bool tjs_decode(TJSDecoder *decoder, const TJSGlueType *type, JSValueConst value, const TJSPlace *place, void *out);
bool tjs_decode_container(TJSDecoder *decoder, const TJSGlueType *type, JSValueConst value, const TJSPlace *place,
                          void *out);
bool tjs_decode_arguments(TJSDecoder *decoder, const TJSGlueType *parameters, int argc, JSValueConst *argv, void *out);
bool tjs_decode_string(TJSDecoder *decoder, JSValueConst value, TJSString *out);

/* Whether a value looks right, without reading any property. */
bool tjs_accepts(const TJSInstance *instance, const TJSGlueType *type, JSValueConst value);

/* Throw "LABEL: PLACE ..." and return false. The first two go on with "must be EXPECTED, got VALUE". */
bool tjs_wrong_type(TJSDecoder *decoder, const TJSPlace *place, const char *expected, JSValueConst value);
bool tjs_wrong_value(TJSDecoder *decoder, const TJSPlace *place, const char *error_name, const char *expected,
                     JSValueConst value);
bool tjs_refuse(TJSDecoder *decoder, const TJSPlace *place, const char *error_name, const char *format, ...)
    TJS_PRINTF(4, 5);

static inline bool tjs_decoder_out_of_memory(const TJSDecoder *decoder) {
    JS_ThrowOutOfMemory(decoder->ctx);
    return false;
}

/* "string", "null", "array", or the name of a native class or a buffer's. */
const char *tjs_describe_type(const TJSBindings *bindings, JSValueConst value);

/* ---- To scripts ---- */

typedef struct TJSEncoder {
    JSContext *ctx;
    TJSInstance *instance;
    const char *label;
    TJSBoundObject *owner;        /* of the iterator that the value may be */
    const JSValue *new_prototype; /* for the result of a constructor */
    bool borrows_values;          /* JSValues are not handed over */
    unsigned depth;
    size_t taken; /* how many of the things that are handed over have been dealt with */
} TJSEncoder;

/* These take whatever `value` hands over, also when they fail. */
JSValue tjs_encode(TJSEncoder *encoder, const TJSGlueType *type, const void *value);
JSValue tjs_encode_and_call(TJSEncoder *encoder, TJSCall *call, JSValueConst function, const TJSGlueType *parameters,
                            const void *arguments);

JSValue tjs_encode_literal(const TJSInstance *instance, const TJSGlueLiteral *literal);

#endif
