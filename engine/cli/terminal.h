/* The REPL's keyboard. Lines are edited with libedit where that can be opened, and by the terminal itself elsewhere. */
#ifndef TJS_CLI_TERMINAL_H
#define TJS_CLI_TERMINAL_H

#include <txiki.h>

typedef enum Input {
    INPUT_READ,
    INPUT_CANCELLED, /* Ctrl-C */
    INPUT_ENDED,     /* Ctrl-D, tjs.exit(), or the terminal is gone */
} Input;

/* From here on, Ctrl-C interrupts the runtime's script. Call it before any other thread is made. */
void open_terminal(TJSRuntime *runtime);
void close_terminal(void);

/* Turns the runtime's loop until a line is entered. After INPUT_READ, `*line` has no newline and is the caller's. */
Input read_line(const char *prompt, char **line);

/* Whether tjs.exit() has been called. If so, `*code` is its code, unless `code` is NULL. */
bool has_script_exited(int *code);

/* Call it before printing. A line that is being typed is taken off the screen, and comes back below. */
void make_room_for_output(void);

#endif
