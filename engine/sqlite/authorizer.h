/* Refuses the SQL that would get round the file system, reach past the runtime, or be accepted and not carried out. */
#ifndef TJS_SQLITE_AUTHORIZER_H
#define TJS_SQLITE_AUTHORIZER_H

#include "sqlite/guard.h"

/* Both give SQLITE_OK, SQLITE_IGNORE, or SQLITE_DENY with the reason in the guard. */
int tjs_sqlite_authorize_name(TJSSqliteGuard *guard, const char *name);
int tjs_sqlite_authorize(TJSSqliteGuard *guard, int action, const char *first, const char *second);

#endif
