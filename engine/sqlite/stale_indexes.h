/* For patches/04-stale-indexes.patch. It comes before sqlite3.c, which must be first to include a system header. */
#ifndef TJS_SQLITE_STALE_INDEXES_H
#define TJS_SQLITE_STALE_INDEXES_H

struct Index;
struct Parse;

/* What a connection knows of an index. It starts as zeros, and goes when the schema is discarded. */
typedef struct TJSIndexVerdict {
    _Bool is_stale; /* when last verified, so plans avoid it */
    _Bool is_sound; /* for as long as the file has `data_version` */
    unsigned data_version;
} TJSIndexVerdict;

/* Whether another SQLite could have computed other entries for it. */
static _Bool tjs_sqlite_may_be_stale(struct Index *index);

/* Adds to the statement being compiled, at the point where it has taken its locks and done nothing else. */
static void tjs_sqlite_code_index_checks(struct Parse *parse);

#endif
