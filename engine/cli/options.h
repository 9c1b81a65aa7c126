/* The command line. */
#ifndef TJS_CLI_OPTIONS_H
#define TJS_CLI_OPTIONS_H

#include <txiki.h>

#define EXIT_USAGE 2

typedef enum Command {
    COMMAND_HELP,
    COMMAND_VERSION,
    COMMAND_RUN, /* the operand is a file, a URL, an app, or "-" for standard input */
    COMMAND_EVAL,
    COMMAND_REPL,
    COMMAND_SERVE,
    COMMAND_RUN_EMBEDDED,
    COMMAND_APP_INIT,
    COMMAND_APP_PACK,
    COMMAND_APP_COMPILE,
} Command;

typedef struct Options {
    Command command;
    const char *operand; /* NULL when it is optional and left out */
    char **command_line; /* for tjs.args */
    int command_line_length;
    const char *import_map;
    const char *listen_ip;
    uint16_t port;
    bool has_port;
    TJSRunOptions runtime;
    TJSModuleOptions modules;
} Options;

Options default_options(void);

/* False, after a message on standard error, for bad usage. `arguments` omits the program's name and ends with NULL. */
bool parse_options(char **arguments, Options *options);

void print_help(void);

#endif
