#include "sqlite/guard.h"

#include "runtime/entry.h"
#include "sqlite/allocator.h"
#include "sqlite/file_system.h"

#include <stdlib.h>
#include <string.h>

/* In SQLite's instructions. Few, since a single one can make a large value. */
#define CHECK_PERIOD 32

/* In allocations, for when SQLite compiles and runs no instructions. */
#define SILENT_CHECK_PERIOD 4096

#define TOO_DEEP "subqueries, views or triggers nest too deeply for the stack that is left"

#define STACK_MARGIN ((size_t)16 * 1024)
#define BYTES_FOR_NESTED_SELECT 1024

static _Thread_local TJSSqliteGuard *current;

/* SQLite recurses without looking at the stack, and its default limits assume a large one. */
static void fit_limits_to_stack(TJSSqliteGuard *guard) {
    static const struct {
        int limit;
        size_t bytes_each;
    } costs[] = {
        {SQLITE_LIMIT_EXPR_DEPTH, 1024},
        {SQLITE_LIMIT_COMPOUND_SELECT, 2048},
        {SQLITE_LIMIT_LIKE_PATTERN_LENGTH, 128},
    };
    size_t room = tjs_stack_room(guard->runtime);
    if (room == guard->stack_room) {
        return;
    }
    guard->stack_room = room;
    for (size_t i = 0; i < TJS_COUNT_OF(costs); i++) {
        /* The runtime keeps a margin below the room. SQLite cuts a limit to its own maximum. */
        size_t count = ((room < INT32_MAX ? room : INT32_MAX) + STACK_MARGIN) / costs[i].bytes_each;
        tjs_sqlite->sqlite3_limit(guard->db, costs[i].limit, (int)count);
    }
}

void tjs_sqlite_enter(TJSSqliteGuard *guard) {
    if (guard->db) {
        fit_limits_to_stack(guard);
    }
    guard->stack_top = (uintptr_t)__builtin_frame_address(0);
    guard->outer_heap_size = tjs_sqlite_count_into(&guard->heap_size);
    guard->is_too_deep = false;
    guard->stop = TJS_SQLITE_NOT_STOPPED;
    guard->is_running = true;
    guard->outer = current;
    current = guard;
}

void tjs_sqlite_leave(TJSSqliteGuard *guard) {
    if (guard->stop == TJS_SQLITE_EXCEPTION && guard->db && guard->busy_timeout_ms > 0) {
        tjs_sqlite->sqlite3_busy_timeout(guard->db, guard->busy_timeout_ms); /* cleared to end a wait for a lock */
    }
    guard->is_running = false;
    current = guard->outer;
    tjs_sqlite_count_into(guard->outer_heap_size);
}

TJSSqliteGuard *tjs_sqlite_current_guard(void) {
    return current;
}

/* ---- Limits ---- */

bool tjs_sqlite_check_time(TJSSqliteGuard *guard) {
    if (guard->stop != TJS_SQLITE_EXCEPTION && tjs_check_interrupt(guard->runtime) < 0) {
        guard->stop = TJS_SQLITE_EXCEPTION;
    }
    return guard->stop != TJS_SQLITE_EXCEPTION;
}

bool tjs_sqlite_check_path(TJSSqliteGuard *guard, uint32_t access, const char *path) {
    if (guard->stop != TJS_SQLITE_EXCEPTION && TJS_CheckPermission(guard->runtime, access, path) < 0) {
        guard->stop = TJS_SQLITE_EXCEPTION;
    }
    return guard->stop != TJS_SQLITE_EXCEPTION;
}

static int64_t unpaid_size(const TJSSqliteGuard *guard) {
    return guard->heap_size - (int64_t)guard->prepaid_size;
}

/* Where the allocator is not watched, this follows the page cache, which holds an in-memory database. */
bool tjs_sqlite_check_memory(TJSSqliteGuard *guard) {
    int used = 0, highest;
    tjs_sqlite->sqlite3_db_status(guard->db, SQLITE_DBSTATUS_CACHE_USED, &used, &highest, 0);
    size_t size = unpaid_size(guard) > (unsigned)used ? (size_t)unpaid_size(guard) : (unsigned)used;
    if (size < guard->charged_size) {
        tjs_memory_refund(guard->runtime, guard->charged_size - size);
    } else if (size > guard->charged_size && !tjs_memory_charge(guard->runtime, size - guard->charged_size)) {
        guard->stop = guard->stop ? guard->stop : TJS_SQLITE_OUT_OF_MEMORY;
        return false;
    }
    guard->charged_size = size;
    return true;
}

static int on_progress(void *user) {
    TJSSqliteGuard *guard = user;
    guard->silent_allocations = 0;
    return guard->is_running && !(tjs_sqlite_check_time(guard) && tjs_sqlite_check_memory(guard));
}

static int on_commit(void *user) {
    TJSSqliteGuard *guard = user;
    return guard->is_running && !tjs_sqlite_check_memory(guard);
}

/* ---- What would get round the file system, or reach past the runtime ---- */

static int refuse(TJSSqliteGuard *guard, const char *reason) {
    if (!guard->stop) {
        guard->stop = TJS_SQLITE_REFUSED;
        guard->refusal = reason;
    }
    return SQLITE_DENY;
}

/* `vfs` would pick an unchecked file system, and `cache` share a database with the rest of the process. */
static bool is_harmless_parameter(const char *parameter) {
    static const char *const harmless[] = {"mode=", "immutable=", "nolock=", "psow="};
    for (size_t i = 0; i < TJS_COUNT_OF(harmless); i++) {
        if (strncmp(parameter, harmless[i], strlen(harmless[i])) == 0) {
            return true;
        }
    }
    return false;
}

static int authorize_name(TJSSqliteGuard *guard, const char *name) {
    const char *separator = strncmp(name, "file:", 5) == 0 ? strchr(name, '?') : NULL;
    for (; separator; separator = strchr(separator + 1, '&')) {
        if (!is_harmless_parameter(separator + 1)) {
            return refuse(guard, "a file: URI may have only the parameters mode, immutable, nolock and psow");
        }
    }
    return SQLITE_OK;
}

static bool is_named(const char *name, const char *expected) {
    return tjs_sqlite->sqlite3_stricmp(name, expected) == 0;
}

static int authorize_pragma(TJSSqliteGuard *guard, const char *name, const char *value) {
    static const char *const process_wide[] = {"temp_store_directory", "data_store_directory", "lock_proxy_file",
                                               "soft_heap_limit", "hard_heap_limit"};
    for (size_t i = 0; i < TJS_COUNT_OF(process_wide); i++) {
        if (is_named(name, process_wide[i])) {
            return refuse(guard, "this pragma belongs to the whole process, so scripts cannot use it");
        }
    }
    if (!value) {
        return SQLITE_OK;
    }
    if (is_named(name, "busy_timeout")) {
        guard->busy_timeout_ms = (int)strtol(value, NULL, 10);
    }
    /* Both are hints. Helper threads have no guard, and SQLite's own temporary memory cannot be counted. */
    bool is_limited = tjs_memory_limit(guard->runtime) != SIZE_MAX;
    return is_named(name, "threads") || (is_limited && is_named(name, "temp_store")) ? SQLITE_IGNORE : SQLITE_OK;
}

/* ---- Recursion for which SQLite has no limit ---- */

static size_t most_nested_selects(const TJSSqliteGuard *guard) {
    return (guard->stack_room + STACK_MARGIN) / BYTES_FOR_NESTED_SELECT;
}

int tjs_sqlite_prepare(TJSSqliteGuard *guard, const char *sql, sqlite3_stmt **statement, const char **rest) {
    if (tjs_sqlite_count_selects(sql) > most_nested_selects(guard)) {
        refuse(guard, "the statement has too many subqueries and WITH clauses for the stack that is left");
        return SQLITE_AUTH;
    }
    return tjs_sqlite->sqlite3_prepare_v2(guard->db, sql, -1, statement, rest);
}

static size_t stack_used(const TJSSqliteGuard *guard) {
    return guard->stack_top - (uintptr_t)__builtin_frame_address(0);
}

bool tjs_sqlite_may_allocate(TJSSqliteGuard *guard, int size) {
    /* Half, since later passes over the same tree may have larger frames and allocate nothing. */
    if (stack_used(guard) > guard->stack_room / 2 + STACK_MARGIN) {
        guard->is_too_deep = true;
        return false;
    }
    if (++guard->silent_allocations % SILENT_CHECK_PERIOD == 0 && tjs_is_interrupt_due(guard->runtime)) {
        return false;
    }
    /* The charge comes at the next check, so this only bounds how far past the limit SQLite can get until then. */
    int64_t growth = unpaid_size(guard) - (int64_t)guard->charged_size + size;
    return size <= 0 || growth <= 0 || (uint64_t)growth <= tjs_memory_limit(guard->runtime);
}

void tjs_sqlite_explain_refusal(TJSSqliteGuard *guard) {
    if (tjs_sqlite_check_time(guard) && guard->is_too_deep) {
        refuse(guard, TOO_DEEP);
    }
}

static int authorize(void *user, int action, const char *first, const char *second, const char *schema,
                     const char *trigger) {
    (void)schema;
    (void)trigger;
    TJSSqliteGuard *guard = user;
    /* SQLite asks for leave at each level while it compiles subqueries, triggers and foreign keys. */
    if (guard->is_running && stack_used(guard) > guard->stack_room + STACK_MARGIN) {
        return refuse(guard, TOO_DEEP);
    }
    switch (action) {
    case SQLITE_CREATE_VIEW:
    case SQLITE_CREATE_TEMP_VIEW:
        return tjs_sqlite_add_view(&guard->views, first, most_nested_selects(guard))
                   ? SQLITE_OK
                   : refuse(guard, "this connection has made too many views for the stack that is left");
    case SQLITE_DROP_VIEW:
    case SQLITE_DROP_TEMP_VIEW:
        tjs_sqlite_remove_view(&guard->views, first);
        return SQLITE_OK;
    case SQLITE_ATTACH: /* VACUUM INTO comes here too */
        if (first) {
            return authorize_name(guard, first);
        }
        guard->saw_computed_attach = true;
        return guard->allows_computed_attach
                   ? SQLITE_OK
                   : refuse(guard, "the file name of ATTACH must be a string literal or a bound string");
    case SQLITE_PRAGMA:
        return authorize_pragma(guard, first, second);
    case SQLITE_FUNCTION:
        return is_named(second, "load_extension") || is_named(second, "fts3_tokenizer")
                   ? refuse(guard, "scripts cannot load native code into SQLite")
                   : SQLITE_OK;
    default:
        return SQLITE_OK;
    }
}

/* ---- Cleaning up ---- */

void tjs_sqlite_finalize(TJSSqliteGuard *guard, sqlite3_stmt *statement) {
    int64_t *outer = tjs_sqlite_count_into(&guard->heap_size);
    tjs_sqlite->sqlite3_finalize(statement);
    tjs_sqlite_count_into(outer);
}

void tjs_sqlite_run_unguarded(TJSSqliteGuard *guard, const char *sql) {
    int64_t *outer = tjs_sqlite_count_into(&guard->heap_size);
    tjs_sqlite->sqlite3_exec(guard->db, sql, NULL, NULL, NULL);
    tjs_sqlite_count_into(outer);
}

/* ---- Opening and closing ---- */

int tjs_sqlite_open(TJSSqliteGuard *guard, const char *name, int flags) {
    tjs_sqlite_watch_allocator();
    const char *file_system = tjs_sqlite_file_system();
    if (authorize_name(guard, name) != SQLITE_OK) {
        return SQLITE_AUTH;
    }
    flags |= SQLITE_OPEN_URI | SQLITE_OPEN_NOMUTEX | SQLITE_OPEN_PRIVATECACHE;
    int status = tjs_sqlite->sqlite3_open_v2(name, &guard->db, flags, file_system);
    if (status != SQLITE_OK) {
        return status;
    }
    sqlite3 *db = guard->db;
    size_t memory_limit = tjs_memory_limit(guard->runtime);
    if (memory_limit < INT32_MAX) {
        tjs_sqlite->sqlite3_limit(db, SQLITE_LIMIT_LENGTH, (int)memory_limit);
    }
    tjs_sqlite->sqlite3_limit(db, SQLITE_LIMIT_WORKER_THREADS, 0);
    tjs_sqlite->sqlite3_db_config(db, SQLITE_DBCONFIG_DEFENSIVE, 1, NULL);
    tjs_sqlite->sqlite3_db_config(db, SQLITE_DBCONFIG_ENABLE_LOAD_EXTENSION, 0, NULL);
    tjs_sqlite->sqlite3_progress_handler(db, CHECK_PERIOD, on_progress, guard);
    tjs_sqlite->sqlite3_commit_hook(db, on_commit, guard);
    return tjs_sqlite->sqlite3_set_authorizer(db, authorize, guard);
}

void tjs_sqlite_close(TJSSqliteGuard *guard) {
    /* The collector may close one connection while another runs. */
    TJSSqliteGuard *running = current;
    current = NULL;
    int64_t *outer = tjs_sqlite_count_into(NULL);
    tjs_sqlite->sqlite3_close_v2(guard->db);
    tjs_sqlite_count_into(outer);
    current = running;
    guard->db = NULL;
    tjs_sqlite_free_views(&guard->views);
    tjs_memory_refund(guard->runtime, guard->charged_size);
    guard->charged_size = 0;
}
