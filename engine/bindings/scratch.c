/* What an implementation gets from its TJSCall. */
#include "base/format.h"
#include "bindings/failure.h"

#include <stdio.h>
#include <stdlib.h>

typedef struct Deferred {
    TJSCleanup cleanup;
    TJSReleaseCallback *release;
    void *pointer;
} Deferred;

TJSRuntime *TJS_GetCallRuntime(TJSCall *call) {
    return tjs_call_instance(call)->bindings->runtime;
}

void *TJS_GetModuleData(TJSCall *call) {
    return tjs_call_instance(call)->user;
}

TJSScope *tjs_call_scope(TJSCall *call) {
    if (call->scope) {
        return call->scope;
    }
    call->scope = malloc(sizeof(TJSScope));
    if (!call->scope) {
        TJS_FailOutOfMemory(call);
        return NULL;
    }
    tjs_scope_init(call->scope, tjs_call_instance(call)->bindings, NULL);
    call->scope->is_on_heap = true;
    return call->scope;
}

void tjs_call_free_scope(TJSCall *call) {
    if (call->scope && call->scope->is_on_heap) {
        tjs_scope_end(call->scope);
        free(call->scope);
    }
}

void *TJS_Alloc(TJSCall *call, size_t count, size_t size) {
    TJSScope *scope = tjs_call_scope(call);
    bool fits = size == 0 || count <= SIZE_MAX / size;
    void *memory = scope && fits ? tjs_scope_alloc(scope, count * size) : NULL;
    if (!memory) {
        TJS_FailOutOfMemory(call);
        return NULL;
    }
    return memset(memory, 0, count * size);
}

TJSString TJS_CopyString(TJSCall *call, const char *data, size_t length) {
    char *copy = length ? TJS_Alloc(call, length < SIZE_MAX ? length + 1 : length, 1) : NULL;
    return copy ? (TJSString){memcpy(copy, data, length), length} : TJS_String(NULL);
}

TJSString TJS_Format(TJSCall *call, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    int length = tjs_format_length(format, arguments);
    va_end(arguments);
    if (length < 0) {
        TJS_Fail(call, "RangeError", NULL, "text could not be formatted");
        return TJS_String(NULL);
    }
    char *text = TJS_Alloc(call, (size_t)length + 1, 1);
    if (!text) {
        return TJS_String(NULL);
    }
    va_start(arguments, format);
    (void)vsnprintf(text, (size_t)length + 1, format, arguments);
    va_end(arguments);
    return (TJSString){text, (size_t)length};
}

static void run_deferred(TJSBindings *bindings, TJSCleanup *cleanup) {
    (void)bindings;
    const Deferred *deferred = (Deferred *)cleanup;
    deferred->release(deferred->pointer);
}

bool TJS_Defer(TJSCall *call, TJSReleaseCallback *release, void *pointer) {
    TJSScope *scope = tjs_call_scope(call);
    Deferred *deferred = scope ? tjs_scope_add(scope, &scope->host_cleanups, sizeof(Deferred), run_deferred) : NULL;
    if (!deferred) {
        release(pointer);
        TJS_FailOutOfMemory(call);
        return false;
    }
    deferred->release = release;
    deferred->pointer = pointer;
    return true;
}
