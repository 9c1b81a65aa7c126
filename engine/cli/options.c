#include "options.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <uv.h>

/* Deep enough for long import chains. The runtime cuts it to what the main thread really has. */
#define DEFAULT_STACK_SIZE ((size_t)7 << 20)

void print_help(void) {
    fputs("Usage: tjs [options] run FILE [arguments]   Run a module, a URL, an app folder or a .tpk\n"
          "       tjs [options] eval CODE [arguments]  Run code as a module\n"
          "       tjs [options] serve FILE [arguments] Serve a module's default export over HTTP\n"
          "       tjs [options] [- [arguments]]        Run standard input as a module\n"
          "       tjs [options]                        On a terminal, start the REPL\n"
          "       tjs app init                         Create app/ with a manifest and a main module\n"
          "       tjs app pack [OUTPUT]                Pack app/ into a .tpk (default: app.tpk)\n"
          "       tjs app compile [OUTPUT]             Make app/ an executable (default: app.bin)\n"
          "\n"
          "Options, which go before FILE or CODE:\n"
          "  --import-map FILE      Resolve specifiers through this import map\n"
          "  --reload               Download remote modules again, even if they are cached\n"
          "  --offline              Download nothing: use the cache, however old it is\n"
          "  --import-timeout MS    Time limit for downloading one module (default: 30000)\n"
          "  --import-limit SIZE    Size limit for one module (default: 256M)\n"
          "  --memory-limit SIZE    Limit on the runtime's memory (default: none)\n"
          "  --stack-size SIZE      Limit on the stack (default: 7M)\n"
          "  -p, --port PORT        For serve: the port, or 0 for any (default: the export's, or 8000)\n"
          "  --listen-ip ADDRESS    For serve: where to listen (default: the export's, or 127.0.0.1)\n"
          "  -h, --help             Print this text\n"
          "  -v, --version          Print the version\n"
          "\n"
          "A SIZE is in bytes, or ends in K, M or G.\n"
          "\n"
          "Environment:\n"
          "  TJS_HOME               The cache's folder (default: $XDG_CACHE_HOME/tjs or ~/.cache/tjs)\n"
          "  SSL_CERT_FILE          The certificate authorities to trust\n",
          stdout);
}

__attribute__((format(printf, 1, 2))) static bool refuse(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fputs("tjs: ", stderr);
    vfprintf(stderr, format, arguments);
    fputs("\nSee \"tjs --help\".\n", stderr);
    va_end(arguments);
    return false;
}

/* Reads digits, and sets `*rest` to what follows. 0 when there are none or too many. */
static uint64_t parse_count(const char *text, const char **rest) {
    size_t length = strspn(text, "0123456789");
    *rest = text + length;
    return length > 0 && length < 19 ? strtoull(text, NULL, 10) : 0;
}

/* How far a unit such as "M", "mb" or "MiB" shifts, or -1. */
static int parse_unit(const char *unit) {
    static const char letters[] = "KkMmGg";
    const char *letter = *unit ? strchr(letters, *unit) : NULL;
    const char *rest = letter ? unit + 1 + (unit[1] == 'i') : unit;
    if (*rest && strcmp(rest, "B") != 0 && strcmp(rest, "b") != 0) {
        return -1;
    }
    return letter ? (int)(letter - letters) / 2 * 10 + 10 : 0;
}

static bool parse_size(const char *name, const char *text, size_t *size) {
    const char *unit;
    uint64_t count = parse_count(text, &unit);
    int shift = parse_unit(unit);
    if (count == 0 || shift < 0 || count > SIZE_MAX >> shift) {
        return refuse("%s needs a whole size above 0, such as 65536, 512K, 64M or 2G, not \"%s\"", name, text);
    }
    *size = (size_t)count << shift;
    return true;
}

static bool parse_milliseconds(const char *name, const char *text, uint64_t *milliseconds) {
    const char *rest;
    *milliseconds = parse_count(text, &rest);
    return (*milliseconds > 0 && !*rest) || refuse("%s needs a number of milliseconds above 0, not \"%s\"", name, text);
}

static bool parse_port(const char *text, Options *options) {
    const char *rest;
    uint64_t port = parse_count(text, &rest);
    options->port = (uint16_t)port;
    options->has_port = true;
    bool is_valid = rest > text && rest - text <= 5 && !*rest && port <= UINT16_MAX;
    return is_valid || refuse("--port needs a number from 0 to 65535, not \"%s\"", text);
}

/* Matches "--name VALUE" and "--name=VALUE". `*value` is NULL, after a message, when it is missing. */
static bool take_value(char ***cursor, const char *name, const char **value) {
    const char *argument = **cursor;
    size_t length = strlen(name);
    if (strncmp(argument, name, length) != 0 || (argument[length] != '\0' && argument[length] != '=')) {
        return false;
    }
    *value = argument[length] == '=' ? argument + length + 1 : *++*cursor;
    if (!*value) {
        refuse("%s needs a value", name);
    }
    return true;
}

static bool parse_option(char ***cursor, Options *options) {
    const char *value;
    if (take_value(cursor, "--memory-limit", &value)) {
        return value && parse_size("--memory-limit", value, &options->runtime.mem_limit);
    }
    if (take_value(cursor, "--stack-size", &value)) {
        return value && parse_size("--stack-size", value, &options->runtime.stack_size);
    }
    if (take_value(cursor, "--import-limit", &value)) {
        return value && parse_size("--import-limit", value, &options->modules.max_size);
    }
    if (take_value(cursor, "--import-timeout", &value)) {
        return value && parse_milliseconds("--import-timeout", value, &options->modules.timeout_ms);
    }
    if (take_value(cursor, "--port", &value) || take_value(cursor, "-p", &value)) {
        return value && parse_port(value, options);
    }
    if (take_value(cursor, "--listen-ip", &options->listen_ip)) {
        return options->listen_ip != NULL;
    }
    if (take_value(cursor, "--import-map", &value)) {
        if (value && options->import_map) {
            return refuse("only one import map can be active, but --import-map is given twice");
        }
        options->import_map = value;
        return value != NULL;
    }
    if (strcmp(**cursor, "--reload") == 0) {
        options->modules.flags |= TJS_MODULES_RELOAD;
    } else if (strcmp(**cursor, "--offline") == 0) {
        options->modules.flags |= TJS_MODULES_OFFLINE;
    } else {
        return refuse("unknown option \"%s\"", **cursor);
    }
    return options->modules.flags != (TJS_MODULES_RELOAD | TJS_MODULES_OFFLINE) ||
           refuse("--reload and --offline exclude each other");
}

static bool is_one_of(const char *argument, const char *first, const char *second) {
    return strcmp(argument, first) == 0 || strcmp(argument, second) == 0;
}

typedef struct Parser {
    char **cursor;
    Options *options;
    bool has_options_ended; /* by "--" */
    bool is_over;           /* after bad usage, --help or --version */
    bool is_valid;
} Parser;

/* Code may start with a minus sign, but hardly with two and a letter. */
static bool is_option(const Parser *parser, const char *argument) {
    if (parser->has_options_ended || argument[0] != '-' || argument[1] == '\0') {
        return false;
    }
    return parser->options->command != COMMAND_EVAL || argument[1] == '-' || strcmp(argument, "-h") == 0;
}

/* Reads options up to the next other argument, and returns that. NULL at the end, or once parsing is over. */
static const char *next_word(Parser *parser) {
    for (; !parser->is_over && *parser->cursor; parser->cursor++) {
        const char *argument = *parser->cursor;
        if (!is_option(parser, argument)) {
            return *parser->cursor++;
        }
        if (strcmp(argument, "--") == 0) {
            parser->has_options_ended = true;
        } else if (is_one_of(argument, "-h", "--help") || is_one_of(argument, "-v", "--version")) {
            parser->options->command = is_one_of(argument, "-h", "--help") ? COMMAND_HELP : COMMAND_VERSION;
            parser->is_over = true;
        } else if (!parse_option(&parser->cursor, parser->options)) {
            parser->is_valid = false;
            parser->is_over = true;
        }
    }
    return NULL;
}

static bool parse_app_command(Parser *parser) {
    Options *options = parser->options;
    const char *word = next_word(parser);
    if (!word) {
        return parser->is_over || refuse("\"app\" needs one of init, pack and compile");
    }
    if (strcmp(word, "init") == 0) {
        options->command = COMMAND_APP_INIT;
    } else if (is_one_of(word, "pack", "compile")) {
        options->command = strcmp(word, "pack") == 0 ? COMMAND_APP_PACK : COMMAND_APP_COMPILE;
        options->operand = next_word(parser);
    } else {
        return refuse("unknown command \"app %s\": there are init, pack and compile", word);
    }
    const char *extra = next_word(parser);
    return !extra || refuse("\"app %s\" does not take \"%s\"", word, extra);
}

static bool parse_command(Parser *parser) {
    Options *options = parser->options;
    const char *word = next_word(parser);
    if (parser->is_over) {
        return true;
    }
    if (!word || strcmp(word, "-") == 0) {
        options->operand = "-";
        options->command = !word && uv_guess_handle(0) == UV_TTY ? COMMAND_REPL : COMMAND_RUN;
        return true;
    }
    if (is_one_of(word, "run", "eval")) {
        bool is_run = strcmp(word, "run") == 0;
        options->command = is_run ? COMMAND_RUN : COMMAND_EVAL;
        options->operand = next_word(parser);
        bool is_given = options->operand && (!is_run || *options->operand);
        return is_given || parser->is_over || refuse("\"%s\" needs %s", word, is_run ? "a file" : "code");
    }
    if (strcmp(word, "serve") == 0) {
        options->command = COMMAND_SERVE;
        options->operand = next_word(parser);
        return (options->operand && *options->operand) || parser->is_over || refuse("\"serve\" needs a file");
    }
    if (strcmp(word, "app") == 0) {
        return parse_app_command(parser);
    }
    if (strpbrk(word, "./")) {
        return refuse("unknown command \"%s\". Did you mean \"tjs run %s\"?", word, word);
    }
    return refuse("unknown command \"%s\"", word);
}

Options default_options(void) {
    return (Options){
        .command = COMMAND_RUN,
        .runtime = {.version = TJS_RUN_OPTIONS_VERSION, .allow = TJS_ALLOW_ALL, .stack_size = DEFAULT_STACK_SIZE},
        .modules = {.version = TJS_MODULE_OPTIONS_VERSION},
    };
}

bool parse_options(char **arguments, Options *options) {
    Parser parser = {.cursor = arguments, .options = options, .is_valid = true};
    if (!parse_command(&parser) || !parser.is_valid) {
        return false;
    }
    if ((options->has_port || options->listen_ip) && options->command != COMMAND_SERVE && !parser.is_over) {
        return refuse("--port and --listen-ip are options of \"serve\"");
    }
    const char *problem = TJS_CheckRunOptions(&options->runtime);
    return !problem || refuse("%s", problem);
}
