/* Loads the runtime's own TypeScript and primitives on first use, and defines the globals that ask for them. */
#include "runtime/state.h"

#include <string.h>

typedef struct Units {
    JSValue loaded; /* exports by name */
    JSValue require;
} Units;

static JSValue require_from_unit(JSContext *ctx, JSValueConst this_obj, int argc, JSValueConst *argv) {
    (void)this_obj;
    (void)argc;
    const char *name = JS_ToCString(ctx, argv[0]);
    JSValue exports = name ? tjs_require(TJS_GetRuntime(ctx), name) : JS_EXCEPTION;
    JS_FreeCString(ctx, name);
    return exports;
}

static void close_units(TJSRuntime *runtime, void *state) {
    Units *units = state;
    JS_FreeValue(runtime->ctx, units->loaded);
    JS_FreeValue(runtime->ctx, units->require);
    *units = (Units){JS_UNDEFINED, JS_UNDEFINED};
}

static bool init_units(TJSRuntime *runtime, void *state) {
    Units *units = state;
    units->loaded = JS_NewObjectProto(runtime->ctx, JS_NULL);
    units->require = JS_NewCFunction(runtime->ctx, require_from_unit, "require", 1);
    if (JS_IsException(units->loaded) || JS_IsException(units->require)) {
        close_units(runtime, units);
        return false;
    }
    return true;
}

static const TJSPartType units_part = {.size = sizeof(Units), .init = init_units, .close = close_units};

static const TJSScriptUnit *find_script_unit(TJSRuntime *runtime, const char *name) {
    const TJSScriptUnit *unit = runtime->assembly->script_units;
    while (unit->name && strcmp(unit->name, name) != 0) {
        unit++;
    }
    return unit->name ? unit : NULL;
}

static const TJSNativeUnit *find_native_unit(TJSRuntime *runtime, const char *name) {
    const TJSNativeUnit *unit = runtime->assembly->native_units;
    while (unit->name && strcmp(unit->name, name) != 0) {
        unit++;
    }
    return unit->name ? unit : NULL;
}

bool tjs_has_unit(TJSRuntime *runtime, const char *name) {
    return find_script_unit(runtime, name) || find_native_unit(runtime, name);
}

static JSValue load(TJSRuntime *runtime, Units *units, const char *name) {
    JSContext *ctx = runtime->ctx;
    const TJSScriptUnit *script = find_script_unit(runtime, name);
    if (!script) {
        const TJSNativeUnit *native = find_native_unit(runtime, name);
        return native ? native->exports(runtime, NULL) : JS_ThrowReferenceError(ctx, "no unit is named %s", name);
    }
    JSValue code = JS_ReadObject(ctx, script->bytecode, script->size, JS_READ_OBJ_BYTECODE);
    JSValue function = JS_IsException(code) ? code : JS_EvalFunction(ctx, code);
    if (JS_IsException(function)) {
        return JS_EXCEPTION;
    }
    JSValue exports = JS_Call(ctx, function, JS_UNDEFINED, 1, &units->require);
    JS_FreeValue(ctx, function);
    return exports;
}

JSValue tjs_require(TJSRuntime *runtime, const char *name) {
    JSContext *ctx = runtime->ctx;
    Units *units = tjs_part(runtime, &units_part);
    if (!units) {
        return JS_ThrowOutOfMemory(ctx);
    }
    JSValue exports = JS_GetPropertyStr(ctx, units->loaded, name);
    if (!JS_IsUndefined(exports)) {
        return exports;
    }
    exports = load(runtime, units, name);
    if (!JS_IsException(exports) && JS_SetPropertyStr(ctx, units->loaded, name, JS_DupValue(ctx, exports)) < 0) {
        JS_FreeValue(ctx, exports);
        return JS_EXCEPTION;
    }
    return exports;
}

static int flags_of(const TJSLazyGlobal *global) {
    return JS_PROP_CONFIGURABLE | JS_PROP_WRITABLE | (global->is_enumerable ? JS_PROP_ENUMERABLE : 0);
}

/* Both the getter and the setter, so that each global costs one function. Either leaves a plain property behind. */
static JSValue access_global(JSContext *ctx, JSValueConst this_obj, int argc, JSValueConst *argv, int index) {
    (void)this_obj;
    TJSRuntime *runtime = TJS_GetRuntime(ctx);
    const TJSLazyGlobal *global = &runtime->assembly->globals[index];
    JSValue value;
    if (argc > 0) {
        value = JS_DupValue(ctx, argv[0]);
    } else {
        JSValue exports = tjs_require(runtime, global->unit);
        value = JS_IsException(exports) ? exports : JS_GetPropertyStr(ctx, exports, global->name);
        JS_FreeValue(ctx, exports);
    }
    if (JS_IsException(value)) {
        return value;
    }
    JSValue global_object = JS_GetGlobalObject(ctx);
    int status = JS_DefinePropertyValueStr(ctx, global_object, global->name, JS_DupValue(ctx, value), flags_of(global));
    JS_FreeValue(ctx, global_object);
    if (status < 0) {
        JS_FreeValue(ctx, value);
        return JS_EXCEPTION;
    }
    return value;
}

static JSValue access_handler(JSContext *ctx, JSValueConst this_obj, int argc, JSValueConst *argv, int index) {
    (void)this_obj;
    TJSRuntime *runtime = TJS_GetRuntime(ctx);
    const TJSLazyGlobal *global = &runtime->assembly->globals[index];
    JSValue exports = tjs_require(runtime, global->unit);
    JSValue function = JS_IsException(exports) ? exports : JS_GetPropertyStr(ctx, exports, "accessHandler");
    JSValue name = JS_IsException(function) ? function : JS_NewString(ctx, global->name);
    JSValueConst arguments[] = {name, argc > 0 ? argv[0] : JS_UNDEFINED};
    JSValue result = JS_IsException(name) ? name : JS_Call(ctx, function, JS_UNDEFINED, argc > 0 ? 2 : 1, arguments);
    JS_FreeValue(ctx, name);
    JS_FreeValue(ctx, function);
    JS_FreeValue(ctx, exports);
    return result;
}

static int define_global(JSContext *ctx, JSValueConst global_object, const TJSLazyGlobal *global, int index) {
    JSCFunctionMagic *access = strncmp(global->name, "on", 2) == 0 ? access_handler : access_global;
    JSValue accessor = JS_NewCFunctionMagic(ctx, access, global->name, 0, JS_CFUNC_generic_magic, index);
    JSAtom name = JS_IsException(accessor) ? JS_ATOM_NULL : JS_NewAtom(ctx, global->name);
    if (name == JS_ATOM_NULL) {
        JS_FreeValue(ctx, accessor);
        return -1;
    }
    int status = JS_DefinePropertyGetSet(ctx, global_object, name, JS_DupValue(ctx, accessor), accessor,
                                         flags_of(global) & ~JS_PROP_WRITABLE);
    JS_FreeAtom(ctx, name);
    return status;
}

int tjs_units_install(TJSRuntime *runtime) {
    const TJSLazyGlobal *globals = runtime->assembly->globals;
    JSValue global_object = JS_GetGlobalObject(runtime->ctx);
    int status = 0;
    for (int i = 0; globals[i].name && status >= 0; i++) {
        status = define_global(runtime->ctx, global_object, &globals[i], i);
    }
    JS_FreeValue(runtime->ctx, global_object);
    return status;
}
