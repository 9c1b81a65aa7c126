/*
 * The engine writes a frame in one of these forms:
 *
 *     at name (file:line:column)
 *     at name (native)
 *     at file:line:column            the place of a syntax error
 */
#include "runtime/frames.h"

#include <ctype.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#define FRAME_START "    at "

/* Cuts ":number" off the end of `text`. The lines of a snippet's wrapper may be negative. */
static bool take_number(char *text, int *number) {
    char *colon = strrchr(text, ':');
    if (!colon || !isdigit((unsigned char)colon[colon[1] == '-' ? 2 : 1])) {
        return false;
    }
    char *end;
    long value = strtol(colon + 1, &end, 10);
    if (*end != '\0' || value > INT_MAX) {
        return false;
    }
    *number = value < 0 ? 0 : (int)value;
    *colon = '\0';
    return true;
}

static TJSStackFrame parse_frame(char *text) {
    TJSStackFrame frame = {.function_name = "", .filename = ""};
    size_t length = strlen(text);
    /* The first bracket, because file names hold brackets far more often than function names do. */
    char *bracket = length > 0 && text[length - 1] == ')' ? strstr(text, " (") : NULL;
    if (bracket) {
        text[length - 1] = '\0';
        *bracket = '\0';
        bool is_nameless = strcmp(text, "<eval>") == 0 || strcmp(text, "<anonymous>") == 0;
        frame.function_name = is_nameless ? "" : text;
        text = bracket + 2;
    }
    if (take_number(text, &frame.col_num) && take_number(text, &frame.line_num)) {
        frame.filename = text;
    } else {
        frame.col_num = 0;
    }
    return frame;
}

TJSStackFrame *tjs_parse_frames(const char *stack, size_t *count) {
    *count = 0;
    size_t most = 0;
    for (const char *start = strstr(stack, FRAME_START); start; start = strstr(start + 1, FRAME_START)) {
        most++;
    }
    size_t stack_size = strlen(stack) + 1;
    TJSStackFrame *frames = most > 0 ? malloc(most * sizeof *frames + stack_size) : NULL;
    if (!frames) {
        return NULL;
    }
    char *line = memcpy(frames + most, stack, stack_size);
    while (line) {
        char *end = strchr(line, '\n');
        if (end) {
            *end = '\0';
        }
        if (strncmp(line, FRAME_START, strlen(FRAME_START)) == 0) {
            frames[(*count)++] = parse_frame(line + strlen(FRAME_START));
        }
        line = end ? end + 1 : NULL;
    }
    return frames;
}
