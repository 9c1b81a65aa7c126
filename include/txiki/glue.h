/*
 * For the C that txiki-bindgen writes, and for nothing else. That C describes a module in constant tables, and the
 * library converts values by them. The library refuses tables of another TJS_GLUE_VERSION.
 */
#ifndef TXIKI_GLUE_H
#define TXIKI_GLUE_H

#include <txiki/bindings.h>

#include <math.h>
#include <string.h>

#ifdef __cplusplus
extern "C" {
#endif

#define TJS_GLUE_VERSION 1

typedef struct TJSGlueType TJSGlueType;
typedef struct TJSGlueClass TJSGlueClass;
typedef struct TJSGlueModule TJSGlueModule;

/* ---- Types. A `name` is an index into the module's names. ---- */

typedef enum TJSGlueKind {
    TJS_GLUE_VOID,
    TJS_GLUE_BOOL,
    TJS_GLUE_I8,
    TJS_GLUE_U8,
    TJS_GLUE_I16,
    TJS_GLUE_U16,
    TJS_GLUE_I32,
    TJS_GLUE_U32,
    TJS_GLUE_I64,
    TJS_GLUE_U64,
    TJS_GLUE_F32,
    TJS_GLUE_F64,
    TJS_GLUE_STRING,
    TJS_GLUE_LITERAL,  /* literals[0]; takes no room */
    TJS_GLUE_ENUM,     /* one of `literals`, as an int */
    TJS_GLUE_BUFFER,   /* `detail` is a JSTypedArrayEnum or a TJSGlueBufferKind */
    TJS_GLUE_VALUE,    /* a JSValue */
    TJS_GLUE_OPTIONAL, /* has_value, is_null, and `item` at `offset` */
    TJS_GLUE_BOX,      /* a pointer to `item` */
    TJS_GLUE_ARRAY,    /* of `item` */
    TJS_GLUE_RECORD,   /* entries of `detail` bytes: a key, and `item` at `offset` */
    TJS_GLUE_STRUCT,   /* `fields`; `detail` is its index among the module's structs */
    TJS_GLUE_TUPLE,    /* `fields`, of which `detail` are required */
    TJS_GLUE_UNION,  /* an int that selects one of `fields`; `detail` names the discriminant, and `item` describes it */
    TJS_GLUE_OBJECT, /* a pointer to an `object_class` */
    TJS_GLUE_CALLBACK,
    TJS_GLUE_SIGNAL,
    TJS_GLUE_ITERATOR, /* of `item` */
} TJSGlueKind;

typedef enum TJSGlueBufferKind {
    TJS_GLUE_ARRAY_BUFFER = 32,
    TJS_GLUE_DATA_VIEW,
    TJS_GLUE_ANY_VIEW,
} TJSGlueBufferKind;

#define TJS_GLUE_IS_PLAIN (1u << 0)         /* holds no pointer and no JSValue */
#define TJS_GLUE_ALLOWS_UNDEFINED (1u << 1) /* an optional */
#define TJS_GLUE_ALLOWS_NULL (1u << 2)      /* an optional */
#define TJS_GLUE_IS_POINTER (1u << 3)       /* an optional that is only its item, or NULL */
#define TJS_GLUE_HAS_DISCRIMINANT (1u << 4) /* a union */
#define TJS_GLUE_HAS_REST (1u << 5)         /* a parameter list whose last field is an array of the rest */

typedef enum TJSGlueLiteralKind {
    TJS_GLUE_LITERAL_STRING,
    TJS_GLUE_LITERAL_NUMBER,
    TJS_GLUE_LITERAL_BOOL,
    TJS_GLUE_LITERAL_NULL,
    TJS_GLUE_LITERAL_UNDEFINED,
} TJSGlueLiteralKind;

typedef struct TJSGlueLiteral {
    TJSGlueLiteralKind kind;
    uint32_t name; /* a string's text */
    double number; /* a number, or a boolean */
    int constant;  /* what stands for it in an enum */
} TJSGlueLiteral;

typedef struct TJSGlueField {
    uint32_t name;
    uint32_t offset;
    const TJSGlueType *type;
} TJSGlueField;

struct TJSGlueType {
    TJSGlueKind kind;
    uint32_t flags;
    uint32_t size;
    uint32_t count; /* of `fields` or `literals` */
    uint32_t offset;
    uint32_t detail;
    const char *expected; /* completes "must be ..." */
    const TJSGlueType *item;
    const TJSGlueField *fields;
    const TJSGlueLiteral *literals;
    const TJSGlueClass *object_class;
    const TJSGlueClass *(*class_of)(void *pointer);
    bool (*next)(TJSCall *call, const void *iterator, void *value);
};

/* ---- Functions, classes and modules ---- */

typedef enum TJSGlueMode {
    TJS_GLUE_SYNC,
    TJS_GLUE_PROMISE, /* `result` is the TJSPromise */
    TJS_GLUE_WORKER,
} TJSGlueMode;

typedef struct TJSGlueFunction {
    const char *label; /* starts its error messages */
    TJSGlueMode mode;
    uint32_t overloads; /* how many of the functions that follow are further overloads of it */
    const TJSGlueClass *self;
    const TJSGlueType *parameters; /* a tuple */
    const TJSGlueType *result;
    void (*invoke)(TJSCall *call, void *self, void *arguments, void *result);
    JSCClosure *fast_entry; /* the inline path, or NULL; it falls back on TJS_GlueCall() */
} TJSGlueFunction;

typedef enum TJSGlueMemberKind {
    TJS_GLUE_MEMBER_FUNCTION,
    TJS_GLUE_MEMBER_ITERATOR, /* a function under Symbol.iterator */
    TJS_GLUE_MEMBER_GETTER,
    TJS_GLUE_MEMBER_SETTER,
    TJS_GLUE_MEMBER_CONSTANT, /* a function that is called once */
    TJS_GLUE_MEMBER_LITERAL,  /* `type` */
    TJS_GLUE_MEMBER_ENUM,     /* an object with the `literals` of `type`, named by its `fields` */
    TJS_GLUE_MEMBER_CLASS,    /* that of `type` */
} TJSGlueMemberKind;

typedef struct TJSGlueMember {
    TJSGlueMemberKind kind;
    uint32_t name;
    uint32_t function;
    bool is_static;
    const TJSGlueType *type;
} TJSGlueMember;

struct TJSGlueClass {
    const char *name;
    const TJSGlueModule *module;
    uint32_t index; /* among the module's classes */
    const TJSGlueClass *base;
    bool is_disposable;
    bool is_constructible;
    uint32_t constructor; /* a function */
    uint32_t member_count;
    const TJSGlueMember *members;
    void (*finalize)(TJSCall *call, void *self);
};

struct TJSGlueModule {
    int version;
    uint32_t name_count;
    uint32_t struct_count;
    uint32_t class_count;
    uint32_t export_count;
    const TJSString *names;
    const TJSGlueFunction *functions;
    const TJSGlueClass *const *classes;
    const TJSGlueMember *exports;
};

/* What a callback takes and returns, or what a promise is resolved with. */
typedef struct TJSGlueSignature {
    const TJSGlueModule *module;
    const char *label;
    const TJSGlueType *parameters;
    const TJSGlueType *result;
} TJSGlueSignature;

TJS_EXTERN JSValue TJS_GlueExports(TJSRuntime *runtime, const TJSGlueModule *module, void *user);

/* For objects that are wrapped before the module is imported. */
TJS_EXTERN int TJS_GlueSetUser(TJSRuntime *runtime, const TJSGlueModule *module, void *user);

/* Calls the module's function number `index`. */
TJS_EXTERN JSValue TJS_GlueCall(JSContext *ctx, JSValueConst this_value, int argc, JSValueConst *argv, int index,
                                void *instance);

TJS_EXTERN bool TJS_GlueCallCallback(TJSCallback *callback, const TJSGlueSignature *signature, const void *arguments,
                                     void *result);
TJS_EXTERN bool TJS_GluePostCallback(TJSCallback *callback, const TJSGlueSignature *signature, const void *arguments);
TJS_EXTERN bool TJS_GlueWaitCallback(TJSCallback *callback, const TJSGlueSignature *signature, const void *arguments,
                                     void *result, TJSStorage **storage);
TJS_EXTERN bool TJS_GlueResolve(TJSPromise *promise, const TJSGlueSignature *signature, const void *value);

TJS_EXTERN JSValue TJS_GlueWrap(TJSRuntime *runtime, const TJSGlueType *type, void *pointer);
TJS_EXTERN void *TJS_GlueUnwrap(TJSRuntime *runtime, const TJSGlueClass *object_class, JSValueConst value);
TJS_EXTERN void TJS_GlueInvalidate(TJSRuntime *runtime, const TJSGlueClass *object_class, void *pointer);
TJS_EXTERN void TJS_GlueDispose(TJSRuntime *runtime, const TJSGlueClass *object_class, void *pointer);

/* ---- The inline path of functions that take only scalars, strings and JSValues, and return a scalar ---- */

/* The start of a module's state in one runtime. */
typedef struct TJSGlueInstance {
    TJSCall **current_call;
    JSClassID object_class_id;
} TJSGlueInstance;

/* The start of what a script's object holds. */
typedef struct TJSGlueObject {
    const TJSGlueClass *object_class;
    void *pointer;   /* NULL once it cannot be used */
    unsigned in_use; /* by calls, for which its finalizer waits */
} TJSGlueObject;

struct TJSCall {
    TJSGlueInstance *instance;
    TJSCall *outer;
    struct TJSFailure *failure;
    struct TJSScope *scope; /* made on first use */
};

/* Takes `result`, and returns it or the call's failure. */
TJS_EXTERN JSValue TJS_GlueFinish(TJSCall *call, TJSGlueObject *self, JSValue result);

/* Takes `text`, from JS_ToCStringLen(), and returns it with U+FFFD for each lone surrogate. See tjs_glue_string(). */
TJS_EXTERN TJSString TJS_GlueRepairString(JSContext *ctx, TJSString text);

/* The usable object of that class or of one derived directly from it, or NULL. */
static inline TJSGlueObject *tjs_glue_self(void *instance, JSValueConst value, const TJSGlueClass *object_class) {
    TJSGlueObject *self = (TJSGlueObject *)JS_GetOpaque(value, ((TJSGlueInstance *)instance)->object_class_id);
    bool is_instance = self && (self->object_class == object_class || self->object_class->base == object_class);
    return is_instance && self->pointer ? self : NULL;
}

static inline void tjs_glue_begin(TJSCall *call, void *instance, TJSGlueObject *self) {
    call->instance = (TJSGlueInstance *)instance;
    call->outer = *call->instance->current_call;
    call->failure = NULL;
    call->scope = NULL;
    *call->instance->current_call = call;
    if (self) {
        self->in_use++;
    }
}

static inline JSValue tjs_glue_end(TJSCall *call, TJSGlueObject *self, JSValue result) {
    *call->instance->current_call = call->outer;
    if (call->failure || call->scope || (self && !self->pointer)) {
        return TJS_GlueFinish(call, self, result);
    }
    if (self) {
        self->in_use--;
    }
    return result;
}

/* An integer gets the engine's integer form, which scripts compute faster with. */
static inline JSValue tjs_glue_new_number(JSContext *ctx, double number) {
    if (number >= INT32_MIN && number <= INT32_MAX && (int32_t)number == number && (number != 0 || !signbit(number))) {
        return JS_NewInt32(ctx, (int32_t)number);
    }
    return JS_NewFloat64(ctx, number);
}

static inline bool tjs_glue_bool(JSValueConst value, bool *result) {
    *result = JS_IsBool(value) && JS_VALUE_GET_BOOL(value);
    return JS_IsBool(value);
}

static inline bool tjs_glue_number(JSValueConst value, double *result) {
    if (JS_VALUE_GET_TAG(value) == JS_TAG_INT) {
        *result = JS_VALUE_GET_INT(value);
        return true;
    }
    if (JS_TAG_IS_FLOAT64(JS_VALUE_GET_TAG(value))) {
        *result = JS_VALUE_GET_FLOAT64(value);
        return true;
    }
    return false;
}

/*
 * True only for text without a surrogate, which takes three bytes that are not ASCII. It spares short strings a call.
 * The two words that it tests may overlap, and the second may end with the NUL.
 */
static inline bool tjs_glue_needs_no_repair(TJSString text) {
    size_t size = text.length + 1;
    if (size >= sizeof(uint64_t)) {
        uint64_t first;
        uint64_t last;
        memcpy(&first, text.data, sizeof first);
        memcpy(&last, text.data + size - sizeof last, sizeof last);
        return size <= 2 * sizeof first && ((first | last) & UINT64_C(0x8080808080808080)) == 0;
    }
    if (size >= sizeof(uint32_t)) {
        uint32_t first;
        uint32_t last;
        memcpy(&first, text.data, sizeof first);
        memcpy(&last, text.data + size - sizeof last, sizeof last);
        return ((first | last) & UINT32_C(0x80808080)) == 0;
    }
    return true;
}

/* The text of a string, to free with JS_FreeCString(). Its `data` is NULL when an exception is pending. */
static inline TJSString tjs_glue_string(JSContext *ctx, JSValueConst string) {
    size_t length;
    TJSString text;
    text.data = JS_ToCStringLen(ctx, &length, string);
    text.length = length;
    return !text.data || tjs_glue_needs_no_repair(text) ? text : TJS_GlueRepairString(ctx, text);
}

/* False for a finite number that would round to an infinite float. */
static inline bool tjs_glue_float(JSValueConst value, double *result) {
    const double overflow = 3.4028235677973366e38;
    return tjs_glue_number(value, result) && (!isfinite(*result) || (*result > -overflow && *result < overflow));
}

static inline bool tjs_glue_integer(JSValueConst value, int64_t min, int64_t max, int64_t *result) {
    double number;
    if (JS_VALUE_GET_TAG(value) == JS_TAG_INT) {
        *result = JS_VALUE_GET_INT(value);
        return *result >= min && *result <= max;
    }
    if (!tjs_glue_number(value, &number) || !(number >= (double)min && number <= (double)max)) {
        return false;
    }
    *result = (int64_t)number;
    return (double)*result == number;
}

#ifdef __cplusplus
}
#endif

#endif
