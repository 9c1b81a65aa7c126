/* Holds one SQLite connection to its runtime's permissions, deadlines and memory limit. */
#ifndef TJS_SQLITE_GUARD_H
#define TJS_SQLITE_GUARD_H

#include "sqlite/library.h"

#include <txiki.h>

/* Why the guard stopped SQLite, whose own error would not say. */
typedef enum TJSSqliteStop {
    TJS_SQLITE_NOT_STOPPED,
    TJS_SQLITE_EXCEPTION, /* the context has it: a permission, a deadline or an interrupt */
    TJS_SQLITE_OUT_OF_MEMORY,
    TJS_SQLITE_REFUSED, /* see `refusal` */
} TJSSqliteStop;

typedef struct TJSSqliteGuard {
    TJSRuntime *runtime;
    sqlite3 *db;
    int64_t heap_size; /* as SQLite's allocator counts it */
    int64_t *outer_heap_size;
    size_t prepaid_size;         /* what the owner has charged by estimate, for the connection and its statements */
    size_t charged_size;         /* what the guard has, for the rest */
    size_t stack_room;           /* as SQLite's limits were last set for */
    uintptr_t stack_top;         /* where it was entered */
    unsigned silent_allocations; /* since SQLite last reported progress */
    bool is_too_deep;            /* which is why an allocation was refused */
    bool has_files;              /* it has opened one, at `fork_count` */
    unsigned fork_count;
    int busy_timeout_ms;
    TJSSqliteStop stop;
    const char *refusal;
    bool is_running;
    /* An ATTACH whose file name is no literal cannot be checked. It may be prepared, to be expanded before it runs. */
    bool allows_computed_attach;
    bool saw_computed_attach;
    struct TJSSqliteGuard *outer;
} TJSSqliteGuard;

/* Bracket each use of the connection. Limits apply only in between, so cleaning up afterwards is never stopped. */
void tjs_sqlite_enter(TJSSqliteGuard *guard);
void tjs_sqlite_leave(TJSSqliteGuard *guard);

/* The guard that this thread has entered, or NULL. SQLite tells a file system nothing of the connection. */
TJSSqliteGuard *tjs_sqlite_current_guard(void);

/* Each of these returns whether SQLite may go on, and notes in `stop` why not. */
bool tjs_sqlite_check_time(TJSSqliteGuard *guard);
bool tjs_sqlite_check_memory(TJSSqliteGuard *guard);
bool tjs_sqlite_check_path(TJSSqliteGuard *guard, uint32_t access, const char *path);

/* Notes in `stop` that SQLite was refused something, unless it has been stopped already. `reason` must last. */
void tjs_sqlite_refuse(TJSSqliteGuard *guard, const char *reason);

/* Runs no script and makes no error, since SQLite may be anywhere in its work. */
bool tjs_sqlite_may_allocate(TJSSqliteGuard *guard, int size);

/* After SQLITE_NOMEM: notes in `stop` if the stack or the time was what ran out. */
void tjs_sqlite_explain_refusal(TJSSqliteGuard *guard);

/* Its files are this process's, and a forked child that wrote to them or rolled them back would corrupt them. */
void tjs_sqlite_note_file(TJSSqliteGuard *guard);
bool tjs_sqlite_is_inherited(const TJSSqliteGuard *guard);

/* For cleaning up outside the guard, where no limit stops them. */
void tjs_sqlite_finalize(TJSSqliteGuard *guard, sqlite3_stmt *statement);
void tjs_sqlite_roll_back(TJSSqliteGuard *guard);
bool tjs_sqlite_run_unguarded(TJSSqliteGuard *guard, const char *sql); /* whether it succeeded */

/* Once entered. An SQLite result code; `db` is to be closed either way. */
int tjs_sqlite_open(TJSSqliteGuard *guard, const char *name, int flags);
void tjs_sqlite_close(TJSSqliteGuard *guard);

#endif
