/* What the runtime needs from the layers above it. engine/assemble.c supplies it, so that calls still go one way. */
#ifndef TJS_RUNTIME_ASSEMBLY_H
#define TJS_RUNTIME_ASSEMBLY_H

#include <txiki.h>

/* A piece of the runtime's own TypeScript, as the bytecode of a function (require) => exports. */
typedef struct TJSScriptUnit {
    const char *name; /* its path below engine/, such as "web/console" */
    const uint8_t *bytecode;
    size_t size;
} TJSScriptUnit;

/* The primitives of one interface file. */
typedef struct TJSNativeUnit {
    const char *name; /* such as "native/timers" */
    TJSExportsCallback *exports;
} TJSNativeUnit;

/*
 * A global that loads `unit` on first use, and is then that unit's export of the same name. An event handler, whose
 * name starts with "on", stays an accessor instead, which calls the unit's `accessHandler(name, ...newValue)`.
 */
typedef struct TJSLazyGlobal {
    const char *name;
    const char *unit;
    bool is_enumerable;
} TJSLazyGlobal;

/* Each table ends with a NULL name. */
typedef struct TJSAssembly {
    const TJSScriptUnit *script_units;
    const TJSNativeUnit *native_units;
    const TJSLazyGlobal *globals;

    /*
     * Links and evaluates a module that TJS_Eval() compiled under the name `filename`. Takes the module. Returns its
     * promise or JS_EXCEPTION.
     */
    JSValue (*run_module)(TJSRuntime *runtime, JSValue module, const char *filename);
} TJSAssembly;

/* A runtime with the lazy globals but no module loader. `assembly` must outlive it. */
TJSRuntime *tjs_runtime_new(const TJSRunOptions *options, const TJSAssembly *assembly);

/* The exports of a unit, loaded on first use; JS_EXCEPTION if that fails, after which it can be tried again. */
JSValue tjs_require(TJSRuntime *runtime, const char *name);

bool tjs_has_unit(TJSRuntime *runtime, const char *name);

#endif
