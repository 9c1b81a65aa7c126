#include "bindings/string_record.h"

#include "bindings/convert.h"
#include "bindings/failure.h"
#include "runtime/entry.h"

#define KEYS_PER_CHECK 1024

typedef enum Step {
    STEP_NEXT,
    STEP_END,
    STEP_THROWN,
} Step;

/* Takes `value`. False with an exception pending. */
static bool to_string(TJSDecoder *decoder, JSValue value, TJSString *out) {
    *out = (TJSString){0};
    JSValue text = JS_IsException(value) || JS_IsSymbol(value) ? JS_DupValue(decoder->ctx, value)
                                                               : JS_ToString(decoder->ctx, value);
    bool is_converted = !JS_IsException(text) && (JS_IsSymbol(text) || tjs_decode_string(decoder, text, out));
    JS_FreeValue(decoder->ctx, text);
    JS_FreeValue(decoder->ctx, value);
    return is_converted;
}

/* 1 or 0, or -1 with an exception pending. */
static int is_enumerable(JSContext *ctx, JSValueConst object, JSAtom key) {
    JSPropertyDescriptor descriptor;
    int found = JS_GetOwnProperty(ctx, &descriptor, object, key);
    if (found <= 0) {
        return found;
    }
    JS_FreeValue(ctx, descriptor.value);
    JS_FreeValue(ctx, descriptor.getter);
    JS_FreeValue(ctx, descriptor.setter);
    return (descriptor.flags & JS_PROP_ENUMERABLE) != 0;
}

static Step visit_property(TJSDecoder *decoder, JSValueConst object, JSAtom atom,
                           const TJSStringRecordVisitor *visitor) {
    TJSString key;
    TJSString value;
    int enumerable = is_enumerable(decoder->ctx, object, atom);
    if (enumerable <= 0) {
        return enumerable < 0 ? STEP_THROWN : STEP_NEXT;
    }
    if (!to_string(decoder, JS_AtomToValue(decoder->ctx, atom), &key)) {
        return STEP_THROWN;
    }
    if (!visitor->on_key(visitor->user, key)) {
        return STEP_END;
    }
    if (!to_string(decoder, JS_GetProperty(decoder->ctx, object, atom), &value)) {
        return STEP_THROWN;
    }
    return visitor->on_value(visitor->user, key, value) ? STEP_NEXT : STEP_END;
}

void tjs_visit_string_record(TJSCall *call, JSValueConst object, const TJSStringRecordVisitor *visitor) {
    TJSInstance *instance = tjs_call_instance(call);
    TJSDecoder decoder = {.ctx = instance->bindings->ctx, .instance = instance, .scope = tjs_call_scope(call)};
    JSPropertyEnum *keys;
    uint32_t count;
    if (!decoder.scope) {
        return;
    }
    if (JS_GetOwnPropertyNames(decoder.ctx, &keys, &count, object, JS_GPN_STRING_MASK | JS_GPN_SYMBOL_MASK) < 0) {
        TJS_FailWithException(call);
        return;
    }
    /* What a getter calls is no part of this call, just as when arguments are converted. */
    *instance->bindings->current_call = NULL;
    Step step = STEP_NEXT;
    for (uint32_t i = 0; i < count && step == STEP_NEXT; i++) {
        bool is_ended = (i + 1) % KEYS_PER_CHECK == 0 && tjs_check_interrupt(instance->bindings->runtime) != 0;
        step = is_ended ? STEP_THROWN : visit_property(&decoder, object, keys[i].atom, visitor);
    }
    *instance->bindings->current_call = call;
    JS_FreePropertyEnum(decoder.ctx, keys, count);
    if (step == STEP_THROWN) {
        TJS_FailWithException(call);
    }
}
