#ifndef TJS_SQLITE_ERRORS_H
#define TJS_SQLITE_ERRORS_H

#include "sqlite/guard.h"

#include <txiki/bindings.h>

/*
 * Whether `status` is no error and the guard stopped nothing. Otherwise it fails the call, naming `file` unless that is
 * NULL. Call it straight after SQLite, before anything replaces the connection's message.
 */
bool tjs_sqlite_succeeded(TJSCall *call, TJSSqliteGuard *guard, int status, const char *file);

/* After that has failed the call: the cause in a few words, which last until the connection's next use. */
const char *tjs_sqlite_describe_failure(const TJSSqliteGuard *guard);

void tjs_sqlite_fail_rolled_back(TJSCall *call, const char *cause);

#endif
