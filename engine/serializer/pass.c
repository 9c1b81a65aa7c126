#include "serializer/pass.h"

bool tjs_pass_begin(TJSPass *pass, TJSRuntime *runtime) {
    *pass = (TJSPass){.bindings = tjs_bindings(runtime), .ctx = TJS_GetJSContext(runtime)};
    return pass->bindings != NULL;
}

void tjs_pass_end(TJSPass *pass) {
    for (size_t i = 0; i < tjs_pass_value_count(pass); i++) {
        JS_FreeValue(pass->ctx, tjs_pass_values(pass)[i]);
    }
    for (size_t i = 0; i < tjs_pass_key_count(pass); i++) {
        JS_FreeAtom(pass->ctx, tjs_pass_keys(pass)[i]);
    }
    tjs_buffer_free(pass->bindings->engine, &pass->values);
    tjs_buffer_free(pass->bindings->engine, &pass->keys);
}

bool tjs_pass_grow(TJSPass *pass, TJSBuffer *buffer, size_t extra) {
    if (!buffer->data && extra < TJS_SMALL_BUFFER_SIZE) {
        extra = TJS_SMALL_BUFFER_SIZE;
    }
    if (!tjs_buffer_reserve(pass->bindings->engine, buffer, extra)) {
        JS_ThrowOutOfMemory(pass->ctx);
        return false;
    }
    return true;
}
