/*
 * All of SQLite, as one translation unit in which each of its names is static. Only the table of library.h leads in, so
 * a host's own SQLite can neither clash with this copy nor take its place, however either is linked.
 */
#define SQLITE_API static

/* The features and defaults of Debian's libsqlite3, which scripts and their stored schemas may count on. */
#define SQLITE_ENABLE_DBSTAT_VTAB 1
#define SQLITE_ENABLE_FTS3 1
#define SQLITE_ENABLE_FTS3_PARENTHESIS 1
#define SQLITE_ENABLE_FTS4 1
#define SQLITE_ENABLE_FTS5 1
#define SQLITE_ENABLE_MATH_FUNCTIONS 1
#define SQLITE_ENABLE_RTREE 1
#define SQLITE_ENABLE_STMTVTAB 1
#define SQLITE_ENABLE_UPDATE_DELETE_LIMIT 1
#define SQLITE_LIKE_DOESNT_MATCH_BLOBS 1
#define SQLITE_MAX_VARIABLE_NUMBER 250000
#define SQLITE_SECURE_DELETE 1
#define SQLITE_SOUNDEX 1
#define SQLITE_USE_URI 1

/* What SQLite 3.40 did by default. */
#define SQLITE_ALLOW_ROWID_IN_VIEW 1
#define SQLITE_LEGACY_JSON_VALID 1

/* Each allocation is put to the guard, and takes no lock that other threads need. */
#define SQLITE_DEFAULT_MEMSTATUS 0
#define SQLITE_OMIT_LOOKASIDE 1
#define SQLITE_OMIT_SHARED_CACHE 1
#define SQLITE_ZERO_MALLOC 1

/* A helper thread would have no guard, and a mapped file that shrinks would raise SIGBUS. */
#define SQLITE_MAX_WORKER_THREADS 0
#define SQLITE_MAX_MMAP_SIZE 0

/* Bounds the trees that SQLite walks with no check at all, as when it frees a schema. SQLite 3.40 had 100. */
#define SQLITE_MAX_PARSER_DEPTH 200

/* SQLite reads these at each step of a recursion that allocates nothing, so they can follow the stack. */
#define SQLITE_JSON_MAX_DEPTH tjs_sqlite_limit_depth(2000)
#define SQLITE_MAX_SYMLINK tjs_sqlite_limit_depth(200)
#define SQLITE_FTS3_MAX_NESTING tjs_sqlite_limit_depth(1000)
#define SQLITE_IS_OUT_OF_STACK (tjs_sqlite_limit_depth(1) == 0)
#define SQLITE_FTS5_MAX_EXPR_DEPTH tjs_sqlite_most_search_depth()

/* Without the first two, SQLite would overwrite the result of the host's own localtime(). */
#define HAVE_GMTIME_R 1
#define HAVE_LOCALTIME_R 1
#define HAVE_ISNAN 1
#define HAVE_STDINT_H 1
#ifdef __linux__
#define HAVE_FDATASYNC 1
#endif

#include "sqlite/depth.h"
#include "sqlite/stale_indexes.h"

#include <sqlite3.c>

#include "sqlite/library.h"
#include "sqlite/stale_indexes.c"

static void fail_for_memory(sqlite3 *db) {
    sqlite3OomFault(db);
}

/* As SQLite itself does for ON CONFLICT ROLLBACK. */
static void roll_back(sqlite3 *db) {
    sqlite3RollbackAll(db, SQLITE_ABORT_ROLLBACK);
    sqlite3CloseSavepoints(db);
    db->autoCommit = 1;
}

static void forget_parent(void) {
    for (int id = SQLITE_MUTEX_STATIC_MAIN; id <= SQLITE_MUTEX_STATIC_VFS3; id++) {
        pthread_mutex_init(&sqlite3MutexAlloc(id)->mutex, NULL);
    }
    inodeList = NULL;
    sqlite3_randomness(0, NULL);
}

#define ADDRESS(name) name,
static const TJSSqliteLibrary table = {TJS_SQLITE_FUNCTIONS(ADDRESS) fail_for_memory, roll_back, forget_parent};

const TJSSqliteLibrary *const tjs_sqlite = &table;
