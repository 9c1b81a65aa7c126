/* Builds a module's exports and its classes from their tables. */
#include "bindings/call.h"
#include "bindings/object.h"
#include "runtime/engine_compat.h"

enum {
    WRITABLE_AND_CONFIGURABLE = JS_PROP_WRITABLE | JS_PROP_CONFIGURABLE
};

/* Found through the engine's own names for them, as scripts can replace the global Symbol. */
static JSAtom symbol_atom(JSContext *ctx, const JSCFunctionListEntry *entry) {
    JSValue holder = JS_NewObjectProto(ctx, JS_NULL);
    JSPropertyEnum *keys = NULL;
    uint32_t count = 0;
    JSAtom atom = JS_ATOM_NULL;
    if (!JS_IsException(holder) && JS_SetPropertyFunctionList(ctx, holder, entry, 1) == 0 &&
        JS_GetOwnPropertyNames(ctx, &keys, &count, holder, JS_GPN_SYMBOL_MASK) == 0) {
        atom = count ? JS_DupAtom(ctx, keys[0].atom) : JS_ATOM_NULL;
        JS_FreePropertyEnum(ctx, keys, count);
    }
    JS_FreeValue(ctx, holder);
    return atom;
}

/* Takes `value`. */
static bool define(JSContext *ctx, JSValueConst holder, JSAtom key, JSValue value, int flags) {
    if (key == JS_ATOM_NULL || JS_IsException(value)) {
        JS_FreeValue(ctx, value);
        if (!JS_HasException(ctx)) {
            JS_ThrowOutOfMemory(ctx);
        }
        return false;
    }
    return JS_DefinePropertyValue(ctx, holder, key, value, flags | JS_PROP_THROW) >= 0;
}

static bool define_under_symbol(JSContext *ctx, JSValueConst holder, const JSCFunctionListEntry *symbol, JSValue value,
                                int flags) {
    JSAtom key = symbol_atom(ctx, symbol);
    bool is_defined = define(ctx, holder, key, value, flags);
    JS_FreeAtom(ctx, key);
    return is_defined;
}

/* The fewest arguments that any overload needs. */
static int function_length(const TJSGlueFunction *first) {
    uint32_t length = first->parameters->detail;
    for (uint32_t i = 1; i <= first->overloads; i++) {
        length = first[i].parameters->detail < length ? first[i].parameters->detail : length;
    }
    return (int)length;
}

static JSValue new_function(TJSInstance *instance, const TJSGlueMember *member) {
    const TJSGlueFunction *function = &instance->module->functions[member->function];
    return JS_NewCClosure(instance->bindings->ctx, function->fast_entry ? function->fast_entry : TJS_GlueCall,
                          instance->module->names[member->name].data, NULL, function_length(function),
                          (int)member->function, instance);
}

/* A setter joins the getter that was defined before it. */
static bool define_accessor(TJSInstance *instance, JSValueConst holder, const TJSGlueMember *member) {
    JSContext *ctx = instance->bindings->ctx;
    JSValue function = new_function(instance, member);
    int flags = JS_PROP_HAS_CONFIGURABLE | JS_PROP_CONFIGURABLE | JS_PROP_HAS_ENUMERABLE | JS_PROP_ENUMERABLE |
                JS_PROP_THROW | (member->kind == TJS_GLUE_MEMBER_GETTER ? JS_PROP_HAS_GET : JS_PROP_HAS_SET);
    bool is_defined = !JS_IsException(function) && JS_DefineProperty(ctx, holder, instance->atoms[member->name],
                                                                     JS_UNDEFINED, function, function, flags) >= 0;
    JS_FreeValue(ctx, function);
    return is_defined;
}

/* As TypeScript compiles an enum: a number also leads back to its name. */
static JSValue new_enum(TJSInstance *instance, const TJSGlueType *type) {
    JSContext *ctx = instance->bindings->ctx;
    JSValue object = JS_NewObject(ctx);
    bool is_complete = !JS_IsException(object);
    for (uint32_t i = 0; i < type->count && is_complete; i++) {
        JSAtom name = instance->atoms[type->fields[i].name];
        JSValue value = tjs_encode_literal(instance, &type->literals[i]);
        is_complete = define(ctx, object, name, value, JS_PROP_C_W_E);
        if (is_complete && type->literals[i].kind == TJS_GLUE_LITERAL_NUMBER) {
            JSAtom number = JS_ValueToAtom(ctx, value);
            is_complete = define(ctx, object, number, JS_AtomToString(ctx, name), JS_PROP_C_W_E);
            JS_FreeAtom(ctx, number);
        }
    }
    if (is_complete && JS_FreezeObject(ctx, object) >= 0) {
        return object;
    }
    JS_FreeValue(ctx, object);
    return JS_EXCEPTION;
}

static JSValue new_member_value(TJSInstance *instance, const TJSGlueMember *member) {
    JSContext *ctx = instance->bindings->ctx;
    switch (member->kind) {
    case TJS_GLUE_MEMBER_CONSTANT:
        return TJS_GlueCall(ctx, JS_UNDEFINED, 0, NULL, (int)member->function, instance);
    case TJS_GLUE_MEMBER_LITERAL:
        return tjs_encode_literal(instance, member->type->literals);
    case TJS_GLUE_MEMBER_ENUM:
        return new_enum(instance, member->type);
    case TJS_GLUE_MEMBER_CLASS: {
        const TJSClassValues *values = tjs_class_values(instance->bindings, member->type->object_class);
        return values ? JS_DupValue(ctx, values->constructor) : JS_EXCEPTION;
    }
    default:
        return new_function(instance, member);
    }
}

static bool define_class_member(TJSInstance *instance, JSValueConst holder, const TJSGlueMember *member) {
    static const JSCFunctionListEntry iterator = JS_PROP_UNDEFINED_DEF("[Symbol.iterator]", 0);
    JSContext *ctx = instance->bindings->ctx;
    if (member->kind == TJS_GLUE_MEMBER_GETTER || member->kind == TJS_GLUE_MEMBER_SETTER) {
        return define_accessor(instance, holder, member);
    }
    JSValue value = new_member_value(instance, member);
    if (member->kind == TJS_GLUE_MEMBER_ITERATOR) {
        return define_under_symbol(ctx, holder, &iterator, value, WRITABLE_AND_CONFIGURABLE);
    }
    int flags = member->kind == TJS_GLUE_MEMBER_FUNCTION ? WRITABLE_AND_CONFIGURABLE : JS_PROP_ENUMERABLE;
    return define(ctx, holder, instance->atoms[member->name], value, flags);
}

static JSValue dispose(JSContext *ctx, JSValueConst this_value, int argc, JSValueConst *argv, int index, void *opaque) {
    (void)argc, (void)argv;
    const TJSInstance *instance = opaque;
    const TJSGlueClass *object_class = instance->module->classes[index];
    TJSBoundObject *object = tjs_object_of(instance->bindings, object_class, this_value);
    if (!object) {
        return JS_ThrowTypeError(ctx, "%s[Symbol.dispose](): this must be an instance of %s, got %s",
                                 object_class->name, object_class->name,
                                 tjs_describe_type(instance->bindings, this_value));
    }
    tjs_object_dispose(object);
    return JS_UNDEFINED;
}

static bool fill_class(TJSInstance *instance, const TJSGlueClass *object_class, const TJSClassValues *values) {
    static const JSCFunctionListEntry dispose_symbol = JS_PROP_UNDEFINED_DEF("[Symbol.dispose]", 0);
    static const JSCFunctionListEntry tag_symbol = JS_PROP_UNDEFINED_DEF("[Symbol.toStringTag]", 0);
    JSContext *ctx = instance->bindings->ctx;
    if (JS_SetConstructor(ctx, values->constructor, values->prototype) < 0 ||
        !define_under_symbol(ctx, values->prototype, &tag_symbol, JS_NewString(ctx, object_class->name),
                             JS_PROP_CONFIGURABLE)) {
        return false;
    }
    if (object_class->is_disposable) {
        JSValue method = JS_NewCClosure(ctx, dispose, "[Symbol.dispose]", NULL, 0, (int)object_class->index, instance);
        if (!define_under_symbol(ctx, values->prototype, &dispose_symbol, method, WRITABLE_AND_CONFIGURABLE)) {
            return false;
        }
    }
    for (uint32_t i = 0; i < object_class->member_count; i++) {
        const TJSGlueMember *member = &object_class->members[i];
        if (!define_class_member(instance, member->is_static ? values->constructor : values->prototype, member)) {
            return false;
        }
    }
    return true;
}

const TJSClassValues *tjs_class_values(TJSBindings *bindings, const TJSGlueClass *object_class) {
    JSContext *ctx = bindings->ctx;
    TJSInstance *instance = tjs_ready_instance(bindings, object_class->module);
    TJSClassValues *values = instance ? &instance->classes[object_class->index] : NULL;
    if (!values || !JS_IsUndefined(values->prototype)) {
        return values;
    }
    const TJSClassValues *base = object_class->base ? tjs_class_values(bindings, object_class->base) : NULL;
    if (object_class->base && !base) {
        return NULL;
    }
    int length = object_class->is_constructible
                     ? function_length(&object_class->module->functions[object_class->constructor])
                     : 0;
    TJSClassValues made = {
        base ? JS_NewObjectProto(ctx, base->prototype) : JS_NewObject(ctx),
        JS_NewCClosure(ctx, tjs_construct, object_class->name, NULL, length, (int)object_class->index, instance),
        JS_UNDEFINED,
    };
    made.sample = JS_IsException(made.prototype) ? JS_EXCEPTION : JS_NewObjectProto(ctx, made.prototype);
    if (!JS_IsException(made.sample) && !JS_IsException(made.constructor) &&
        JS_SetConstructorBit(ctx, made.constructor, true) &&
        (!base || tjs_set_prototype(ctx, made.constructor, base->constructor) >= 0) &&
        fill_class(instance, object_class, &made)) {
        *values = made;
        return values;
    }
    JS_FreeValue(ctx, made.prototype);
    JS_FreeValue(ctx, made.constructor);
    JS_FreeValue(ctx, made.sample);
    return NULL;
}

JSValue TJS_GlueExports(TJSRuntime *runtime, const TJSGlueModule *module, void *user) {
    TJSBindings *bindings = tjs_bindings(runtime);
    TJSInstance *instance = bindings ? tjs_ready_instance(bindings, module) : NULL;
    if (!instance) {
        return JS_EXCEPTION;
    }
    JSContext *ctx = bindings->ctx;
    instance->user = user;
    if (!JS_IsUndefined(instance->exports)) {
        return JS_DupValue(ctx, instance->exports);
    }
    JSValue exports = JS_NewObjectProto(ctx, JS_NULL);
    for (uint32_t i = 0; i < module->export_count && !JS_IsException(exports); i++) {
        const TJSGlueMember *member = &module->exports[i];
        if (!define(ctx, exports, instance->atoms[member->name], new_member_value(instance, member), JS_PROP_C_W_E)) {
            JS_FreeValue(ctx, exports);
            exports = JS_EXCEPTION;
        }
    }
    if (!JS_IsException(exports)) {
        JS_FreeValue(ctx, instance->exports);
        instance->exports = JS_DupValue(ctx, exports);
    }
    return exports;
}

int TJS_GlueSetUser(TJSRuntime *runtime, const TJSGlueModule *module, void *user) {
    TJSBindings *bindings = tjs_bindings(runtime);
    TJSInstance *instance = bindings ? tjs_instance(bindings, module) : NULL;
    if (!instance) {
        JS_ThrowOutOfMemory(TJS_GetJSContext(runtime));
        return -1;
    }
    instance->user = user;
    return 0;
}
