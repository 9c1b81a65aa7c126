/*
 * System libraries that are opened on first use, since linking them would slow every start of every host.
 *
 *     #define ZLIB_FUNCTIONS(X) X(deflate) X(inflate)
 *     typedef struct { ZLIB_FUNCTIONS(TJS_LIBRARY_FIELD) } Zlib;                    // in a header, if shared
 *     TJS_DEFINE_LIBRARY(zlib_library, Zlib, ZLIB_FUNCTIONS, "libz.so.1");           // in one source file
 *
 *     const char *problem;
 *     const Zlib *zlib = tjs_library_open(&zlib_library, &problem);
 *
 * With the CMake option TXIKI_LINK_DIRECTLY the same table is filled by the linker.
 */
#ifndef TJS_RUNTIME_LIBRARY_H
#define TJS_RUNTIME_LIBRARY_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <uv.h>

#define TJS_LIBRARY_PROBLEM_SIZE 256

typedef struct TJSLibrary {
    const char *const *file_names;     /* tried in order; ends with NULL */
    const char *const *function_names; /* in the order of the table's fields; ends with NULL */
    void *table;
    atomic_bool is_open;
    uv_lib_t handle;
    char problem[TJS_LIBRARY_PROBLEM_SIZE]; /* of the first try, since other threads may be reading it */
} TJSLibrary;

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are names and types
#define TJS_LIBRARY_FIELD(name) __typeof__(name) *name;
#define TJS_LIBRARY_NAME(name) #name,
#define TJS_LIBRARY_ADDRESS(name) name,

#ifdef TXIKI_LINK_DIRECTLY
#define TJS_DEFINE_LIBRARY(variable, Table, FUNCTIONS, ...)                                                            \
    static Table variable##_table = {FUNCTIONS(TJS_LIBRARY_ADDRESS)};                                                  \
    static TJSLibrary variable = {.table = &variable##_table, .is_open = true}
#else
#define TJS_DEFINE_LIBRARY(variable, Table, FUNCTIONS, ...)                                                            \
    static Table variable##_table;                                                                                     \
    static TJSLibrary variable = {.file_names = (const char *const[]){__VA_ARGS__, NULL},                              \
                                  .function_names = (const char *const[]){FUNCTIONS(TJS_LIBRARY_NAME) NULL},           \
                                  .table = &variable##_table}
#endif
// NOLINTEND(bugprone-macro-parentheses)

/*
 * Any thread. The table of functions, or NULL with the reason in `*problem`. A library is never closed. A failure is
 * tried again, since it may have been for want of memory or a descriptor.
 */
const void *tjs_library_open(TJSLibrary *library, const char **problem);

/* A function that an open library, or one that it links, may have. NULL if not. */
void *tjs_library_find(const TJSLibrary *library, const char *name);

#endif
