#include "sqlite/library.h"

TJS_DEFINE_LIBRARY(library, TJSSqliteLibrary, TJS_SQLITE_FUNCTIONS, "libsqlite3.so.0", "libsqlite3.dylib");

const TJSSqliteLibrary *const tjs_sqlite = &library_table;

bool tjs_sqlite_load(const char **problem) {
    return tjs_library_open(&library, problem) != NULL;
}
