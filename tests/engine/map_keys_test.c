/*
 * How Map and Set hash their keys. Each key that a look-up passes over brings the next call of the interrupt handler
 * one step closer, so counting those calls measures the work without a clock.
 */
#include "engine/bare_engine.h"

static const char SET_UP[] = "var halves = new Uint32Array(2), number = new Float64Array(halves.buffer);"
                             "var makeKeys = (make) => Array.from({length: 4096}, (_, i) => make(i));";

/* Functions from an index to a key. */
static const char *const KINDS[] = {
    "(i) => i",
    "(i) => i * 2 ** 20",
    "(i) => i / 1024",
    "(i) => 2 ** (i / 4 - 500)",
    "(i) => (halves.fill(0x40000000 + i), number[0])",
    "(i) => BigInt(i)",
    "(i) => BigInt(i) << 64n",
    "(i) => ({})",
    "(i) => Symbol()",
    "(i) => 'key' + i",
    "(i) => '\\0'.repeat(i)",
};

/* These strings are made to have one hash: the engine multiplies by 263, which is 0x107. */
static const char COLLIDING[] =
    "(i) => (4096 + i).toString(2).replace(/./g, (bit) => +bit ? '\\x01\\0' : '\\0\\u0107')";

/* With a key or two in each bucket, the loop below takes about 80,000 steps, and the engine polls every 10,000. */
#define MOST_POLLS 12

static int count_poll(JSRuntime *runtime, void *polls) {
    (void)runtime;
    ++*(int *)polls;
    return 0;
}

static int polls_to_store_and_find(const char *kind) {
    JSContext *context = open_engine();
    char source[256];
    snprintf(source, sizeof source, "var keys = makeKeys(%s)", kind);
    JS_FreeValue(context, evaluate(context, SET_UP));
    JS_FreeValue(context, evaluate(context, source));
    int polls = 0;
    JS_SetInterruptHandler(JS_GetRuntime(context), count_poll, &polls);
    const char *work = "var set = new Set(keys); keys.every((key) => set.has(key)) && set.size";
    CHECK_TEXT(text_of(context, evaluate(context, work)), "4096");
    close_engine(context);
    return polls;
}

static void keys_of_each_kind_spread_out(void) {
    for (size_t i = 0; i < COUNT(KINDS); i++) {
        int polls = polls_to_store_and_find(KINDS[i]);
        if (!CHECK(polls <= MOST_POLLS)) {
            fprintf(stderr, "  %d polls for: %s\n", polls, KINDS[i]);
        }
    }
}

static void keys_that_collide_cannot_put_off_a_deadline(void) {
    CHECK(polls_to_store_and_find(COLLIDING) > 50 * MOST_POLLS);
}

static void equal_keys_are_one_key(void) {
    JSContext *context = open_engine();
    const char *source = "const rope = () => 'a'.repeat(9000) + 'b'.repeat(9000), flat = [...rope()].join('');"
                         "const set = new Set(Array.from({length: 1000}, (_, i) => i)).add(flat).add(NaN).add(5n);"
                         "const half = 0.5, large = 2n ** 70n;"
                         "[rope(), half + half, -0, half * NaN, large + 5n - large].map((key) => set.has(key))";
    CHECK_TEXT(text_of(context, evaluate(context, source)), "true,true,true,true,true");
    close_engine(context);
}

int main(void) {
    if (!is_engine_patched()) {
        return EXIT_SKIPPED;
    }
    RUN(keys_of_each_kind_spread_out);
    RUN(keys_that_collide_cannot_put_off_a_deadline);
    RUN(equal_keys_are_one_key);
    return check_finish();
}
