#include "generated/serializer.h"

#include "serializer/serializer.h"

typedef struct Written {
    JSRuntime *engine;
    TJSBuffer bytes;
} Written;

static void free_written(void *pointer) {
    Written *written = pointer;
    tjs_buffer_free(written->engine, &written->bytes);
}

TJSBytes tjs_serializer_write_value(TJSCall *call, JSValue value, JSValue describe, JSValue strings) {
    TJSRuntime *runtime = TJS_GetCallRuntime(call);
    Written *written = TJS_Alloc(call, 1, sizeof *written);
    if (!written || !TJS_Defer(call, free_written, written)) {
        return (TJSBytes){0};
    }
    written->engine = JS_GetRuntime(TJS_GetJSContext(runtime));
    if (!tjs_serialize(runtime, value, describe, strings, &written->bytes)) {
        TJS_FailWithException(call);
    }
    return (TJSBytes){.data = written->bytes.data, .length = written->bytes.size};
}

JSValue tjs_serializer_read_value(TJSCall *call, TJSBytes bytes, JSValue strings, JSValue create, JSValue fill) {
    return tjs_deserialize(TJS_GetCallRuntime(call), bytes.data, bytes.length, strings, create, fill);
}
