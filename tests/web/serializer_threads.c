/* The serializer as a worker would use it: what one runtime writes, others read on other threads after it is gone. */
#include "runtime/assembly.h"
#include "support/host.h"

#include <stdlib.h>
#include <string.h>
#include <uv.h>

enum {
    READER_COUNT = 2,
    /* The bytes, a transferred buffer and a copied one. */
    PIECE_COUNT = 3
};

typedef struct Piece {
    uint8_t *data;
    size_t size;
} Piece;

typedef struct Reading {
    uv_thread_t thread;
    const Piece *pieces;
    char *outcome;
} Reading;

static const char MAKE_VALUE[] =
    "var makeValue = () => {"
    "  const shared = {name: 'a string long enough to be written once', 'clé √': ['\\ud800', -0, 1.5, 2n ** 70n]};"
    "  return {"
    "    'a key that is long enough to be written once': 'a key that is long enough to be written once',"
    "    list: [shared, shared, , shared.name], map: new Map([[shared, new Set([new Date(5), /a+/giu])]]),"
    "    error: new RangeError('outer', {cause: shared}),"
    "    moved: Uint16Array.of(1, 2, 3).subarray(1), copied: Float64Array.of(0.25)};"
    "}; 0";

static const char WRITE[] = "{ const value = makeValue(); value.self = value;"
                            "  const {bytes, attachments} = serializer.serialize(value, [value.moved.buffer]);"
                            "  [bytes, ...attachments] }";

static const char READ[] =
    "{ const {self, error, ...value} = serializer.deserialize({bytes: pieces[0], attachments: pieces.slice(1)});"
    "  const {error: _, ...expected} = makeValue();"
    "  const show = (root) => JSON.stringify(root, (key, item) => {"
    "    if (typeof item === 'bigint' || item instanceof RegExp || Object.is(item, -0)) return `${typeof item} "
    "${item}`;"
    "    return item?.forEach && !Array.isArray(item) ? [item.constructor.name, ...item] : item });"
    "  const [first, second] = value.list;"
    "  [show(value) === show(expected), self.self === self, first === second, value.map.has(first),"
    "    error.cause === first, error instanceof RangeError, error.message, 2 in value.list,"
    "    value.moved.byteOffset].join() }";

static TJSRuntime *new_runtime(void) {
    TJSRuntime *runtime = TJS_NewRuntime();
    host_set_global(runtime, "serializer", tjs_require(runtime, "web/structured-clone"));
    JS_FreeValue(TJS_GetJSContext(runtime), host_eval(runtime, MAKE_VALUE, NULL));
    return runtime;
}

static void write_pieces(Piece *pieces) {
    TJSRuntime *runtime = new_runtime();
    JSContext *ctx = TJS_GetJSContext(runtime);
    JSValue buffers = host_eval(runtime, WRITE, NULL);
    int64_t count = 0;
    CHECK(JS_GetLength(ctx, buffers, &count) == 0);
    CHECK_INT(count, PIECE_COUNT);
    for (uint32_t i = 0; i < PIECE_COUNT; i++) {
        JSValue buffer = JS_GetPropertyUint32(ctx, buffers, i);
        const uint8_t *data = JS_GetArrayBuffer(ctx, &pieces[i].size, buffer);
        pieces[i].data = data ? malloc(pieces[i].size) : NULL;
        if (pieces[i].data) {
            memcpy(pieces[i].data, data, pieces[i].size);
        }
        JS_FreeValue(ctx, buffer);
    }
    JS_FreeValue(ctx, buffers);
    TJS_FreeRuntime(runtime);
}

static void read_pieces(void *argument) {
    Reading *reading = argument;
    TJSRuntime *runtime = new_runtime();
    JSContext *ctx = TJS_GetJSContext(runtime);
    JSValue buffers[PIECE_COUNT];
    for (int i = 0; i < PIECE_COUNT; i++) {
        buffers[i] = JS_NewArrayBufferCopy(ctx, reading->pieces[i].data, reading->pieces[i].size);
    }
    host_set_global(runtime, "pieces", JS_NewArrayFrom(ctx, PIECE_COUNT, buffers));
    reading->outcome = strdup(host_text(runtime, host_eval(runtime, READ, NULL)));
    TJS_FreeRuntime(runtime);
}

static void bytes_of_one_runtime_are_read_on_other_threads(void) {
    Piece pieces[PIECE_COUNT] = {0};
    write_pieces(pieces);
    Reading readings[READER_COUNT];
    for (int i = 0; i < READER_COUNT; i++) {
        readings[i] = (Reading){.pieces = pieces};
        CHECK_INT(uv_thread_create(&readings[i].thread, read_pieces, &readings[i]), 0);
    }
    for (int i = 0; i < READER_COUNT; i++) {
        uv_thread_join(&readings[i].thread);
        CHECK_TEXT(readings[i].outcome, "true,true,true,true,true,true,outer,false,2");
        free(readings[i].outcome);
    }
    for (int i = 0; i < PIECE_COUNT; i++) {
        free(pieces[i].data);
    }
}

static void bytes_that_are_cut_short_are_an_error(void) {
    TJSRuntime *runtime = new_runtime();
    CHECK_EVAL(runtime,
               "{ const {bytes, attachments} = serializer.serialize(makeValue(), []), outcomes = new Set();"
               "  for (let size = 0; size < bytes.byteLength; size++) {"
               "    try { outcomes.add(serializer.deserialize({bytes: bytes.slice(0, size), attachments})) }"
               "    catch (error) { outcomes.add(error.message) } }"
               "  [...outcomes].join() }",
               NULL, "these bytes are not a serialized value");
    TJS_FreeRuntime(runtime);
}

static JSValue interrupt(JSContext *ctx, JSValueConst this_value, int argc, JSValueConst *argv) {
    (void)this_value, (void)argc, (void)argv;
    TJS_Interrupt(TJS_GetRuntime(ctx));
    return JS_UNDEFINED;
}

/* The value is only numbers, so that no script runs for the engine to interrupt. */
static void an_interrupt_ends_both_directions(void) {
    static const char *const sources[] = {
        "interrupt(); serializer.serialize(numbers, []); finished = true",
        "interrupt(); serializer.deserialize(written); finished = true",
    };
    for (size_t i = 0; i < sizeof sources / sizeof *sources; i++) {
        TJSRuntime *runtime = new_runtime();
        host_set_function(runtime, "interrupt", interrupt);
        CHECK_EVAL(runtime,
                   "var numbers = Array(20000).fill(1), written = serializer.serialize(numbers, []), finished = false;"
                   "finished",
                   NULL, "false");
        CHECK(JS_IsException(host_eval(runtime, sources[i], NULL)));
        CHECK_INT(host_error_kind(runtime), TJS_ERROR_INTERRUPTED);
        CHECK_EVAL(runtime, "finished", NULL, "false");
        TJS_FreeRuntime(runtime);
    }
}

int main(void) {
    RUN(bytes_of_one_runtime_are_read_on_other_threads);
    RUN(bytes_that_are_cut_short_are_an_error);
    RUN(an_interrupt_ends_both_directions);
    return check_finish();
}
