#include "sqlite/authorizer.h"

#include "runtime/loop.h"

#include <stdlib.h>
#include <string.h>

static int deny(TJSSqliteGuard *guard, const char *reason) {
    tjs_sqlite_refuse(guard, reason);
    return SQLITE_DENY;
}

/* `vfs` would pick an unchecked file system, `modeof` read another file, and `cache` is not compiled in. */
static bool is_harmless_parameter(const char *parameter) {
    static const char *const harmless[] = {"mode=", "immutable=", "nolock=", "psow="};
    for (size_t i = 0; i < TJS_COUNT_OF(harmless); i++) {
        if (strncmp(parameter, harmless[i], strlen(harmless[i])) == 0) {
            return true;
        }
    }
    return false;
}

int tjs_sqlite_authorize_name(TJSSqliteGuard *guard, const char *name) {
    const char *separator = strncmp(name, "file:", 5) == 0 ? strchr(name, '?') : NULL;
    for (; separator; separator = strchr(separator + 1, '&')) {
        if (!is_harmless_parameter(separator + 1)) {
            return deny(guard, "a file: URI may have only the parameters mode, immutable, nolock and psow");
        }
    }
    return SQLITE_OK;
}

static bool is_named(const char *name, const char *expected) {
    return tjs_sqlite->sqlite3_stricmp(name, expected) == 0;
}

/* `names` ends with NULL. */
static bool is_among(const char *name, const char *const *names) {
    while (*names && !is_named(name, *names)) {
        names++;
    }
    return *names != NULL;
}

static int authorize_pragma(TJSSqliteGuard *guard, const char *name, const char *value) {
    static const char *const process_wide[] = {"temp_store_directory", "data_store_directory", "lock_proxy_file",
                                               "soft_heap_limit",      "hard_heap_limit",      NULL};
    static const char *const keys[] = {"key", "hexkey", "textkey", "rekey", "hexrekey", "textrekey", NULL};
    if (is_among(name, process_wide)) {
        return deny(guard, "this pragma belongs to the whole process, so scripts cannot use it");
    }
    if (!value) {
        return SQLITE_OK;
    }
    /* An empty key asks for no encryption. */
    if (*value && is_among(name, keys)) {
        return deny(guard, "this SQLite cannot encrypt a database, so it takes no key");
    }
    if (is_named(name, "schema_version")) {
        return deny(guard, "schema_version cannot be set, since connections are in defensive mode");
    }
    if (is_named(name, "busy_timeout")) {
        guard->busy_timeout_ms = (int)strtol(value, NULL, 10);
    }
    /* A hint. Under a memory limit, a large sort must still be able to go to a file. */
    return is_named(name, "temp_store") && tjs_memory_limit(guard->runtime) != SIZE_MAX ? SQLITE_IGNORE : SQLITE_OK;
}

int tjs_sqlite_authorize(TJSSqliteGuard *guard, int action, const char *first, const char *second) {
    switch (action) {
    case SQLITE_ATTACH: /* VACUUM INTO comes here too */
        if (first) {
            return tjs_sqlite_authorize_name(guard, first);
        }
        guard->saw_computed_attach = true;
        return guard->allows_computed_attach
                   ? SQLITE_OK
                   : deny(guard, "the file name of ATTACH must be a string literal or a bound string");
    case SQLITE_PRAGMA:
        return authorize_pragma(guard, first, second);
    case SQLITE_FUNCTION:
        return is_named(second, "load_extension") || is_named(second, "fts3_tokenizer")
                   ? deny(guard, "scripts cannot load native code into SQLite")
                   : SQLITE_OK;
    default:
        return SQLITE_OK;
    }
}
