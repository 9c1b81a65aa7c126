#include "modules/load/synthetic.h"

#include "modules/common/json.h"
#include "runtime/assembly.h"

/*
 * A module keeps its exports as names and values by turns, so that later changes to `exports` do not matter, and so
 * that evaluating it needs no memory: a failure there would be the module's for good.
 */
static int declare_export(JSContext *ctx, JSModuleDef *module, JSValueConst exports, JSAtom key, uint32_t index) {
    JSValue kept = JS_GetModulePrivateValue(ctx, module);
    const char *name = JS_AtomToCString(ctx, key);
    JSValue text = name ? JS_AtomToString(ctx, key) : JS_EXCEPTION;
    bool is_kept =
        !JS_IsException(text) && JS_DefinePropertyValueUint32(ctx, kept, 2 * index, text, JS_PROP_C_W_E) >= 0;
    JSValue value = is_kept ? JS_GetProperty(ctx, exports, key) : JS_EXCEPTION;
    is_kept =
        !JS_IsException(value) && JS_DefinePropertyValueUint32(ctx, kept, 2 * index + 1, value, JS_PROP_C_W_E) >= 0;
    int result = is_kept ? JS_AddModuleExport(ctx, module, name) : -1;
    JS_FreeCString(ctx, name);
    JS_FreeValue(ctx, kept);
    return result;
}

static int declare_exports(JSContext *ctx, JSModuleDef *module, JSValueConst exports) {
    JSPropertyEnum *keys;
    uint32_t count;
    if (JS_GetOwnPropertyNames(ctx, &keys, &count, exports, JS_GPN_STRING_MASK | JS_GPN_ENUM_ONLY) < 0) {
        return -1;
    }
    int result = 0;
    for (uint32_t i = 0; i < count && result == 0; i++) {
        result = declare_export(ctx, module, exports, keys[i].atom, i);
    }
    JS_FreePropertyEnum(ctx, keys, count);
    return result;
}

static int evaluate(JSContext *ctx, JSModuleDef *module) {
    JSValue kept = JS_GetModulePrivateValue(ctx, module);
    JSValue text;
    int result = 0;
    for (uint32_t i = 0; result == 0 && JS_IsString(text = JS_GetPropertyUint32(ctx, kept, i)); i += 2) {
        const char *name = JS_ToCString(ctx, text);
        result = name ? JS_SetModuleExport(ctx, module, name, JS_GetPropertyUint32(ctx, kept, i + 1)) : -1;
        JS_FreeCString(ctx, name);
        JS_FreeValue(ctx, text);
    }
    JS_FreeValue(ctx, kept);
    JS_SetModulePrivateValue(ctx, module, JS_UNDEFINED);
    return result;
}

JSModuleDef *tjs_new_exports_module(JSContext *ctx, const char *name, JSValue exports) {
    if (!JS_IsException(exports) && !JS_IsObject(exports)) {
        JS_FreeValue(ctx, exports);
        tjs_fail(ctx, "The exports of the native module %s must be an object", name);
        return NULL;
    }
    JSValue values = JS_IsException(exports) ? JS_EXCEPTION : JS_NewObjectProto(ctx, JS_NULL);
    JSModuleDef *module = JS_IsException(values) ? NULL : JS_NewCModule(ctx, name, evaluate);
    if (module) {
        JS_SetModulePrivateValue(ctx, module, JS_DupValue(ctx, values));
        module = declare_exports(ctx, module, exports) < 0 ? NULL : module;
    }
    JS_FreeValue(ctx, values);
    JS_FreeValue(ctx, exports);
    return module;
}

JSModuleDef *tjs_new_value_module(JSContext *ctx, const char *name, const char *export_name, JSValue value) {
    JSValue exports = JS_IsException(value) ? JS_EXCEPTION : JS_NewObjectProto(ctx, JS_NULL);
    if (JS_IsException(exports)) {
        JS_FreeValue(ctx, value);
        return NULL;
    }
    if (JS_DefinePropertyValueStr(ctx, exports, export_name, value, JS_PROP_C_W_E) < 0) {
        JS_FreeValue(ctx, exports);
        return NULL;
    }
    return tjs_new_exports_module(ctx, name, exports);
}

static JSValue make_value(JSContext *ctx, const TJSModuleSource *source, TJSModuleType type) {
    switch (type) {
    case TJS_MODULE_JSON:
        return tjs_parse_json_text(ctx, &source->text, source->name);
    case TJS_MODULE_TEXT:
        return JS_NewStringLen(ctx, source->text.data, source->text.size);
    default:
        return JS_NewUint8ArrayCopy(ctx, (const uint8_t *)source->bytes.data, source->bytes.size);
    }
}

JSModuleDef *tjs_new_synthetic_module(TJSModules *modules, TJSModuleSource *source, TJSModuleType type) {
    JSContext *ctx = modules->ctx;
    const char *name = tjs_source_name(modules, source);
    if (!name) {
        return NULL;
    }
    if (source->kind == TJS_SOURCE_NATIVE) {
        JSValue exports = source->exports ? source->exports(modules->runtime, source->exports_user)
                                          : tjs_require(modules->runtime, source->url);
        return tjs_new_exports_module(ctx, name, exports);
    }
    /* The whole name is for the same file's code. This one shows only when an export is missing. */
    const char *slash = strrchr(name, '/');
    char *short_name = tjs_sprintf(ctx, ".../%s", slash ? slash + 1 : name);
    JSModuleDef *module =
        short_name ? tjs_new_value_module(ctx, short_name, "default", make_value(ctx, source, type)) : NULL;
    js_free(ctx, short_name);
    return module;
}
