#include "sqlite/errors.h"

#include "base/list.h"

#define ERROR_NAME "SqliteError"
#define NAMED(code) code, #code

static const struct {
    int code;
    const char *name;
} codes[] = {
    {NAMED(SQLITE_INTERNAL)}, {NAMED(SQLITE_PERM)},       {NAMED(SQLITE_ABORT)},    {NAMED(SQLITE_BUSY)},
    {NAMED(SQLITE_LOCKED)},   {NAMED(SQLITE_READONLY)},   {NAMED(SQLITE_IOERR)},    {NAMED(SQLITE_CORRUPT)},
    {NAMED(SQLITE_FULL)},     {NAMED(SQLITE_CANTOPEN)},   {NAMED(SQLITE_PROTOCOL)}, {NAMED(SQLITE_SCHEMA)},
    {NAMED(SQLITE_TOOBIG)},   {NAMED(SQLITE_CONSTRAINT)}, {NAMED(SQLITE_MISMATCH)}, {NAMED(SQLITE_MISUSE)},
    {NAMED(SQLITE_NOLFS)},    {NAMED(SQLITE_AUTH)},       {NAMED(SQLITE_RANGE)},    {NAMED(SQLITE_NOTADB)},
};

static const char *name_of(int status) {
    for (size_t i = 0; i < TJS_COUNT_OF(codes); i++) {
        if (codes[i].code == status) {
            return codes[i].name;
        }
    }
    return "SQLITE_ERROR";
}

bool tjs_sqlite_succeeded(TJSCall *call, TJSSqliteGuard *guard, int status, const char *file) {
    if (!guard->stop && (status == SQLITE_OK || status == SQLITE_ROW || status == SQLITE_DONE)) {
        return true;
    }
    bool lacks_memory = status == SQLITE_NOMEM || tjs_sqlite->sqlite3_extended_errcode(guard->db) == SQLITE_IOERR_NOMEM;
    if (lacks_memory) {
        tjs_sqlite_explain_refusal(guard);
    }
    if (guard->stop == TJS_SQLITE_EXCEPTION) {
        TJS_FailWithException(call);
    } else if (guard->stop == TJS_SQLITE_REFUSED) {
        TJS_Fail(call, ERROR_NAME, name_of(SQLITE_AUTH), "%s", guard->refusal);
    } else if (guard->stop == TJS_SQLITE_OUT_OF_MEMORY || lacks_memory) {
        TJS_FailOutOfMemory(call);
    } else if (file) {
        TJS_Fail(call, ERROR_NAME, name_of(status), "%s: '%s'", tjs_sqlite->sqlite3_errmsg(guard->db), file);
    } else {
        TJS_Fail(call, ERROR_NAME, name_of(status), "%s", tjs_sqlite->sqlite3_errmsg(guard->db));
    }
    return false;
}

const char *tjs_sqlite_describe_failure(const TJSSqliteGuard *guard) {
    switch (guard->stop) {
    case TJS_SQLITE_EXCEPTION:
        return "a deadline, an interrupt or a refused permission ended a statement";
    case TJS_SQLITE_OUT_OF_MEMORY:
        return "out of memory";
    case TJS_SQLITE_REFUSED:
        return guard->refusal;
    default:
        return tjs_sqlite->sqlite3_errmsg(guard->db);
    }
}

void tjs_sqlite_fail_rolled_back(TJSCall *call, const char *cause) {
    TJS_Fail(call, ERROR_NAME, name_of(SQLITE_ABORT), "the transaction has been rolled back: %s", cause);
}
