#include "generated/compression.h"

#include "compression/coder.h"

enum {
    STEP_SIZE = 64 * 1024
};

_Static_assert((int)TJS_COMPRESSION_FORMAT_GZIP == (int)TJS_CODER_GZIP, "both must list the same formats");

tjs_compression_Coder *tjs_compression_Coder_new(TJSCall *call, tjs_compression_Format format, bool is_compressing) {
    JSRuntime *heap = JS_GetRuntime(TJS_GetJSContext(TJS_GetCallRuntime(call)));
    const char *problem;
    TJSCoder *coder = tjs_coder_new(heap, (TJSCoderFormat)format, is_compressing, &problem);
    if (!coder && problem) {
        TJS_Fail(call, "TypeError", NULL, "%s", problem);
    } else if (!coder) {
        TJS_FailOutOfMemory(call);
    }
    return (tjs_compression_Coder *)coder;
}

void tjs_compression_Coder_finalize(TJSCall *call, tjs_compression_Coder *self) {
    (void)call;
    tjs_coder_free((TJSCoder *)self);
}

tjs_compression_Step tjs_compression_Coder_run(TJSCall *call, tjs_compression_Coder *self, TJSBytes input,
                                               bool is_last) {
    uint8_t *output = TJS_Alloc(call, STEP_SIZE, 1);
    TJSCoderWindow window = {input.data, input.length, output, STEP_SIZE};
    TJSCoderStatus status = output ? tjs_coder_run((TJSCoder *)self, &window, is_last) : TJS_CODER_NO_MEMORY;
    tjs_compression_Step step = {
        .output = {.data = output, .length = STEP_SIZE - window.output_size},
        .read = (uint32_t)(input.length - window.input_size),
    };
    switch (status) {
    case TJS_CODER_MORE:
        step.state = window.output_size == 0 ? TJS_COMPRESSION_STATE_FULL : TJS_COMPRESSION_STATE_HUNGRY;
        break;
    case TJS_CODER_COMPLETE:
        step.state = TJS_COMPRESSION_STATE_COMPLETE;
        break;
    case TJS_CODER_CORRUPT:
        step.state = TJS_COMPRESSION_STATE_CORRUPT;
        break;
    case TJS_CODER_NO_MEMORY:
        TJS_FailOutOfMemory(call);
        break;
    }
    return step;
}
