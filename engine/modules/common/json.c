#include "modules/common/json.h"

#include "modules/common/text.h"

/*
 * The engine parses. Its errors often have no position or a wrong one, so the functions below go over text that it has
 * refused: each returns what is wrong, with `*at` on the spot, or NULL with `*at` past what it read.
 */

enum {
    MAX_CHECKED_DEPTH = 500
};

static void skip_blanks(const char **at) {
    *at += strspn(*at, " \t\r\n");
}

static bool skip_digits(const char **at) {
    size_t count = strspn(*at, "0123456789");
    *at += count;
    return count > 0;
}

static bool skip_token(const char **at, const char *token) {
    bool is_there = tjs_starts_with(*at, token);
    *at += is_there ? strlen(token) : 0;
    return is_there;
}

static const char *check_string(const char **at) {
    for (++*at; !skip_token(at, "\""); ++*at) {
        if ((uint8_t)(**at) < ' ') {
            return **at == '\n' || **at == '\0' ? "the string is not closed" : "a control character needs an escape";
        }
        if (**at == '\\') {
            char escape = (*at)[1];
            if (escape == 'u' ? strspn(*at + 2, "0123456789abcdefABCDEF") < 4
                              : !escape || !strchr("\"\\/bfnrt", escape)) {
                return "invalid escape; write \\\\ for a backslash";
            }
            ++*at;
        }
    }
    return NULL;
}

static const char *check_number(const char **at) {
    skip_token(at, "-");
    if ((!skip_token(at, "0") && !skip_digits(at)) || (skip_token(at, ".") && !skip_digits(at))) {
        return "expected a digit";
    }
    if (skip_token(at, "e") || skip_token(at, "E")) {
        *at += **at == '+' || **at == '-';
        return skip_digits(at) ? NULL : "expected a digit";
    }
    return NULL;
}

static const char *check_property_name(const char **at) {
    const char *problem = **at == '"' ? check_string(at) : "expected a property name in double quotes";
    if (problem) {
        return problem;
    }
    skip_blanks(at);
    return skip_token(at, ":") ? NULL : "expected ':'";
}

static const char *check_value(const char **at, int depth);

static const char *check_members(const char **at, int depth) {
    bool is_object = *(*at)++ == '{';
    const char *closer = is_object ? "}" : "]";
    skip_blanks(at);
    if (skip_token(at, closer)) {
        return NULL;
    }
    for (;;) {
        const char *problem = is_object ? check_property_name(at) : NULL;
        if (problem || (problem = check_value(at, depth + 1))) {
            return problem;
        }
        skip_blanks(at);
        if (skip_token(at, closer)) {
            return NULL;
        }
        const char *comma = *at;
        if (!skip_token(at, ",")) {
            return is_object ? "expected ',' or '}'" : "expected ',' or ']'";
        }
        skip_blanks(at);
        if (**at == *closer) {
            *at = comma;
            return "JSON allows no trailing comma";
        }
    }
}

static const char *check_value(const char **at, int depth) {
    skip_blanks(at);
    if (**at == '{' || **at == '[') {
        return depth < MAX_CHECKED_DEPTH ? check_members(at, depth)
                                         : "the fault is in or after this deeply nested value";
    }
    if (**at == '"') {
        return check_string(at);
    }
    if (**at == '-' || (**at >= '0' && **at <= '9')) {
        return check_number(at);
    }
    return skip_token(at, "true") || skip_token(at, "false") || skip_token(at, "null") ? NULL : "expected a value";
}

/* Leaves the engine's error pending when the text is valid, since a limit threw it. */
static void throw_precise_error(JSContext *ctx, const TJSContent *text, const char *start, const char *name) {
    const char *at = start;
    const char *problem = tjs_is_limit_error_pending(ctx) ? NULL : check_value(&at, 0);
    if (!problem && at != start) {
        skip_blanks(&at);
        problem = at < text->data + text->size ? "expected the end of the file" : NULL;
    }
    if (!problem) {
        return;
    }
    if (tjs_starts_with(at, "//") || tjs_starts_with(at, "/*")) {
        problem = "JSON allows no comments";
    } else if (at == text->data + text->size) {
        problem = at == start ? "the file is empty" : "the file ends too soon";
    }
    TJSPlace place = tjs_find_place(text->data, (size_t)(at - text->data));
    JS_FreeValue(ctx, JS_GetException(ctx));
    JS_ThrowSyntaxError(ctx, "%s", problem);
    tjs_explain(ctx, "Invalid JSON at %s:%zu:%zu", name, place.line, place.column);
    tjs_place_error(ctx, name, place);
}

JSValue tjs_parse_json_text(JSContext *ctx, const TJSContent *text, const char *name) {
    size_t shebang_length = tjs_starts_with(text->data, "#!") ? strcspn(text->data, "\n") : 0;
    JSValue value = JS_ParseJSON(ctx, text->data + shebang_length, text->size - shebang_length, name);
    if (JS_IsException(value)) {
        throw_precise_error(ctx, text, text->data + shebang_length, name);
    }
    return value;
}

JSValue tjs_parse_json_bytes(JSContext *ctx, const TJSContent *bytes, const char *name) {
    TJSContent text;
    if (tjs_decode_module_text(ctx, bytes, false, &text) < 0) {
        tjs_explain(ctx, "Cannot read %s", name);
        return JS_EXCEPTION;
    }
    JSValue value = tjs_parse_json_text(ctx, &text, name);
    tjs_free_module_text(ctx, bytes, &text);
    return value;
}

bool tjs_is_json_object(JSValueConst value) {
    return JS_IsObject(value) && !JS_IsArray(value);
}
