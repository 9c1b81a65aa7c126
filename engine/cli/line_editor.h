/* libedit, opened on first use so that no other command pays for it. */
#ifndef TJS_CLI_LINE_EDITOR_H
#define TJS_CLI_LINE_EDITOR_H

#include <stdbool.h>

/* Waits for a byte of input, or returns -1 to give up the line. */
typedef int ByteSource(void);

/* False when the library is missing, here or when tjs was built. */
bool open_line_editor(ByteSource *source);
void close_line_editor(void);

/* Valid until the next call. NULL at Ctrl-D, and when the source gave up. */
const char *edit_line(const char *prompt);

void redraw_line(void);

#endif
