#include "modules/load/scan.h"

#include "base/list.h"

#include <stdint.h>
#include <string.h>

enum {
    MAX_TRACKED_DEPTH = 256
};

typedef enum TokenKind {
    TOKEN_END,
    TOKEN_WORD, /* a name, keyword or number */
    TOKEN_STRING,
    TOKEN_OPERAND, /* whatever else a `/` after it would divide */
    TOKEN_PUNCTUATOR,
} TokenKind;

typedef struct Token {
    TokenKind kind;
    const char *start;
    size_t length;
    bool is_property; /* it follows a dot */
} Token;

typedef enum Bracket {
    BRACKET_PLAIN,
    BRACKET_CONDITION,    /* as in `if (`: a statement follows the `)` */
    BRACKET_SUBSTITUTION, /* `${`: the template goes on after the `}` */
} Bracket;

typedef struct Scanner {
    const char *next;
    const char *end;
    Token token;
    size_t depth;
    uint8_t brackets[MAX_TRACKED_DEPTH];
} Scanner;

static bool is_word_character(char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') || c == '_' || c == '$' ||
           c == '#' || (uint8_t)c >= 0x80;
}

static bool is_word(const Token *token, const char *word) {
    return token->kind == TOKEN_WORD && token->start[0] == word[0] && !token->is_property &&
           token->length == strlen(word) && memcmp(token->start, word, token->length) == 0;
}

static bool is_punctuator(const Token *token, char c) {
    return token->kind == TOKEN_PUNCTUATOR && token->start[0] == c;
}

static bool expects_operand(const Token *previous) {
    static const char *const keywords[] = {"await", "case", "default", "delete", "do",     "else", "in",   "instanceof",
                                           "new",   "of",   "return",  "throw",  "typeof", "void", "yield"};
    for (size_t i = 0; i < TJS_COUNT_OF(keywords); i++) {
        if (is_word(previous, keywords[i])) {
            return true;
        }
    }
    return previous->kind == TOKEN_PUNCTUATOR || previous->kind == TOKEN_END;
}

static void skip_line(Scanner *scanner) {
    while (scanner->next < scanner->end && *scanner->next != '\n' && *scanner->next != '\r') {
        scanner->next++;
    }
}

static void skip_blanks_and_comments(Scanner *scanner) {
    while (scanner->next < scanner->end) {
        const char *at = scanner->next;
        if ((uint8_t)at[0] <= ' ') {
            scanner->next++;
        } else if (at[0] == '/' && at[1] == '/') {
            skip_line(scanner);
        } else if (at[0] == '/' && at[1] == '*') {
            for (at += 2; at < scanner->end && (at[0] != '*' || at[1] != '/');) {
                at++;
            }
            scanner->next = at < scanner->end ? at + 2 : scanner->end;
        } else {
            return;
        }
    }
}

/* Skips the rest of a string or regular expression. A line's end stops it, so that a misreading stays local. */
static void skip_literal(Scanner *scanner, char delimiter) {
    bool is_in_class = false;
    while (scanner->next < scanner->end) {
        char c = *scanner->next++;
        if (c == '\n' || (c == delimiter && !is_in_class)) {
            return;
        }
        if (c == '\\' && scanner->next < scanner->end) {
            scanner->next++;
        } else if (delimiter == '/' && (c == '[' || c == ']')) {
            is_in_class = c == '[';
        }
    }
}

static void open_bracket(Scanner *scanner, Bracket bracket) {
    if (scanner->depth < MAX_TRACKED_DEPTH) {
        scanner->brackets[scanner->depth] = (uint8_t)bracket;
    }
    scanner->depth++;
}

static Bracket close_bracket(Scanner *scanner) {
    if (scanner->depth == 0) {
        return BRACKET_PLAIN;
    }
    scanner->depth--;
    return scanner->depth < MAX_TRACKED_DEPTH ? (Bracket)scanner->brackets[scanner->depth] : BRACKET_PLAIN;
}

static TokenKind skip_template_text(Scanner *scanner) {
    while (scanner->next < scanner->end) {
        char c = *scanner->next++;
        if (c == '`') {
            break;
        }
        if (c == '\\' && scanner->next < scanner->end) {
            scanner->next++;
        } else if (c == '$' && *scanner->next == '{') {
            scanner->next++;
            open_bracket(scanner, BRACKET_SUBSTITUTION);
            return TOKEN_PUNCTUATOR;
        }
    }
    return TOKEN_OPERAND;
}

static TokenKind read_token(Scanner *scanner, const Token *previous) {
    char c = *scanner->next++;
    if (is_word_character(c)) {
        while (is_word_character(*scanner->next)) {
            scanner->next++;
        }
        return TOKEN_WORD;
    }
    switch (c) {
    case '"':
    case '\'':
        skip_literal(scanner, c);
        return TOKEN_STRING;
    case '`':
        return skip_template_text(scanner);
    case '/':
        if (!expects_operand(previous)) {
            return TOKEN_PUNCTUATOR;
        }
        skip_literal(scanner, c);
        return TOKEN_OPERAND;
    case '(':
    case '{': {
        bool is_condition = is_word(previous, "if") || is_word(previous, "while") || is_word(previous, "for");
        open_bracket(scanner, is_condition ? BRACKET_CONDITION : BRACKET_PLAIN);
        return TOKEN_PUNCTUATOR;
    }
    case ')':
        return close_bracket(scanner) == BRACKET_CONDITION ? TOKEN_PUNCTUATOR : TOKEN_OPERAND;
    case '}':
        return close_bracket(scanner) == BRACKET_SUBSTITUTION ? skip_template_text(scanner) : TOKEN_PUNCTUATOR;
    case ']':
        return TOKEN_OPERAND;
    case '+':
    case '-':
        return is_punctuator(previous, c) && previous->start + 2 == scanner->next ? TOKEN_OPERAND : TOKEN_PUNCTUATOR;
    default:
        return TOKEN_PUNCTUATOR;
    }
}

static const Token *advance(Scanner *scanner) {
    skip_blanks_and_comments(scanner);
    Token token = {.start = scanner->next, .is_property = is_punctuator(&scanner->token, '.')};
    token.kind = scanner->next < scanner->end ? read_token(scanner, &scanner->token) : TOKEN_END;
    token.length = (size_t)(scanner->next - token.start);
    scanner->token = token;
    return &scanner->token;
}

/* Escapes are left to the engine. */
static bool is_plain_string(const Token *token) {
    return token->kind == TOKEN_STRING && token->length >= 2 && !memchr(token->start, '\\', token->length);
}

/* Reads `with { type: "json" }`, the only attribute there is. */
static void read_attributes(Scanner *scanner, TJSScannedImport *import) {
    if (!is_word(advance(scanner), "with") || !is_punctuator(advance(scanner), '{')) {
        return;
    }
    advance(scanner);
    if (is_punctuator(advance(scanner), ':') && is_plain_string(advance(scanner))) {
        import->type = scanner->token.start + 1;
        import->type_length = scanner->token.length - 2;
    }
}

/* Called on each token with the one before it. Outside brackets, only a specifier can directly follow `from`. */
static bool is_specifier(Scanner *scanner, const Token *previous, bool *is_dynamic) {
    *is_dynamic = is_word(previous, "import") && is_punctuator(&scanner->token, '(');
    if (*is_dynamic) {
        return is_plain_string(advance(scanner));
    }
    return scanner->depth == 0 && is_plain_string(&scanner->token) &&
           (is_word(previous, "import") || is_word(previous, "from"));
}

void tjs_scan_imports(const char *text, size_t size, TJSScanCallback *callback, void *user) {
    Scanner scanner = {.next = text, .end = text + size};
    if (text[0] == '#' && text[1] == '!') {
        skip_line(&scanner);
    }
    const char *statement = text;
    for (Token previous = scanner.token; advance(&scanner)->kind != TOKEN_END; previous = scanner.token) {
        if (scanner.depth == 0 && (is_word(&scanner.token, "import") || is_word(&scanner.token, "export"))) {
            statement = scanner.token.start;
        }
        TJSScannedImport import = {.statement = statement};
        if (!is_specifier(&scanner, &previous, &import.is_dynamic)) {
            continue;
        }
        import.specifier = scanner.token.start + 1;
        import.specifier_length = scanner.token.length - 2;
        if (!import.is_dynamic) {
            read_attributes(&scanner, &import);
        }
        if (!callback(&import, user)) {
            return;
        }
    }
}
