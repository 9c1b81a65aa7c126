/* A chain of codecs, each pulling from the one before it and the first from the network. */
#include "net/http/decoder.h"

#include "net/http/curl/codec.h"
#include "net/http/syntax.h"
#include "net/http/transfer_state.h"

#define MAX_CODINGS 3
#define SMALLEST_STEP ((size_t)4 * 1024)
#define LARGEST_STEP ((size_t)256 * 1024)

/* Nested codings could otherwise take hours to yield nothing. */
#define MAX_FRUITLESS_SIZE ((size_t)16 * 1024 * 1024)

typedef struct Stage {
    TJSCodec *codec;
    TJSBuffer input;
    size_t offset;
    size_t step; /* grows while the output fills it, so that a small body needs little memory */
    TJSCoderStatus status;
    bool is_started;
} Stage;

struct TJSDecoder {
    TJSTransfer *transfer;
    Stage stages[MAX_CODINGS]; /* in the order of Content-Encoding, so the last one reads the network */
    size_t stage_count;
    size_t fruitless_size; /* bytes that inner stages gave, beyond what the outermost made of them */
    bool has_failed;
};

static bool parse_coding(TJSHttpText name, TJSCoding *coding) {
    *coding = tjs_http_text_is(name, "br")        ? TJS_CODING_BROTLI
              : tjs_http_text_is(name, "deflate") ? TJS_CODING_DEFLATE
                                                  : TJS_CODING_GZIP;
    return *coding != TJS_CODING_GZIP || tjs_http_text_is(name, "gzip") || tjs_http_text_is(name, "x-gzip");
}

/* Returns how many there are, which may be more than were stored; 0 when one is unknown. */
static size_t list_codings(const TJSTransferResponse *response, TJSCoding codings[MAX_CODINGS]) {
    size_t count = 0;
    for (size_t i = 0; i < response->header_count; i++) {
        if (!tjs_http_names_match(response->headers[i].name, "content-encoding")) {
            continue;
        }
        TJSHttpText name;
        for (const char *list = response->headers[i].value; tjs_http_next_item(&list, &name);) {
            if (!tjs_http_text_is(name, "identity") && !parse_coding(name, &codings[count++ % MAX_CODINGS])) {
                return 0;
            }
        }
    }
    return count;
}

bool tjs_decoder_new(TJSTransfer *transfer, const TJSTransferResponse *response, TJSDecoder **result) {
    JSRuntime *heap = transfer->network->heap;
    TJSCoding codings[MAX_CODINGS];
    size_t count = list_codings(response, codings);
    if (count == 0) {
        return true;
    }
    if (count > MAX_CODINGS) {
        return tjs_transfer_fail(transfer, TJS_NET_BAD_ENCODING, "the response passes the limit of %d content codings",
                                 MAX_CODINGS);
    }
    TJSDecoder *decoder = js_malloc_rt(heap, sizeof *decoder);
    if (!decoder) {
        return tjs_transfer_fail_for_memory(transfer);
    }
    *decoder = (TJSDecoder){.transfer = transfer, .stage_count = count};
    for (size_t i = 0; i < count; i++) {
        const char *problem;
        decoder->stages[i] = (Stage){.codec = tjs_codec_new(heap, codings[i], &problem), .step = SMALLEST_STEP};
        if (!decoder->stages[i].codec) {
            tjs_decoder_free(decoder);
            return problem ? tjs_transfer_fail(transfer, TJS_NET_BAD_ENCODING, "%s", problem)
                           : tjs_transfer_fail_for_memory(transfer);
        }
    }
    *result = decoder;
    return true;
}

void tjs_decoder_free(TJSDecoder *decoder) {
    if (!decoder) {
        return;
    }
    JSRuntime *heap = decoder->transfer->network->heap;
    for (size_t i = 0; i < decoder->stage_count; i++) {
        tjs_codec_free(decoder->stages[i].codec);
        tjs_buffer_free(heap, &decoder->stages[i].input);
    }
    js_free_rt(heap, decoder);
}

static TJSReadResult fail(TJSDecoder *decoder, int code, const char *message) {
    decoder->has_failed = true;
    tjs_transfer_fail(decoder->transfer, code, "%s", message);
    return TJS_READ_FAILED;
}

static TJSReadResult pull(TJSDecoder *decoder, size_t index, TJSBuffer *output);

static TJSReadResult refill(TJSDecoder *decoder, size_t index) {
    Stage *stage = &decoder->stages[index];
    stage->input.size = 0;
    stage->offset = 0;
    if (index + 1 < decoder->stage_count) {
        TJSReadResult result = pull(decoder, index + 1, &stage->input);
        decoder->fruitless_size += stage->input.size;
        return decoder->fruitless_size <= MAX_FRUITLESS_SIZE
                   ? result
                   : fail(decoder, TJS_NET_BAD_ENCODING, "the response's nested codings expand to nothing");
    }
    TJSIncoming *incoming = &decoder->transfer->incoming;
    if (incoming->received.size == 0) {
        return tjs_incoming_is_received(decoder->transfer) ? TJS_READ_END : TJS_READ_AGAIN;
    }
    TJSBuffer emptied = stage->input;
    stage->input = incoming->received;
    incoming->received = emptied;
    return TJS_READ_DATA;
}

static void run_stage(Stage *stage, TJSBuffer *output) {
    TJSCoderWindow window = {
        .input = stage->input.data + stage->offset,
        .input_size = stage->input.size - stage->offset,
        .output = output->data + output->size,
        .output_size = stage->step,
    };
    stage->status = tjs_codec_run(stage->codec, &window);
    stage->offset = stage->input.size - window.input_size;
    output->size += stage->step - window.output_size;
    if (window.output_size == 0 && stage->step < LARGEST_STEP) {
        stage->step *= 4;
    }
}

static TJSReadResult pull(TJSDecoder *decoder, size_t index, TJSBuffer *output) {
    Stage *stage = &decoder->stages[index];
    size_t old_size = output->size;
    if (!tjs_buffer_reserve(decoder->transfer->network->heap, output, stage->step)) {
        return fail(decoder, TJS_NET_OUT_OF_MEMORY, "out of memory");
    }
    for (;;) {
        if (stage->is_started) {
            run_stage(stage, output);
        }
        if (stage->status == TJS_CODER_NO_MEMORY) {
            return fail(decoder, TJS_NET_OUT_OF_MEMORY, "out of memory");
        }
        if (stage->status == TJS_CODER_CORRUPT) {
            return fail(decoder, TJS_NET_BAD_ENCODING, "the response's body does not match its Content-Encoding");
        }
        if (output->size > old_size) {
            return TJS_READ_DATA;
        }
        TJSReadResult result = stage->offset < stage->input.size ? TJS_READ_DATA : refill(decoder, index);
        if (result == TJS_READ_END && stage->is_started && stage->status != TJS_CODER_COMPLETE) {
            return fail(decoder, TJS_NET_PARTIAL_BODY, "the response's compressed body is cut short");
        }
        if (result != TJS_READ_DATA) {
            return result;
        }
        stage->is_started = true;
    }
}

TJSReadResult tjs_decoder_read(TJSDecoder *decoder, TJSBuffer *output) {
    size_t old_size = output->size;
    TJSReadResult result = decoder->has_failed ? TJS_READ_FAILED : pull(decoder, 0, output);
    /* Honest data shrinks little or not at all in any stage, so this leaves a wide margin. */
    size_t credit = (output->size - old_size) * 2 * MAX_CODINGS;
    decoder->fruitless_size -= credit < decoder->fruitless_size ? credit : decoder->fruitless_size;
    return result;
}
