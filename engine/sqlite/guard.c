#include "sqlite/guard.h"

#include "platform/process.h"
#include "runtime/entry.h"
#include "sqlite/allocator.h"
#include "sqlite/authorizer.h"
#include "sqlite/depth.h"

/* In SQLite's instructions. Few, since a single one can make a large value. */
#define CHECK_PERIOD 32

/* In allocations, for when SQLite compiles and runs no instructions. */
#define SILENT_CHECK_PERIOD 4096

#define TOO_DEEP "views, triggers, subqueries or values nest too deeply for the stack that is left"

#define STACK_MARGIN ((size_t)16 * 1024)
#ifdef __SANITIZE_ADDRESS__ /* whose frames are larger */
#define BYTES_FOR_SEARCH_LEVEL 512
#else
#define BYTES_FOR_SEARCH_LEVEL 128
#endif

/* As SQLite 3.40 wrote a REAL as text. Stored text and indexes on expressions depend on it. */
#define DIGITS_OF_REAL 15

static _Thread_local TJSSqliteGuard *current;

static int count_that_fits(const TJSSqliteGuard *guard, size_t bytes_each) {
    /* The runtime keeps a margin below the room. */
    return (int)(((guard->stack_room < INT32_MAX ? guard->stack_room : INT32_MAX) + STACK_MARGIN) / bytes_each);
}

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
    for (size_t i = 0; i < TJS_COUNT_OF(costs); i++) {
        /* SQLite cuts a limit to its own maximum. */
        tjs_sqlite->sqlite3_limit(guard->db, costs[i].limit, count_that_fits(guard, costs[i].bytes_each));
    }
}

void tjs_sqlite_enter(TJSSqliteGuard *guard) {
    size_t last_room = guard->stack_room;
    guard->stack_room = tjs_stack_room(guard->runtime);
    if (guard->db && guard->stack_room != last_room) {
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

bool tjs_sqlite_check_memory(TJSSqliteGuard *guard) {
    size_t size = unpaid_size(guard) > 0 ? (size_t)unpaid_size(guard) : 0;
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
    return guard->is_running && (guard->stop || !tjs_sqlite_check_memory(guard));
}

void tjs_sqlite_refuse(TJSSqliteGuard *guard, const char *reason) {
    if (!guard->stop) {
        guard->stop = TJS_SQLITE_REFUSED;
        guard->refusal = reason;
    }
}

/* ---- Recursion for which SQLite has no limit ---- */

static size_t stack_used(const TJSSqliteGuard *guard) {
    return guard->stack_top - (uintptr_t)__builtin_frame_address(0);
}

static bool has_stack_run_out(const TJSSqliteGuard *guard) {
    return stack_used(guard) > guard->stack_room + STACK_MARGIN;
}

int tjs_sqlite_limit_depth(int usual) {
    if (!current || !has_stack_run_out(current)) {
        return usual;
    }
    /* Otherwise json_valid(), for one, would take the limit for an answer. */
    tjs_sqlite_refuse(current, TOO_DEEP);
    if (current->db) {
        tjs_sqlite->fail_for_memory(current->db);
    }
    return 0;
}

int tjs_sqlite_most_search_depth(void) {
    if (!current) {
        return 0;
    }
    return count_that_fits(current, BYTES_FOR_SEARCH_LEVEL) - (int)(stack_used(current) / BYTES_FOR_SEARCH_LEVEL);
}

bool tjs_sqlite_may_allocate(TJSSqliteGuard *guard, int size) {
    /* Not all of it, since later passes over the same tree may have larger frames and allocate nothing. */
    if (stack_used(guard) > guard->stack_room / 4 * 3 + STACK_MARGIN) {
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
        tjs_sqlite_refuse(guard, TOO_DEEP);
    }
}

static int authorize(void *user, int action, const char *first, const char *second, const char *schema,
                     const char *trigger) {
    (void)schema;
    (void)trigger;
    TJSSqliteGuard *guard = user;
    /* SQLite asks for leave at each level while it compiles subqueries, triggers and foreign keys. */
    if (guard->is_running && has_stack_run_out(guard)) {
        tjs_sqlite_refuse(guard, TOO_DEEP);
        return SQLITE_DENY;
    }
    return tjs_sqlite_authorize(guard, action, first, second);
}

/* ---- Forks ---- */

void tjs_sqlite_note_file(TJSSqliteGuard *guard) {
    guard->has_files = true;
    guard->fork_count = tjs_fork_count();
}

bool tjs_sqlite_is_inherited(const TJSSqliteGuard *guard) {
    return guard->has_files && guard->fork_count != tjs_fork_count();
}

/* ---- Cleaning up ---- */

/* Another connection may be running: the collector or a host's callback can get here from inside it. */
typedef struct Outer {
    TJSSqliteGuard *guard;
    int64_t *account;
} Outer;

static Outer begin_unguarded(int64_t *account) {
    Outer outer = {current, tjs_sqlite_count_into(account)};
    current = NULL;
    return outer;
}

static void end_unguarded(Outer outer) {
    current = outer.guard;
    tjs_sqlite_count_into(outer.account);
}

void tjs_sqlite_finalize(TJSSqliteGuard *guard, sqlite3_stmt *statement) {
    Outer outer = begin_unguarded(&guard->heap_size);
    tjs_sqlite->sqlite3_finalize(statement);
    end_unguarded(outer);
}

void tjs_sqlite_roll_back(TJSSqliteGuard *guard) {
    Outer outer = begin_unguarded(&guard->heap_size);
    tjs_sqlite->roll_back(guard->db);
    end_unguarded(outer);
}

bool tjs_sqlite_run_unguarded(TJSSqliteGuard *guard, const char *sql) {
    Outer outer = begin_unguarded(&guard->heap_size);
    int status = tjs_sqlite->sqlite3_exec(guard->db, sql, NULL, NULL, NULL);
    end_unguarded(outer);
    return status == SQLITE_OK;
}

/* ---- Opening and closing ---- */

int tjs_sqlite_open(TJSSqliteGuard *guard, const char *name, int flags) {
    if (tjs_sqlite_authorize_name(guard, name) != SQLITE_OK) {
        return SQLITE_AUTH;
    }
    sqlite3 *db = NULL;
    int status = tjs_sqlite->sqlite3_open_v2(name, &db, flags | SQLITE_OPEN_NOMUTEX, NULL);
    guard->db = db;
    if (status != SQLITE_OK) {
        return status;
    }
    fit_limits_to_stack(guard);
    size_t memory_limit = tjs_memory_limit(guard->runtime);
    if (memory_limit < INT32_MAX) {
        tjs_sqlite->sqlite3_limit(db, SQLITE_LIMIT_LENGTH, (int)memory_limit);
    }
    tjs_sqlite->sqlite3_db_config(db, SQLITE_DBCONFIG_FP_DIGITS, DIGITS_OF_REAL, NULL);
    tjs_sqlite->sqlite3_db_config(db, SQLITE_DBCONFIG_DEFENSIVE, 1, NULL);
    tjs_sqlite->sqlite3_db_config(db, SQLITE_DBCONFIG_ENABLE_LOAD_EXTENSION, 0, NULL);
    tjs_sqlite->sqlite3_progress_handler(db, CHECK_PERIOD, on_progress, guard);
    tjs_sqlite->sqlite3_commit_hook(db, on_commit, guard);
    return tjs_sqlite->sqlite3_set_authorizer(db, authorize, guard);
}

void tjs_sqlite_close(TJSSqliteGuard *guard) {
    if (!tjs_sqlite_is_inherited(guard)) {
        Outer outer = begin_unguarded(NULL);
        tjs_sqlite->sqlite3_close_v2(guard->db);
        end_unguarded(outer);
    }
    guard->db = NULL;
    tjs_memory_refund(guard->runtime, guard->charged_size);
    guard->charged_size = 0;
}
