#include "bindings/buffer_guard.h"

static bool init_pins(TJSRuntime *runtime, void *state) {
    (void)runtime;
    tjs_list_init(state);
    return true;
}

static const TJSPartType pins_part = {.size = sizeof(TJSLink), .init = init_pins};

static const struct {
    const char *name;
    int length;
} guarded_methods[] = {{"transfer", 0}, {"transferToFixedLength", 0}, {"transferToImmutable", 0}, {"resize", 1}};

void tjs_pin_buffer(TJSRuntime *runtime, TJSBufferPin *pin, JSValue buffer) {
    pin->buffer = buffer;
    tjs_list_append(tjs_find_part(runtime, &pins_part), &pin->link);
}

void tjs_unpin_buffer(JSContext *ctx, TJSBufferPin *pin) {
    tjs_list_remove(&pin->link);
    JS_FreeValue(ctx, pin->buffer);
}

bool tjs_is_buffer_pinned(TJSRuntime *runtime, JSValueConst buffer) {
    TJSLink *pins = tjs_find_part(runtime, &pins_part);
    for (TJSLink *link = pins->next; link != pins; link = link->next) {
        if (JS_VALUE_GET_PTR(TJS_CONTAINER_OF(link, TJSBufferPin, link)->buffer) == JS_VALUE_GET_PTR(buffer)) {
            return true;
        }
    }
    return false;
}

static JSValue call_guarded(JSContext *ctx, JSValueConst this_value, int argc, JSValueConst *argv, int magic,
                            JSValueConst *original) {
    (void)magic;
    if (!JS_IsArrayBuffer(this_value)) {
        return JS_Call(ctx, *original, this_value, argc, argv);
    }
    /* Converted first, because its valueOf() could start a call that pins the buffer. */
    JSValue length = argc > 0 && !JS_IsUndefined(argv[0]) ? JS_ToNumber(ctx, argv[0]) : JS_UNDEFINED;
    if (JS_IsException(length)) {
        return length;
    }
    if (tjs_is_buffer_pinned(TJS_GetRuntime(ctx), this_value)) {
        return JS_ThrowTypeError(ctx, "the ArrayBuffer cannot be detached or resized while a native call uses it");
    }
    return JS_Call(ctx, *original, this_value, 1, &length);
}

static int guard_method(JSContext *ctx, JSValueConst prototype, const char *name, int length) {
    JSValue original = JS_GetPropertyStr(ctx, prototype, name);
    if (!JS_IsObject(original)) {
        return JS_IsException(original) ? -1 : 0;
    }
    JSValue guard = JS_NewCFunctionData2(ctx, call_guarded, name, length, 0, 1, &original);
    JS_FreeValue(ctx, original);
    return JS_IsException(guard) || JS_SetPropertyStr(ctx, prototype, name, guard) < 0 ? -1 : 0;
}

int tjs_guard_buffers(TJSRuntime *runtime) {
    JSContext *ctx = TJS_GetJSContext(runtime);
    if (!tjs_part(runtime, &pins_part)) {
        JS_ThrowOutOfMemory(ctx);
        return -1;
    }
    JSValue sample = JS_NewArrayBufferCopy(ctx, NULL, 0);
    if (JS_IsException(sample)) {
        return -1;
    }
    JSValue prototype = JS_GetPrototype(ctx, sample);
    int status = 0;
    for (size_t i = 0; i < TJS_COUNT_OF(guarded_methods) && status == 0; i++) {
        status = guard_method(ctx, prototype, guarded_methods[i].name, guarded_methods[i].length);
    }
    JS_FreeValue(ctx, prototype);
    JS_FreeValue(ctx, sample);
    return status;
}
