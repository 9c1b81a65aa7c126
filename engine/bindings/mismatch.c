/* The errors for a value of the wrong type, which name its place. */
#include "base/utf8.h"
#include "bindings/buffer.h"
#include "bindings/convert.h"
#include "bindings/failure.h"
#include "bindings/object.h"

#include <stdio.h>

enum {
    LONGEST_KEY = 64,
    LONGEST_VALUE = 40,
    FIRST_STEPS = 4,
    LAST_STEPS = 8
};

typedef struct Text {
    char data[1536];
    size_t length;
} Text;

static void append_list(Text *text, const char *format, va_list arguments) TJS_PRINTF(2, 0);
static void append(Text *text, const char *format, ...) TJS_PRINTF(2, 3);
static void throw_named(JSContext *ctx, const char *name, const char *format, ...) TJS_PRINTF(3, 4);

static void append_list(Text *text, const char *format, va_list arguments) {
    size_t room = sizeof(text->data) - text->length;
    int length = vsnprintf(text->data + text->length, room, format, arguments);
    if (length > 0) {
        text->length += (size_t)length < room ? (size_t)length : room - 1;
    }
}

static void append(Text *text, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    append_list(text, format, arguments);
    va_end(arguments);
}

/* Cuts long text between two characters. */
static void append_short(Text *text, const char *before, const char *source, size_t limit, const char *after) {
    size_t length = 0;
    while (source[length] && (length < limit || tjs_utf8_is_continuation(source[length]))) {
        length++;
    }
    append(text, "%s%.*s%s%s", before, (int)length, source, source[length] ? "..." : "", after);
}

static bool is_identifier(const char *key) {
    for (const char *c = key; *c; c++) {
        bool is_letter = (*c >= 'a' && *c <= 'z') || (*c >= 'A' && *c <= 'Z') || *c == '_' || *c == '$' || *c & 0x80;
        if (!is_letter && (c == key || *c < '0' || *c > '9')) {
            return false;
        }
    }
    return *key != '\0';
}

static void append_step(JSContext *ctx, Text *text, const TJSPlace *place) {
    if (place->text) {
        append(text, "%s", place->text);
        return;
    }
    if (place->key == JS_ATOM_NULL) {
        append(text, "[%lu]", (unsigned long)place->index);
        return;
    }
    const char *key = JS_AtomToCString(ctx, place->key);
    if (key && is_identifier(key)) {
        append_short(text, place->outer ? "." : "", key, LONGEST_KEY, "");
    } else if (key) {
        append_short(text, "['", key, LONGEST_KEY, "']");
    }
    JS_FreeCString(ctx, key);
}

/* Leaves out the middle of a long path. */
static void append_place(JSContext *ctx, Text *text, const TJSPlace *place) {
    size_t count = 0;
    for (const TJSPlace *step = place; step; step = step->outer) {
        count++;
    }
    for (size_t i = 0; i < count; i++) {
        if (i == FIRST_STEPS && count > FIRST_STEPS + LAST_STEPS) {
            append(text, " ... ");
            i = count - LAST_STEPS;
        }
        const TJSPlace *step = place;
        for (size_t up = i + 1; up < count; up++) {
            step = step->outer;
        }
        append_step(ctx, text, step);
    }
}

static void throw_named(JSContext *ctx, const char *name, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    tjs_failure_throw(ctx, tjs_failure_new(name, NULL, format, arguments));
    va_end(arguments);
}

bool tjs_refuse(TJSDecoder *decoder, const TJSPlace *place, const char *error_name, const char *format, ...) {
    Text text = {.length = 0};
    append_place(decoder->ctx, &text, place);
    append(&text, "%s", place ? " " : "");
    va_list arguments;
    va_start(arguments, format);
    append_list(&text, format, arguments);
    va_end(arguments);
    throw_named(decoder->ctx, error_name, "%s: %s", decoder->label, text.data);
    decoder->is_mismatch = true;
    return false;
}

const char *tjs_describe_type(const TJSBindings *bindings, JSValueConst value) {
    if (JS_IsObject(value)) {
        const TJSBoundObject *object = JS_GetOpaque(value, bindings->object_class_id);
        const char *name = object ? object->head.object_class->name : tjs_buffer_name(value);
        if (name) {
            return name;
        }
        if (JS_IsFunction(bindings->ctx, value)) {
            return "function";
        }
        return JS_IsArray(value) ? "array" : "object";
    }
    if (JS_IsString(value)) {
        return "string";
    }
    if (JS_IsNumber(value)) {
        return "number";
    }
    if (JS_IsBigInt(value)) {
        return "bigint";
    }
    if (JS_IsBool(value)) {
        return "boolean";
    }
    if (JS_IsSymbol(value)) {
        return "symbol";
    }
    return JS_IsNull(value) ? "null" : "undefined";
}

bool tjs_wrong_type(TJSDecoder *decoder, const TJSPlace *place, const char *expected, JSValueConst value) {
    const char *got = tjs_describe_type(decoder->instance->bindings, value);
    return tjs_refuse(decoder, place, "TypeError", "must be %s, got %s", expected, got);
}

bool tjs_wrong_value(TJSDecoder *decoder, const TJSPlace *place, const char *error_name, const char *expected,
                     JSValueConst value) {
    if (!JS_IsString(value) && !JS_IsNumber(value) && !JS_IsBigInt(value)) {
        return tjs_wrong_type(decoder, place, expected, value);
    }
    const char *source = JS_ToCString(decoder->ctx, value);
    if (!source) {
        return false;
    }
    Text got = {.length = 0};
    const char *quote = JS_IsString(value) ? "'" : "";
    append_short(&got, quote, source, LONGEST_VALUE, JS_IsBigInt(value) ? "n" : quote);
    JS_FreeCString(decoder->ctx, source);
    return tjs_refuse(decoder, place, error_name, "must be %s, got %s", expected, got.data);
}
