/*
 * Reads a small QML-style document, one statement at a time. Each statement starts a line:
 *
 *     import "url" as Name
 *     Type {
 *     name: an expression, to the end of the line
 *     name: { a block, to the brace that is indented like its name }
 *     }
 */
#ifndef SHOWCASE_DOCUMENT_H
#define SHOWCASE_DOCUMENT_H

#include <stdbool.h>
#include <stddef.h>

typedef enum StatementKind {
    STATEMENT_IMPORT,
    STATEMENT_OPEN,
    STATEMENT_PROPERTY,
    STATEMENT_CLOSE,
    STATEMENT_UNKNOWN,
} StatementKind;

typedef struct Statement {
    StatementKind kind;
    char name[64];
    const char *value; /* a slice of the document: an import's URL, or a property's JavaScript */
    size_t value_length;
    int line; /* of the value */
    int column;
} Statement;

typedef struct Document {
    const char *position;
    int line;
} Document;

/* `text` is NUL-terminated UTF-8, and must outlive the statements. */
Document document_open(const char *text);

/* False at the end. */
bool document_next(Document *document, Statement *statement);

#endif
