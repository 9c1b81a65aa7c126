#include "line_editor.h"

#include <stddef.h>

#ifdef TXIKI_HAS_LIBEDIT

#include <errno.h>
#include <histedit.h>
#include <locale.h>
#include <string.h>
#include <uv.h>
#include <wchar.h>

#define HISTORY_SIZE 1000

#define EDIT_FUNCTIONS(X)                                                                                              \
    X(el_end) X(el_gets) X(el_init) X(el_set) X(el_source) X(history) X(history_end) X(history_init)
#define DECLARE(name) __typeof__(name) *name; // NOLINT(bugprone-macro-parentheses): it is a name
#define FIND(name) is_whole = is_whole && uv_dlsym(&library, #name, (void **)&edit.name) == 0;

typedef struct EditFunctions {
    EDIT_FUNCTIONS(DECLARE)
} EditFunctions;

static EditFunctions edit;

static EditLine *editor;
static History *lines;
static ByteSource *next_byte;
static const char *current_prompt;

static bool open_library(void) {
    static const char *const names[] = {"libedit.so.2", "libedit.so.0"};
    for (size_t i = 0; i < sizeof names / sizeof names[0]; i++) {
        static uv_lib_t library;
        bool is_whole = uv_dlopen(names[i], &library) == 0;
        EDIT_FUNCTIONS(FIND)
        if (is_whole) {
            return true;
        }
        uv_dlclose(&library);
    }
    return false;
}

static const char *get_prompt(EditLine *unused) {
    (void)unused;
    return current_prompt;
}

static int read_character(EditLine *unused, wchar_t *character) {
    (void)unused;
    mbstate_t state = {0};
    for (int byte; (byte = next_byte()) >= 0;) {
        size_t length = mbrtowc(character, &(char){(char)byte}, 1, &state);
        if (length == (size_t)-1) {
            state = (mbstate_t){0};
        } else if (length != (size_t)-2) {
            return 1;
        }
    }
    errno = EINTR;
    return -1;
}

bool open_line_editor(ByteSource *source) {
    if (!open_library()) {
        return false;
    }
    /* Scripts are UTF-8, whatever the environment says. */
    if (!setlocale(LC_CTYPE, "C.UTF-8")) {
        (void)setlocale(LC_CTYPE, "");
    }
    lines = edit.history_init();
    editor = lines ? edit.el_init("tjs", stdin, stdout, stderr) : NULL;
    if (!editor) {
        close_line_editor();
        return false;
    }
    next_byte = source;
    HistEvent event;
    edit.history(lines, &event, H_SETSIZE, HISTORY_SIZE);
    edit.history(lines, &event, H_SETUNIQUE, 1);
    edit.el_set(editor, EL_EDITOR, "emacs");
    edit.el_set(editor, EL_HIST, edit.history, lines);
    edit.el_set(editor, EL_PROMPT, get_prompt);
    edit.el_set(editor, EL_GETCFN, read_character);
    edit.el_set(editor, EL_SIGNAL, 1);
    edit.el_set(editor, EL_BIND, "^R", "em-inc-search-prev", NULL);
    edit.el_set(editor, EL_BIND, "^W", "ed-delete-prev-word", NULL);
    edit.el_set(editor, EL_BIND, "\\e[3~", "ed-delete-next-char", NULL);
    edit.el_source(editor, NULL);
    return true;
}

void close_line_editor(void) {
    if (editor) {
        edit.el_end(editor);
    }
    if (lines) {
        edit.history_end(lines);
    }
}

const char *edit_line(const char *prompt) {
    current_prompt = prompt;
    edit.el_set(editor, EL_PREP_TERM, 1); /* before the prompt shows, or the terminal would edit the first keys */
    int length;
    const char *line = edit.el_gets(editor, &length);
    if (line && line[strspn(line, " \n")] != '\0') {
        edit.history(lines, &(HistEvent){0}, H_ENTER, line);
    }
    return line;
}

void redraw_line(void) {
    edit.el_set(editor, EL_REFRESH);
}

#else

bool open_line_editor(ByteSource *source) {
    (void)source;
    return false;
}

void close_line_editor(void) {
}

const char *edit_line(const char *prompt) {
    (void)prompt;
    return NULL;
}

void redraw_line(void) {
}

#endif
