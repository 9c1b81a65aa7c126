/*
 * Renders an error for people:
 *
 *     main.qml:42:17: TypeError: cannot read property 'x' of null
 *        42 |         height: null.x
 *           |                 ^
 *         at main.qml:42:17
 */
#include "base/text.h"
#include "base/utf8.h"

#include <stdlib.h>
#include <string.h>
#include <txiki.h>

/* Of a longer line, such as a minified one, only this many characters on each side of the caret are shown. */
#define CHARACTERS_AROUND_CARET 80
#define ELLIPSIS "..."

typedef struct Slice {
    const char *start;
    const char *end;
} Slice;

static bool find_line(Slice file, int line_num, Slice *line) {
    const char *position = file.start;
    if (file.end - position >= 3 && memcmp(position, "\xEF\xBB\xBF", 3) == 0) {
        position += 3;
    }
    for (int current = 1;; current++) {
        line->start = position;
        while (position < file.end && !tjs_line_break_length(position, file.end)) {
            position++;
        }
        line->end = position;
        if (current == line_num || position == file.end) {
            return current == line_num;
        }
        position += tjs_line_break_length(position, file.end);
    }
}

static const char *skip_characters(const char *position, const char *end, int count) {
    for (; count > 0 && position < end; count--) {
        do {
            position++;
        } while (position < end && tjs_utf8_is_continuation(*position));
    }
    return position;
}

/* Terminal cells, near enough for a caret: combining marks take none, East Asian scripts and emoji take two. */
static size_t width_of(const char *start, const char *end) {
    const unsigned char *bytes = (const unsigned char *)start;
    if (end - start == 2) {
        return bytes[0] == 0xCC || (bytes[0] == 0xCD && bytes[1] <= 0xAF) ? 0 : 1;
    }
    if (end - start == 3) {
        unsigned code = (bytes[0] & 0x0FU) << 12 | (bytes[1] & 0x3FU) << 6 | (bytes[2] & 0x3FU);
        bool is_wide = (code >= 0x2E80 && code <= 0xA4CF) || (code >= 0xAC00 && code <= 0xD7A3) ||
                       (code >= 0xF900 && code <= 0xFAFF) || (code >= 0xFF01 && code <= 0xFF60);
        return is_wide ? 2 : 1;
    }
    return end - start == 4 ? 2 : 1;
}

/* Control characters in a file must not reach a terminal as commands. */
static void append_printable(TJSText *text, Slice slice) {
    for (const char *position = slice.start; position < slice.end; position++) {
        bool is_control = ((unsigned char)*position < ' ' && *position != '\t') || *position == 0x7F;
        tjs_text_append(text, is_control ? "?" : position, 1);
    }
}

static void append_excerpt(TJSText *text, const TJSError *error, Slice file) {
    Slice line;
    if (error->line_num < 1 || !find_line(file, error->line_num, &line)) {
        return;
    }
    int before = error->col_num > 1 ? error->col_num - 1 : 0;
    int hidden = before > CHARACTERS_AROUND_CARET ? before - CHARACTERS_AROUND_CARET : 0;
    Slice shown = {skip_characters(line.start, line.end, hidden), NULL};
    const char *caret = skip_characters(shown.start, line.end, before - hidden);
    shown.end = skip_characters(caret, line.end, CHARACTERS_AROUND_CARET);

    size_t start = text->length;
    tjs_text_printf(text, "\n%5d ", error->line_num);
    size_t gutter = text->has_failed ? 0 : text->length - start - 1;
    tjs_text_append_string(text, hidden ? "| " ELLIPSIS : "| ");
    append_printable(text, shown);
    tjs_text_append_string(text, shown.end < line.end ? ELLIPSIS "\n" : "\n");

    tjs_text_repeat(text, ' ', gutter);
    tjs_text_append_string(text, "| ");
    tjs_text_repeat(text, ' ', hidden ? strlen(ELLIPSIS) : 0);
    for (const char *position = shown.start, *next; position < caret; position = next) {
        next = skip_characters(position, caret, 1);
        tjs_text_repeat(text, *position == '\t' ? '\t' : ' ', width_of(position, next));
    }
    tjs_text_append_string(text, "^");
}

static void append_heading(TJSText *text, const TJSError *error) {
    if (error->line_num > 0) {
        tjs_text_printf(text, "%s:%d:%d: ", error->filename, error->line_num, error->col_num);
    }
    if (!*error->name) {
        tjs_text_printf(text, "thrown value: %s", error->message);
    } else {
        tjs_text_printf(text, "%s%s%s", error->name, *error->message ? ": " : "", error->message);
    }
}

static void append_frames(TJSText *text, const TJSError *error) {
    for (size_t i = 0; i < error->frame_count; i++) {
        const TJSStackFrame *frame = &error->frames[i];
        bool is_named = *frame->function_name;
        if (frame->line_num > 0) {
            tjs_text_printf(text, "\n    at %s%s%s:%d:%d%s", frame->function_name, is_named ? " (" : "",
                            frame->filename, frame->line_num, frame->col_num, is_named ? ")" : "");
        } else if (is_named) {
            tjs_text_printf(text, "\n    at %s (native)", frame->function_name);
        }
    }
}

char *TJS_FormatError(const TJSError *error, const char *source, size_t length) {
    TJSText text = {0};
    for (const TJSError *link = error; link; link = link->cause) {
        tjs_text_append_string(&text, link == error ? "" : "\ncaused by ");
        append_heading(&text, link);
        if (source && strcmp(link->filename, error->filename) == 0) {
            append_excerpt(&text, link, (Slice){source, source + length});
        }
        append_frames(&text, link);
    }
    return tjs_text_finish(&text);
}

char *TJS_FormatSourceLine(const char *source, size_t length, int line_num, int col_num) {
    TJSText text = {0};
    if (source) {
        append_excerpt(&text, &(TJSError){.line_num = line_num, .col_num = col_num}, (Slice){source, source + length});
    }
    return tjs_text_finish(&text);
}

void TJS_FreeString(char *text) {
    free(text);
}
