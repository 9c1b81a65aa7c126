/* A wrapper hides a snippet's directive from the engine, so the runtime has to find it. */
#include "runtime/directive.h"
#include "base/text.h"

#include <string.h>

static bool starts_with(const char *position, const char *end, const char *prefix) {
    size_t length = strlen(prefix);
    return (size_t)(end - position) >= length && memcmp(position, prefix, length) == 0;
}

const char *tjs_skip_blanks(const char *position, const char *end) {
    while (position < end) {
        if (*position == ' ' || (*position >= '\t' && *position <= '\r')) {
            position++;
        } else if (*position == '/' && starts_with(position, end, "//")) {
            while (position < end && !tjs_line_break_length(position, end)) {
                position++;
            }
        } else if (*position == '/' && starts_with(position, end, "/*")) {
            const char *close = memmem(position + 2, (size_t)(end - position - 2), "*/", 2);
            if (!close) {
                break;
            }
            position = close + 2;
        } else {
            break;
        }
    }
    return position;
}

static bool has_line_break(const char *position, const char *end) {
    while (position < end && !tjs_line_break_length(position, end)) {
        position++;
    }
    return position < end;
}

const char *tjs_skip_strict_directive(const char *text, const char *end) {
    const char *start = tjs_skip_blanks(text, end);
    if (!starts_with(start, end, "\"use strict\"") && !starts_with(start, end, "'use strict'")) {
        return NULL;
    }
    const char *after = start + strlen("'use strict'");
    const char *next = tjs_skip_blanks(after, end);
    if (next < end && *next == ';') {
        return next + 1;
    }
    /* Without a semicolon, an operator on the next line would make the string part of an expression. */
    bool continues = next < end && (!has_line_break(after, next) || strchr("([.,?*/%<>=&|^`+-", *next));
    return continues ? NULL : after;
}
