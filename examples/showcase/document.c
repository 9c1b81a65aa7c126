#include "document.h"

#include <stdio.h>
#include <string.h>

#define NAME "%63[A-Za-z0-9_]"

Document document_open(const char *text) {
    bool has_byte_order_mark = strncmp(text, "\xEF\xBB\xBF", 3) == 0;
    return (Document){text + (has_byte_order_mark ? 3 : 0), 0};
}

/* Moves on by one line, and returns where that line starts. */
static const char *take_line(Document *document) {
    const char *line = document->position;
    const char *end = line + strcspn(line, "\r\n");
    end += *end == '\r';
    document->position = end + (*end == '\n');
    document->line++;
    return line;
}

static size_t trimmed_length(const char *text) {
    size_t length = strcspn(text, "\r\n");
    while (length > 0 && (text[length - 1] == ' ' || text[length - 1] == '\t')) {
        length--;
    }
    return length;
}

static void read_value(Document *document, Statement *statement, const char *line, const char *value) {
    statement->value = value;
    statement->value_length = trimmed_length(value);
    statement->column = (int)(value - line) + 1; /* what precedes a value is ASCII, so bytes are characters */

    size_t indent = strspn(line, " \t");
    bool is_open = statement->value_length == 1 && *value == '{';
    while (is_open && *document->position) {
        const char *next = take_line(document);
        is_open = strspn(next, " \t") != indent || next[indent] != '}';
        statement->value_length = (size_t)(next - value) + trimmed_length(next);
    }
}

static StatementKind read_statement(Document *document, Statement *statement, const char *line, const char *text) {
    int start = 0;
    int end = 0;
    if (*text == '}') {
        return STATEMENT_CLOSE;
    }
    if (sscanf(text, "import \"%n%*[^\"\r\n]%n\" as " NAME, &start, &end, statement->name) == 1) {
        statement->value = text + start;
        statement->value_length = (size_t)(end - start);
        return STATEMENT_IMPORT;
    }
    if (sscanf(text, NAME "%n", statement->name, &end) != 1) {
        return STATEMENT_UNKNOWN;
    }
    const char *mark = text + end + strspn(text + end, " \t");
    if (*mark == ':') {
        read_value(document, statement, line, mark + 1 + strspn(mark + 1, " \t"));
        return STATEMENT_PROPERTY;
    }
    return *mark == '{' ? STATEMENT_OPEN : STATEMENT_UNKNOWN;
}

bool document_next(Document *document, Statement *statement) {
    while (*document->position) {
        const char *line = take_line(document);
        const char *text = line + strspn(line, " \t");
        if (trimmed_length(text) > 0 && strncmp(text, "//", 2) != 0) {
            *statement = (Statement){.line = document->line, .column = (int)(text - line) + 1};
            statement->kind = read_statement(document, statement, line, text);
            return true;
        }
    }
    return false;
}
